#include "steklov/discretization/boundary_parts.h"

#include <deal.II/grid/tria.h>

#include "steklov/base/dimension.h"
#include "steklov/base/sorted.h"
#include "steklov/base/text.h"
#include "steklov/mesh/reserved_parts.h"

namespace steklov {
namespace {

std::set<unsigned> find_parts(const Mesh& mesh, const std::vector<std::string>& names, const std::string& key,
                              bool takes_inner_sides) {
  std::set<unsigned> ids;
  try {
    for (const std::string& name : names) {
      std::set<unsigned> own = mesh.find_boundary(name);
      const std::set<unsigned>& on_axis = mesh.parts_on_axis();
      if (key != "Boundary/Neumann" &&
          std::includes(on_axis.begin(), on_axis.end(), own.begin(), own.end())) {
        throw InputError("the part " + quote(name) + " lies on the axis, which takes no condition");
      }
      ids.merge(own);
      for (const InnerSide& side : mesh.inner_sides()) {
        if (ids.count(side.id) > 0 && !takes_inner_sides) {
          throw InputError("the part " + quote(name) +
                           " has sides inside the domain, which this geometry has not cut open; give those a "
                           "group of their own, or make them a slit whose two banks have their own nodes");
        }
        if (ids.count(side.id) > 0 && side.vertices.empty()) {
          throw InputError(
              "the part " + quote(name) +
              " has sides inside the domain, which are lost when it is meshed anew for inclusions, "
              "holes or a simulation; draw those shapes in the mesh, or make the sides a slit");
        }
      }
    }
  } catch (const InputError& error) {
    throw ParameterError(key, error.what());
  }
  return ids;
}

template <typename Face>
void mark_with_children(const Face& face, std::vector<bool>& marks) {
  marks[face->index()] = true;
  for (unsigned child = 0; child < face->n_children(); ++child) {
    mark_with_children(face->child(child), marks);
  }
}

/// `sides` has the vertices of each, ascending.
template <int dim>
std::vector<bool> find_sheets(const dealii::Triangulation<dim>& mesh, std::set<std::vector<unsigned>> sides) {
  std::vector<bool> marks(mesh.n_raw_faces());
  for (const auto& cell : mesh.cell_iterators_on_level(0)) {
    for (const auto& face : cell->face_iterators()) {
      std::vector<unsigned> vertices;
      for (const unsigned v : face->vertex_indices()) {
        vertices.push_back(face->vertex_index(v));
      }
      if (!face->at_boundary() && sides.erase(sorted_set(std::move(vertices))) > 0) {
        mark_with_children(face, marks);
      }
    }
  }
  if (!sides.empty()) {
    throw ParameterError("Boundary/Dirichlet", "an inner side of the mesh lies between no two coarse cells");
  }
  return marks;
}

}  // namespace

BoundaryParts::BoundaryParts(const Mesh& mesh, const BoundaryConditions& boundary)
    : dirichlet(find_parts(mesh, boundary.dirichlet, "Boundary/Dirichlet", true)),
      not_steklov(find_parts(mesh, boundary.neumann, "Boundary/Neumann", false)) {
  for (const unsigned id : dirichlet) {
    if (!not_steklov.insert(id).second) {
      throw ParameterError("Boundary/Dirichlet", "a part of the boundary is listed as Neumann too");
    }
  }
  for (unsigned i = 0; i < boundary.robin.size(); ++i) {
    for (const unsigned id : find_parts(mesh, {boundary.robin[i].name}, "Boundary/Robin", false)) {
      if (!not_steklov.insert(id).second) {
        throw ParameterError("Boundary/Robin",
                             "the part " + quote(boundary.robin[i].name) + " has two conditions");
      }
      robin[id] = i;
    }
  }
  for (const unsigned id : find_parts(mesh, boundary.steklov, "Boundary/Steklov", false)) {
    if (not_steklov.count(id) > 0) {
      throw ParameterError("Boundary/Steklov", "a part of the boundary has another condition too");
    }
  }
  not_steklov.insert({axis_part, far_part, wall_part});
  std::set<std::vector<unsigned>> sides;
  for (const InnerSide& side : mesh.inner_sides()) {
    if (dirichlet.count(side.id) > 0) {
      sides.insert(sorted_set(side.vertices));
    }
  }
  if (!sides.empty()) {
    sheets = with_dimension(mesh.dimension(), [&](auto dim) {
      return find_sheets<dim>(mesh.triangulation<dim>(), std::move(sides));
    });
  }
}

FaceKind BoundaryParts::kind_of_part(unsigned id) const {
  if (not_steklov.count(id) == 0) {
    return FaceKind::steklov;
  }
  if (id == axis_part || id == far_part) {
    return id == axis_part ? FaceKind::axis : FaceKind::far;
  }
  return dirichlet.count(id) > 0 ? FaceKind::dirichlet
         : robin.count(id) > 0   ? FaceKind::robin
                                 : FaceKind::neumann;
}

void BoundaryParts::require_steklov_part(const Mesh& mesh) const {
  const auto has_steklov_part = [&](auto dim) {
    const auto ids = mesh.triangulation<dim>().get_boundary_ids();
    return std::any_of(ids.begin(), ids.end(), [&](unsigned id) { return not_steklov.count(id) == 0; });
  };
  const bool has_conditions = *not_steklov.begin() < first_reserved_part;
  if (has_conditions && !with_dimension(mesh.dimension(), has_steklov_part)) {
    throw ParameterError(!robin.empty()      ? "Boundary/Robin"
                         : dirichlet.empty() ? "Boundary/Neumann"
                                             : "Boundary/Dirichlet",
                         "no Steklov boundary is left: every part is Neumann, Robin or Dirichlet");
  }
}

}  // namespace steklov
