#include "steklov/geometry/drawn_geometry.h"
#include "steklov/meshing/plane/formula_path.h"

namespace steklov {
namespace {

class Curve : public DrawnGeometry {
 public:
  void declare(const Section& section) override {
    section.add_custom(
        "x", "1.5*cos(t)", "A formula in t, which goes from 0 to 2π. The boundary is named `curve`.",
        [this](const std::string& formula) { x_.emplace(formula, std::vector<std::string>{"t"}); });
    section.add_custom("y", "sin(t)", "A formula in t, as for x.", [this](const std::string& formula) {
      y_.emplace(formula, std::vector<std::string>{"t"});
    });
  }

  std::string key() const override { return "Geometry/Curve/x"; }

  Drawing draw(double most_turn, Mesh& mesh) const override {
    Drawing::Loop loop;
    loop.append(FormulaPath{*x_, *y_}.closed_arcs(most_turn), "the curve");
    mesh.name_boundary("curve", 0);
    Drawing drawing;
    drawing.add(loop, Drawing::Role::border);
    return drawing;
  }

 private:
  std::optional<Expression> x_;
  std::optional<Expression> y_;
};

const Registration<Geometry, Curve> curve_plugin("curve",
                                                 "the inside of a smooth closed curve, followed exactly.");

}  // namespace
}  // namespace steklov
