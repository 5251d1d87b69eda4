#include <steklov/geometry/geometry.h>

#include "steklov/mesh/blocks.h"

namespace steklov {
namespace {

class Cube : public Geometry {
 public:
  void declare(const Section& section) override {
    section.add("Side", side_,
                "The cube reaches from the origin. Its faces are `left`, `right`, `front`, `back`, `bottom` "
                "and `top`.",
                1e-12, 1e12);
  }

  Mesh create(const MeshRequest& /*request*/) const override { return box_mesh({side_, side_, side_}); }

 private:
  double side_ = 1;
};

const Registration<Geometry, Cube> cube_plugin("cube", "in three dimensions.");

}  // namespace
}  // namespace steklov
