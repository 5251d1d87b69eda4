#include "steklov/output/eigenfunctions.h"

#include <steklov/equation/equation.h>

#include <utility>

#include "steklov/base/text.h"
#include "steklov/output/vtu.h"

namespace steklov {
namespace {

class Eigenfunctions : public Output {
 public:
  bool has_own_subsection() const override { return false; }
  void declare(const Section& section) override {
    section.add("Eigenfunctions", is_on_, "Write eigenfunctions.vtu. This keeps the factors in memory.");
  }
  bool needs_eigenfunctions() const override { return is_on_; }
  bool runs_on_all_processes() const override { return true; }

  void write(const Results& results, Folder& folder) const override {
    if (!is_on_) {
      return;
    }
    constexpr Index functions_per_file = 32;
    auto [names, values] =
        list_eigenfunctions(results.report.cycles.back(), results.solution, results.problem);
    for (Index first = 0, all = values.cols(); first < all; first += functions_per_file) {
      const Index count = std::min(functions_per_file, all - first);
      const VtuContent content{
          count == all ? std::exchange(values, Matrix()) : Matrix(values.middleCols(first, count)),
          {names.begin() + first, names.begin() + first + count},
          &results.problem,
          {}};
      const std::string suffix = first == 0 ? "" : text("-", first / functions_per_file + 1);
      write_vtu(folder, "eigenfunctions" + suffix, results.solution.space, content);
    }
  }

 private:
  bool is_on_ = true;
};

const Registration<Output, Eigenfunctions> eigenfunctions_plugin("eigenfunctions",
                                                                 "the eigenfunctions, as VTU.");

}  // namespace

NamedFunctions list_eigenfunctions(const Cycle& cycle, const Solution& solution, const Problem& problem) {
  const std::string symbol = problem.equation->field_names().symbol;
  std::vector<std::string> names;
  // On a revolved domain a column stands twice, for the cosine and the sine.
  std::vector<const Complex*> columns;
  int number = 0;
  for (const ReportedEigenvalue& row : cycle.eigenvalues) {
    std::vector<std::size_t> sources{row.source};
    sources.insert(sources.end(), row.further_sources.begin(), row.further_sources.end());
    for (const std::size_t source : sources) {
      for (const auto& column : solution.eigenfunctions.at(source).colwise()) {
        columns.insert(columns.end(), solution.spectrum.eigenvalues[source].repeats, column.data());
      }
    }
    ++number;
    for (unsigned j = 1; j <= row.multiplicity; ++j) {
      names.push_back(row.multiplicity == 1 ? text(symbol, number) : text(symbol, number, "_", j));
    }
  }
  NamedFunctions functions{std::move(names), Matrix(solution.space.n_dofs(), columns.size())};
  for (Index j = 0; j < functions.values.cols(); ++j) {
    functions.values.col(j) = Vector::Map(columns[j], functions.values.rows());
  }
  return functions;
}

std::vector<std::string> component_names(const std::vector<std::string>& functions, const Problem& problem,
                                         unsigned components) {
  const FieldNames fields = problem.equation->field_names();
  std::vector<std::string> names;
  for (const std::string& function : functions) {
    for (unsigned component = 0; component < components; ++component) {
      names.push_back(components == 1 ? function : function + "_" + fields.components[component]);
    }
  }
  return names;
}

}  // namespace steklov
