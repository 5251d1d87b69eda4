#include "steklov/output/traces.h"

#include <ostream>

#include "steklov/output/eigenfunctions.h"

namespace steklov {
namespace {

class Traces : public Output {
 public:
  bool has_own_subsection() const override { return false; }
  void declare(const Section& section) override {
    section.add("Traces", is_on_, "Write traces.csv: the eigenfunctions along the Steklov boundary.");
  }
  bool needs_eigenfunctions() const override { return is_on_; }
  bool needs_all_digits() const override { return is_on_; }
  bool needs_whole_mesh() const override { return is_on_; }

  void write(const Results& results, Folder& folder) const override {
    if (is_on_) {
      const Space& space = results.solution.space;
      const NamedFunctions functions =
          list_eigenfunctions(results.report.cycles.back(), results.solution, results.problem);
      folder.write("traces.csv", [&](std::ostream& out) {
        write_trace_csv(out, sample_trace(space, functions.values), space.dimension(),
                        component_names(functions.names, results.problem, space.n_components()));
      });
    }
  }

 private:
  bool is_on_ = false;
};

const Registration<Output, Traces> traces_plugin("traces", "the eigenfunctions on the boundary, as CSV.");

}  // namespace

void write_trace_csv(std::ostream& out, const Trace& trace, unsigned dimension,
                     const std::vector<std::string>& names) {
  out << (dimension == 2 ? "x,y,ds" : "x,y,z,ds");
  for (const std::string& name : names) {
    out << ',' << name << "_re," << name << "_im";
  }
  for (Index i = 0; i < trace.values.rows(); ++i) {
    out << '\n';
    for (unsigned d = 0; d < dimension; ++d) {
      out << trace.points[i][d] << ',';
    }
    out << trace.weights[i];
    for (Index j = 0; j < trace.values.cols(); ++j) {
      out << ',' << trace.values(i, j).real() << ',' << trace.values(i, j).imag();
    }
  }
  out << '\n';
}

}  // namespace steklov
