#include <steklov/geometry/geometry.h>

#include "steklov/meshing/blocks.h"

namespace steklov {
namespace {

class SlitSquare : public Geometry {
 public:
  Mesh create(const MeshRequest& /*request*/) const override {
    // The point (1, 0) is there twice, once for each bank of the slit.
    Mesh mesh = mesh_from_blocks(
        {{0, 0}, {1, 0}, {1, 1}, {0, 1}, {-1, 1}, {-1, 0}, {-1, -1}, {0, -1}, {1, -1}, {1, 0}},
        {{0, 1, 2, 3}, {0, 3, 4, 5}, {0, 5, 6, 7}, {0, 7, 8, 9}},
        {{1, 2, 3, 4, 5, 6, 7, 8, 9}, {0, 1}, {0, 9}});
    mesh.name_boundary("outside", 1);
    mesh.name_boundary("upper bank", 2);
    mesh.name_boundary("lower bank", 3);
    return mesh;
  }
};

const Registration<Geometry, SlitSquare> slit_square_plugin(
    "slit square",
    "(-1, 1)², cut from the origin to (1, 0); its parts are `outside`, `upper bank` and `lower bank`.");

}  // namespace
}  // namespace steklov
