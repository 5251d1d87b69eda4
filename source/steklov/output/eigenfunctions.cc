#include "steklov/output/eigenfunctions.h"

#include "steklov/output/vtu.h"
#include "steklov/text.h"

namespace steklov {
namespace {

class Eigenfunctions : public Output {
 public:
  bool has_own_subsection() const override { return false; }
  void declare(const Section& section) override {
    section.add("Eigenfunctions", is_on_, "Write eigenfunctions.vtu. This keeps the factors in memory.");
  }
  bool needs_eigenfunctions() const override { return is_on_; }

  void write(const Results& results, Folder& folder) const override {
    constexpr std::size_t functions_per_file = 32;
    const std::vector<NamedFunction> functions = is_on_ ? list_eigenfunctions(results) : std::vector<NamedFunction>();
    for (std::size_t first = 0; first < functions.size(); first += functions_per_file) {
      const auto count = static_cast<Index>(std::min(functions_per_file, functions.size() - first));
      VtuContent content{Matrix(functions[0].values.rows(), count), {}, &results.problem, {}};
      for (Index j = 0; j < count; ++j) {
        content.functions.col(j) = functions[first + j].values;
        content.function_names.push_back(functions[first + j].name);
      }
      const std::string suffix = first == 0 ? "" : text("-", first / functions_per_file + 1);
      write_vtu(folder, "eigenfunctions" + suffix, results.solution.space, content);
    }
  }

 private:
  bool is_on_ = true;
};

const Registration<Output, Eigenfunctions> registration("eigenfunctions", "the eigenfunctions, as VTU.");

}  // namespace

std::vector<NamedFunction> list_eigenfunctions(const Results& results) {
  std::vector<NamedFunction> functions;
  int row = 0;
  for (const ReportedEigenvalue& eigenvalue : results.report.cycles.back().eigenvalues) {
    const Matrix& columns = results.solution.eigenfunctions.at(eigenvalue.source);
    ++row;
    for (Index j = 0; j < columns.cols(); ++j) {
      functions.push_back({columns.cols() == 1 ? text("u", row) : text("u", row, "_", j + 1), columns.col(j)});
    }
  }
  return functions;
}

}  // namespace steklov
