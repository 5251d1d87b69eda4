#include "steklov/study/scattering/surroundings.h"

#include "steklov/discretization/boundary_parts.h"
#include "steklov/equation/preparation.h"
#include "steklov/medium/formula_medium.h"
#include "steklov/meshing/plane/drawn_mesh.h"

namespace steklov {
namespace {

/// A medium with one more material, which is free space.
class InFreeSpace : public FormulaMedium {
 public:
  InFreeSpace(std::shared_ptr<Medium> inside, unsigned outside)
      : inside_(std::move(inside)),
        formulas_(dynamic_cast<const FormulaMedium*>(inside_.get())),
        outside_(outside) {}

  Complex refractive_index(const Point& point, unsigned material, double wavenumber) const override {
    return material == outside_ ? 1 : inside_->refractive_index(point, material, wavenumber);
  }
  std::optional<Complex> constant_index(unsigned material, double wavenumber) const override {
    return material == outside_ ? 1 : inside_->constant_index(material, wavenumber);
  }
  bool wants_prefetch() const override { return inside_->wants_prefetch(); }
  void prefetch(const std::vector<Point>& points, std::optional<unsigned> material) const override {
    if (material && material != outside_) {
      inside_->prefetch(points, material);
    }
  }
  bool has_coefficient() const override { return inside_->has_coefficient(); }
  Tensor coefficient(const Point& point, unsigned material) const override {
    return material == outside_ ? Medium::coefficient(point, material)
                                : inside_->coefficient(point, material);
  }
  std::string index_key(unsigned material) const override { return inside_->index_key(material); }
  std::string coefficient_key(unsigned material) const override { return inside_->coefficient_key(material); }

  std::vector<Enclosure> index_enclosures(unsigned material, double wavenumber) const override {
    return has_formulas(material) ? formulas_->index_enclosures(material, wavenumber)
                                  : std::vector<Enclosure>();
  }
  std::vector<Enclosure> coefficient_enclosures(unsigned material) const override {
    return has_formulas(material) ? formulas_->coefficient_enclosures(material) : std::vector<Enclosure>();
  }

 private:
  bool has_formulas(unsigned material) const { return material != outside_ && formulas_ != nullptr; }

  /// It stays prepared for the scatterer's own mesh, which has the same materials.
  std::shared_ptr<Medium> inside_;
  const FormulaMedium* formulas_;
  unsigned outside_;
};

/// A hole is filled too, unless it has a wall.
void fill_with_free_space(const std::set<unsigned>& walls, unsigned outside, Drawing::Line& line,
                          std::vector<Drawing::Shape>& shapes) {
  for (const auto& [bank, other] : {std::pair(&line.left, &line.right), {&line.right, &line.left}}) {
    if (bank->part && line.role == Drawing::Role::border && !other->material) {
      *other = {outside, bank->part};
    } else if (bank->part && line.role == Drawing::Role::hole && walls.count(*bank->part) == 0) {
      for (const unsigned shape : other->shapes) {
        shapes[shape].material = shapes[shape].material.value_or(outside);
      }
    }
  }
  for (Drawing::Bank* bank : {&line.left, &line.right}) {
    if (bank->part && walls.count(*bank->part) == 0) {
      bank->part.reset();
    }
  }
}

}  // namespace

Surroundings::Surroundings(Domain::Drawn scatterer, const Problem& inside, bool few_cells,
                           std::optional<double> nearest_antenna)
    : mesh(std::move(scatterer.mesh)), problem(inside) {
  Drawing& drawing = scatterer.drawing;
  mesh_drawing(drawing, relative_size(true), mesh);
  prepare_problem(mesh, inside);
  is_opaque = has_opaque_coefficients(mesh, inside);
  const std::set<unsigned> walls = BoundaryParts(mesh, inside.boundary).not_steklov;

  center = nearest_antenna ? 0 : drawing.extent().second;
  for (const Complex point : drawing.samples()) {
    body_radius = std::max(body_radius, std::abs(point - center));
  }
  // A wider ring has more cells, and a narrower one needs more orders on its circle.
  constexpr double widest = 1.3;
  constexpr double nearest = 1.1;
  if (nearest_antenna && *nearest_antenna < nearest * body_radius) {
    throw ParameterError("Scattering/Source radius",
                         text("sources and receivers must lie at least ", nearest * body_radius,
                              " from the origin, a tenth beyond the domain"));
  }
  radius =
      std::min(widest * body_radius, (body_radius + nearest_antenna.value_or(2 * widest * body_radius)) / 2);

  const unsigned outside = *mesh.materials().rbegin() + 1;
  unsigned circle = 0;
  for (Drawing::Line& line : drawing.lines) {
    circle = std::max({circle, line.left.part.value_or(0) + 1, line.right.part.value_or(0) + 1});
    fill_with_free_space(walls, outside, line, drawing.shapes);
  }
  drawing.add_circle(center, radius, most_turn(few_cells), "the circle around the scatterer", circle,
                     outside);
  mesh_drawing(std::move(drawing), relative_size(few_cells), mesh);
  problem.medium = std::make_shared<InFreeSpace>(inside.medium, outside);
}

}  // namespace steklov
