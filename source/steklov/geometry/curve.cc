#include <deal.II/grid/manifold.h>
#include <deal.II/grid/tria.h>
#include <steklov/geometry/geometry.h>

#include "steklov/geometry/closed_curve.h"
#include "steklov/mesh/gmsh_model.h"
#include "steklov/mesh/triangulation_of.h"

namespace steklov {
namespace {

class CurveManifold : public dealii::ChartManifold<2, 2, 1> {
 public:
  explicit CurveManifold(ClosedCurve curve)
      : dealii::ChartManifold<2, 2, 1>(dealii::Point<1>(2 * M_PI)), curve_(std::move(curve)) {}

  std::unique_ptr<dealii::Manifold<2>> clone() const override {
    return std::make_unique<CurveManifold>(curve_);
  }
  dealii::Point<1> pull_back(const dealii::Point<2>& point) const override {
    return dealii::Point<1>(curve_.parameter_of({point[0], point[1]}));
  }
  dealii::Point<2> push_forward(const dealii::Point<1>& t) const override {
    const Complex point = curve_(t[0]);
    return {point.real(), point.imag()};
  }

 private:
  ClosedCurve curve_;
};

class Curve : public Geometry {
 public:
  void declare(const Section& section) override {
    section.add_custom(
        "x", "1.5*cos(t)", "A formula in t, which goes from 0 to 2π. The boundary is named `curve`.",
        [this](const std::string& formula) { x_.emplace(formula, std::vector<std::string>{"t"}); });
    section.add_custom("y", "sin(t)", "Likewise.", [this](const std::string& formula) {
      y_.emplace(formula, std::vector<std::string>{"t"});
    });
  }

  Mesh create(const MeshRequest& request) const override {
    try {
      const ClosedCurve curve(*x_, *y_);
      RawMesh raw = triangulate_polygon(curve.polygon(), 0);
      for (RawMesh::Block& block : raw.blocks) {
        block.groups = block.dimension == 1 ? Groups{{"curve"}} : Groups{GroupName::numbered(0)};
      }
      Mesh mesh = triangulation_of({std::move(raw), 2}, request.triangles);
      bend_boundary(CurveManifold(curve), mesh.triangulation<2>());
      return mesh;
    } catch (const InputError& error) {
      throw ParameterError("Geometry/Curve/x", error.what());
    }
  }

 private:
  /// Cutting triangles into quadrilaterals has put vertices on the chords.
  static void bend_boundary(const CurveManifold& manifold, dealii::Triangulation<2>& mesh) {
    mesh.set_manifold(0, manifold);
    for (const auto& face : mesh.active_face_iterators()) {
      for (unsigned end = 0; end < 2 && face->at_boundary(); ++end) {
        face->set_manifold_id(0);
        face->vertex(end) = manifold.push_forward(manifold.pull_back(face->vertex(end)));
      }
    }
  }

  std::optional<Expression> x_;
  std::optional<Expression> y_;
};

const Registration<Geometry, Curve> registration("curve",
                                                 "the inside of a smooth closed curve, followed exactly.");

}  // namespace
}  // namespace steklov
