#include <rim/matrix_market.h>
#include <steklov/output/output.h>

#include "steklov/spectrum/full_pencil.h"

namespace steklov {
namespace {

class Matrices : public Output {
 public:
  bool has_own_subsection() const override { return false; }
  void declare(const Section& section) override {
    section.add("Matrices", is_on_, "Write the sparse pencil A = K - k²Mn, B = -M∂ as A.mtx and B.mtx.");
  }

  void write_cycle(const Results& results, const Mesh& mesh, Folder& folder) const override {
    if (is_on_) {
      const auto pencil = full_pencil(mesh, results.problem);
      folder.write("A.mtx", [&](std::ostream& out) { rim::write_matrix_market(out, pencil.first); });
      folder.write("B.mtx", [&](std::ostream& out) { rim::write_matrix_market(out, pencil.second); });
    }
  }

 private:
  bool is_on_ = false;
};

const Registration<Output, Matrices> matrices_plugin("matrices",
                                                     "the sparse pencil, as Matrix Market files.");

}  // namespace
}  // namespace steklov
