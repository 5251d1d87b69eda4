#include "steklov/refinement/resolution.h"

#include <tbb/parallel_for.h>

#include "steklov/dimension.h"
#include "steklov/discretization/coefficients.h"
#include "steklov/discretization/integration.h"

namespace steklov {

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
    // 1/‖a⁻¹‖ is a lower bound on a's eigenvalues.
    const double softness = problem.medium->has_coefficient()
                                ? checked_coefficient(problem, point, material, table.dimension)
                                      .inverse()
                                      .topLeftCorner(table.dimension, table.dimension)
                                      .cwiseAbs()
                                      .rowwise()
                                      .sum()
                                      .maxCoeff()
                                : 1;
    // An eigenfunction decays inwards at the rate −Re λ·w/a, and oscillates along the boundary to match.
    double rate_squared = std::pow(problem.wavenumber, 2) * softness *
                          std::sqrt(std::norm(checked_index(problem, point, material, table.dimension)));
    for (unsigned face = 0; face < element.faces.size(); ++face) {
      if ((table.cells[cell].steklov_faces >> face) % 2 == 1) {
        const Point on_face = face_samples(table, cell, element.faces[face]).front().position;
        rate_squared += std::pow(decay * softness * checked_weight(problem, on_face, table.dimension), 2);
        break;
      }
    }
    // At this limit a degree of 1 is off by a tenth, and higher degrees by less.
    is_coarse[cell] =
        static_cast<char>(space.diameter(cell) * std::sqrt(rate_squared) > 2.0 * space.degree(cell) - 0.5);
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
