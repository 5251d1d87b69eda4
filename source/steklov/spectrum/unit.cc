#include "steklov/spectrum/unit.h"

#include <deal.II/grid/tria.h>

#include "steklov/base/dimension.h"
#include "steklov/equation/preparation.h"
#include "steklov/equation/sites.h"

namespace steklov {

SolveOptions with_unit(const Mesh& mesh, const Problem& problem, SolveOptions options) {
  prepare_problem(mesh, problem);
  if (options.search.unit != 1) {
    return options;
  }
  // One point of each material at the boundary will do, so that the unit stays the same under refinement.
  std::map<unsigned, double> units;
  with_dimension(mesh.dimension(), [&](auto dim) {
    for (const auto& cell : mesh.triangulation<dim>().cell_iterators_on_level(0)) {
      if (cell->at_boundary() && units.count(cell->material_id()) == 0) {
        // Off the centre, where a formula such as sin(r)/r may have no value.
        const dealii::Point<dim> point = cell->center() + (cell->vertex(0) - cell->center()) / M_PI;
        units[cell->material_id()] =
            problem.equation->unit(static_site_at(problem, to_point(point), cell->material_id(), dim));
      }
    }
  });
  options.search.unit = std::min_element(units.begin(), units.end(), [](const auto& a, const auto& b) {
                          return a.second < b.second;
                        })->second;
  return options;
}

}  // namespace steklov
