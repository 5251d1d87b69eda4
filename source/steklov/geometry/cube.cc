#include <steklov/geometry/geometry.h>

#include "steklov/base/text.h"
#include "steklov/geometry/solid_model.h"
#include "steklov/meshing/blocks.h"

namespace steklov {
namespace {

class Cube : public SolidModel {
 public:
  void declare(const Section& section) override {
    section.add("Side", side_,
                "The cube reaches from the origin. Its faces are `left`, `right`, `front`, `back`, `bottom` "
                "and `top`.",
                1e-12, 1e12);
  }

  Mesh create(const MeshRequest& /*request*/) const override { return box_mesh({side_, side_, side_}); }

  Mesh carved(const MeshRequest& request, const Carving& carving) const override {
    std::string script = "s = " + shortest(side_) + ";\nBox(1) = {0, 0, 0, s, s, s};\n";
    int surface = 0;
    for (const char* name : {"left", "right", "front", "back", "bottom", "top"}) {
      script += text("Physical Surface(\"", name, "\") = {", ++surface, "};\n");
    }
    return carve_script(script, request, carving);
  }

 private:
  double side_ = 1;
};

const Registration<Geometry, Cube> cube_plugin("cube", "in three dimensions.");

}  // namespace
}  // namespace steklov
