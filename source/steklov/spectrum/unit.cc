#include "steklov/spectrum/unit.h"

#include <deal.II/grid/manifold.h>
#include <deal.II/grid/tria.h>

#include "steklov/base/dimension.h"
#include "steklov/discretization/boundary_parts.h"
#include "steklov/equation/preparation.h"
#include "steklov/equation/sites.h"

namespace steklov {
namespace {

/// w / a on a face of the cell, or 0 where a formula has no usable value; the solve says so if it matters.
template <typename Cell>
double compliance_at(const Problem& problem, const Cell& cell, unsigned face) {
  constexpr unsigned dim = Cell::AccessorType::dimension;
  // The point lies off the centre, where a formula such as sin(r)/r may have no value.
  const auto point = cell->face(face)->get_manifold().get_intermediate_point(
      cell->face(face)->center(cell->face(face)->reference_cell().is_hyper_cube()),
      cell->face(face)->vertex(0), 1 / M_PI);
  // Only the size of the boundary form matters here, so the way from the centre will do for the normal.
  const auto outwards = cell->face(face)->center() - cell->center();
  try {
    const Site site = static_site_at(problem, to_point(point - outwards / M_PI), cell->material_id(), dim);
    const double stated = problem.equation->unit(site);
    const Point normal = to_point(dealii::Point<dim>(outwards / outwards.norm()));
    return size_of_mass(boundary_mass_at(problem, to_point(point), normal, cell->material_id(), dim)) /
           (stated != 1 ? stated : checked_waves(problem, site).modulus);
  } catch (const InputError&) {
    return 0;
  }
}

/// a / w, in the harmonic mean over the Steklov boundary, in which the softest part leads. It is taken from
/// the coarse cells, so it is the same under refinement and on all processes.
template <int dim>
double mean_modulus(const dealii::Triangulation<dim>& mesh, const Problem& problem,
                    const BoundaryParts& parts) {
  constexpr std::size_t most_faces = 200;  // a rough size will do, and n may be a slow function
  std::vector<std::pair<typename dealii::Triangulation<dim>::cell_iterator, unsigned>> faces;
  for (const auto& cell : mesh.cell_iterators_on_level(0)) {
    for (const unsigned face : cell->face_indices()) {
      if (cell->at_boundary(face) && parts.not_steklov.count(cell->face(face)->boundary_id()) == 0) {
        faces.emplace_back(cell, face);
      }
    }
  }
  double measure = 0;
  double sum = 0;
  for (std::size_t i = 0; i < faces.size(); i += faces.size() / most_faces + 1) {
    const auto& [cell, face] = faces[i];
    const double size = std::pow(cell->face(face)->diameter(), dim - 1);
    measure += size;
    sum += size * compliance_at(problem, cell, face);
  }
  return sum > 0 ? measure / sum : 1;
}

}  // namespace

double radius_of(const Mesh& mesh) {
  return with_dimension(mesh.dimension(), [&](auto dim) {
    const dealii::Triangulation<dim>& cells = mesh.triangulation<dim>();
    dealii::BoundingBox<dim> box = cells.begin(0)->bounding_box();
    for (const auto& cell : cells.cell_iterators_on_level(0)) {
      box.merge_with(cell->bounding_box());
    }
    const dealii::Point<dim> centre = box.center();
    double radius = 0;
    for (const auto& cell : cells.cell_iterators_on_level(0)) {
      for (const unsigned v : cell->vertex_indices()) {
        radius = std::max(radius, centre.distance(cell->vertex(v)));
      }
    }
    return radius;
  });
}

SolveOptions with_unit(const Mesh& mesh, const Problem& problem, SolveOptions options) {
  prepare_problem(mesh, problem);
  if (options.search.unit == 1) {
    const BoundaryParts parts(mesh, problem.boundary);
    const double modulus = with_dimension(mesh.dimension(), [&](auto dim) {
      return mean_modulus<dim>(mesh.triangulation<dim>(), problem, parts);
    });
    options.search.unit = modulus / radius_of(mesh);
  }
  return options;
}

}  // namespace steklov
