#include "steklov/meshing/plane/cusp_cells.h"

#include <deal.II/grid/manifold.h>
#include <deal.II/grid/tria.h>

#include "steklov/meshing/plane/cusps.h"

namespace steklov {
namespace {

/// Coordinates along the tangent at the tip, and from the middle line y = ax² + bx³.
class CuspChart : public dealii::ChartManifold<2> {
 public:
  /// The middle line passes through the two points.
  CuspChart(Complex tip, Complex way, Complex near, Complex far) : tip_(tip), way_(way) {
    const auto bend_at = [&](Complex point) {
      return local(point).imag() / std::pow(local(point).real(), 2);
    };
    b_ = (bend_at(far) - bend_at(near)) / (local(far) - local(near)).real();
    a_ = bend_at(far) - b_ * local(far).real();
  }

  std::unique_ptr<dealii::Manifold<2>> clone() const override { return std::make_unique<CuspChart>(*this); }
  dealii::Point<2> pull_back(const dealii::Point<2>& point) const override {
    const Complex z = local({point[0], point[1]});
    return {z.real(), z.imag() - middle(z.real())};
  }
  dealii::Point<2> push_forward(const dealii::Point<2>& chart) const override {
    const Complex z = tip_ + way_ * Complex(chart[0], chart[1] + middle(chart[0]));
    return {z.real(), z.imag()};
  }

 private:
  Complex local(Complex point) const { return (point - tip_) / way_; }
  double middle(double x) const { return x * x * (a_ + b_ * x); }

  Complex tip_;
  Complex way_;
  double a_ = 0;
  double b_ = 0;
};

using PlaneCell = dealii::Triangulation<2>::active_cell_iterator;

/// Empty unless the cell's sides at this vertex are tangent.
std::optional<CuspChart> chart_at(const PlaneCell& cell, unsigned vertex) {
  const std::array<unsigned, 2> faces{vertex % 2, 2 + vertex / 2};
  const auto along = [&](unsigned side, double share) {
    const dealii::Point<2> point =
        cell->face(faces[side])
            ->get_manifold()
            .get_intermediate_point(cell->vertex(vertex), cell->vertex(vertex ^ (2 - side)), share);
    return Complex(point[0], point[1]);
  };
  const Complex tip(cell->vertex(vertex)[0], cell->vertex(vertex)[1]);
  constexpr double step = 1e-5;
  constexpr double sharp = 1;  // this is only a quick test; a cusp's first chords are far closer
  if (std::abs(std::arg((along(0, 1) - tip) / (along(1, 1) - tip))) > sharp ||
      (cell->face(faces[0])->manifold_id() == dealii::numbers::flat_manifold_id &&
       cell->face(faces[1])->manifold_id() == dealii::numbers::flat_manifold_id) ||
      std::abs(std::arg((along(0, step) - tip) / (along(1, step) - tip))) > cusp_angle) {
    return std::nullopt;
  }
  const Complex way = (along(0, step) - tip) / std::abs(along(0, step) - tip);
  return CuspChart(tip, way, (along(0, 0.5) + along(1, 0.5)) / 2.0, (along(0, 1) + along(1, 1)) / 2.0);
}

}  // namespace

void bend_cusp_cells(unsigned first_id, Mesh& mesh) {
  dealii::Triangulation<2>& cells = mesh.triangulation<2>();
  unsigned id = first_id;
  for (const auto& cell : cells.active_cell_iterators()) {
    for (unsigned tip = 0; tip < 4 && cell->n_vertices() == 4; ++tip) {
      const std::optional<CuspChart> chart = chart_at(cell, tip);
      const std::array<unsigned, 2> inner{1 - tip % 2, 3 - tip / 2};
      if (!chart || cell->at_boundary(inner[0]) || cell->at_boundary(inner[1])) {
        continue;
      }
      const unsigned centre = cell->vertex_index(3 - tip);
      const double middle =
          (chart->pull_back(cell->vertex(tip ^ 1U))[0] + chart->pull_back(cell->vertex(tip ^ 2U))[0]) / 2;
      cell->vertex(3 - tip) = chart->push_forward({4 * middle / 3, 0});  // a triangle's centroid
      for (const PlaneCell& own :
           {PlaneCell(cell), PlaneCell(cell->neighbor(inner[0])), PlaneCell(cell->neighbor(inner[1]))}) {
        own->set_manifold_id(id);
        for (const auto& face : own->face_iterators()) {
          if (face->vertex_index(0) == centre || face->vertex_index(1) == centre) {
            face->set_manifold_id(id);
          }
        }
      }
      cells.set_manifold(id++, *chart);
    }
  }
}

}  // namespace steklov
