#include <rim/matrix_market.h>
#include <steklov/equation/discrete_problem.h>
#include <steklov/output/output.h>

#include "steklov/condensation/pencils/sum_of_cells.h"
#include "steklov/mesh/symmetry.h"

namespace steklov {
namespace {

class Matrices : public Output {
 public:
  bool has_own_subsection() const override { return false; }
  void declare(const Section& section) override {
    section.add("Matrices", is_on_, "Write the sparse pencil A = K - k²Mn, B = -M∂ as A.mtx and B.mtx.");
  }
  bool needs_whole_mesh() const override { return is_on_; }
  void check(const Mesh& mesh) const override {
    if (is_on_) {
      symmetry_of(mesh).require_single_pencil("Output/Matrices");
    }
  }

  void write_cycle(const Results& results, const Mesh& mesh, Folder& folder) const override {
    if (is_on_) {
      const DiscreteProblem cells(mesh, results.problem);
      const rim::SparseMatrix b = cells.boundary_matrix().cast<Complex>();
      folder.write("A.mtx", [&](std::ostream& out) { rim::write_matrix_market(out, sum_of(cells)); });
      folder.write("B.mtx", [&](std::ostream& out) { rim::write_matrix_market(out, b); });
    }
  }

 private:
  bool is_on_ = false;
};

const Registration<Output, Matrices> matrices_plugin("matrices",
                                                     "the sparse pencil, as Matrix Market files.");

}  // namespace
}  // namespace steklov
