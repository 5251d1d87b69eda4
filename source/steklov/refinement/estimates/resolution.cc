#include "steklov/refinement/estimates/resolution.h"

#include <tbb/parallel_for.h>

#include "steklov/base/dimension.h"
#include "steklov/discretization/coefficients.h"
#include "steklov/discretization/integration.h"

namespace steklov {
namespace {

Rates rates_at(const Problem& problem, const Point& point, const std::optional<Point>& on_face,
               unsigned material, unsigned dimension) {
  // 1/‖a⁻¹‖ is a lower bound on a's eigenvalues.
  const double softness = problem.medium->has_coefficient()
                              ? checked_coefficient(problem, point, material, dimension)
                                    .inverse()
                                    .topLeftCorner(dimension, dimension)
                                    .cwiseAbs()
                                    .rowwise()
                                    .sum()
                                    .maxCoeff()
                              : 1;
  return {problem.wavenumber *
              std::sqrt(softness * std::sqrt(std::norm(checked_index(problem, point, material, dimension)))),
          on_face ? softness * checked_weight(problem, *on_face, dimension) : 0};
}

}  // namespace

Rates rates_in(const CellShape& shape, const Problem& problem) {
  // Off the centre, where a formula such as sin(r)/r may have no value.
  const Point point = shape.map({0.49, 0.48, 0.47});
  const std::optional<Point> on_face =
      shape.has_steklov_face() ? std::optional(shape.map(shape.middle_of_steklov_face())) : std::nullopt;
  return rates_at(problem, point, on_face, shape.material, shape.map.dimension());
}

unsigned possible_halvings(double diameter, double largest_coordinate) {
  const double smallest = std::max(1e-13 * largest_coordinate, 1e-40);
  return static_cast<unsigned>(std::max(0.0, std::ceil(std::log2(diameter / smallest))));
}

std::vector<std::size_t> find_coarse_cells(const Space& space, const Problem& problem,
                                           const rim::Region& region) {
  const CellTable& table = space.table();
  const double decay = std::max(0.0, -region.re_min);
  std::vector<char> is_coarse(space.n_cells());
  tbb::parallel_for(std::size_t{0}, space.n_cells(), [&](std::size_t cell) {
    const Element& element = table.element(cell);
    const unsigned material = space.material(cell);
    const Point point = with_dimension(table.dimension, [&](auto dim) {
      return map_point<dim>(table.nodes(cell).data(), element.geometry, element.geometry.values.rows() / 2)
          .position;
    });
    std::optional<Point> on_face;
    for (unsigned face = 0; face < element.faces.size() && !on_face; ++face) {
      if ((table.cells[cell].steklov_faces >> face) % 2 == 1) {
        on_face = face_samples(table, cell, element.faces[face]).front().position;
      }
    }
    const double rate = rates_at(problem, point, on_face, material, table.dimension).combined(decay);
    // At this limit a degree of 1 is off by a tenth, and higher degrees by less.
    is_coarse[cell] = static_cast<char>(space.diameter(cell) * rate > 2.0 * space.degree(cell) - 0.5);
  });
  std::vector<std::size_t> cells;
  for (std::size_t cell = 0; cell < is_coarse.size(); ++cell) {
    if (is_coarse[cell] != 0) {
      cells.push_back(cell);
    }
  }
  return cells;
}

}  // namespace steklov
