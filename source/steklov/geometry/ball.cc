#include <deal.II/grid/grid_generator.h>
#include <steklov/geometry/geometry.h>

namespace steklov {
namespace {

class Ball : public Geometry {
 public:
  void declare(const Section& section) override {
    section.add("Radius", radius_, "The centre is the origin. The boundary is named `sphere`.", 1e-12, 1e12);
  }

  Mesh create(const MeshRequest& /*request*/) const override {
    Mesh mesh(3);
    dealii::GridGenerator::hyper_ball_balanced(mesh.triangulation<3>(), {}, radius_);
    mesh.name_boundary("sphere", 0);
    return mesh;
  }

 private:
  double radius_ = 1;
};

const Registration<Geometry, Ball> ball_plugin("ball", "in three dimensions.");

}  // namespace
}  // namespace steklov
