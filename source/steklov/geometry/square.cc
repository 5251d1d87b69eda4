#include <steklov/geometry/geometry.h>

#include "steklov/meshing/blocks.h"

namespace steklov {
namespace {

class Square : public Geometry {
 public:
  void declare(const Section& section) override {
    section.add("Half diagonal", half_diagonal_,
                "d: the vertices are (0, -d), (d, 0), (0, d) and (-d, 0). The sides between them have the "
                "ids 1 to 4.",
                1e-12, 1e12);
  }

  Mesh create(const MeshRequest& /*request*/) const override {
    const double d = half_diagonal_;
    const double h = d / 2;
    return mesh_from_blocks({{0, -d}, {h, -h}, {d, 0}, {h, h}, {0, d}, {-h, h}, {-d, 0}, {-h, -h}, {0, 0}},
                            {{0, 1, 8, 7}, {2, 3, 8, 1}, {4, 5, 8, 3}, {6, 7, 8, 5}},
                            {{0, 1, 2}, {2, 3, 4}, {4, 5, 6}, {6, 7, 0}});
  }

 private:
  double half_diagonal_ = 1;
};

const Registration<Geometry, Square> square_plugin("square", "a square that stands on a vertex.");

}  // namespace
}  // namespace steklov
