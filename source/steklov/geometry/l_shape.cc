#include <steklov/geometry/geometry.h>

#include "steklov/meshing/blocks.h"

namespace steklov {
namespace {

class LShape : public Geometry {
 public:
  void declare(const Section& section) override {
    section.add(
        "Arm width", width_,
        "Three squares of this side meet at (0.1, -0.1); the lower right one is missing. The sides have the "
        "ids 1 to 6, counter-clockwise from the bottom.",
        1e-6, 1e12);
  }

  Mesh create(const MeshRequest& /*request*/) const override {
    const auto at = [this](double i, double j) { return Point{0.1 + i * width_, -0.1 + j * width_}; };
    return mesh_from_blocks(
        {at(-1, -1), at(0, -1), at(0, 0), at(1, 0), at(1, 1), at(0, 1), at(-1, 1), at(-1, 0)},
        {{0, 1, 2, 7}, {2, 3, 4, 5}, {7, 2, 5, 6}}, {{0, 1}, {1, 2}, {2, 3}, {3, 4}, {4, 5, 6}, {6, 7, 0}});
  }

 private:
  double width_ = 1;
};

const Registration<Geometry, LShape> l_shape_plugin("L-shape", "a square less one quarter.");

}  // namespace
}  // namespace steklov
