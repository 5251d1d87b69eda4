#include "steklov/discretization/boundary_parts.h"

namespace steklov {
namespace {

std::set<unsigned> find_parts(const Mesh& mesh, const std::vector<std::string>& names,
                              const std::string& key) {
  std::set<unsigned> ids;
  try {
    for (const std::string& name : names) {
      ids.merge(mesh.find_boundary(name));
    }
  } catch (const InputError& error) {
    throw ParameterError(key, error.what());
  }
  return ids;
}

}  // namespace

BoundaryParts::BoundaryParts(const Mesh& mesh, const BoundaryConditions& boundary)
    : dirichlet(find_parts(mesh, boundary.dirichlet, "Boundary/Dirichlet")),
      not_steklov(find_parts(mesh, boundary.neumann, "Boundary/Neumann")) {
  for (const unsigned id : dirichlet) {
    if (!not_steklov.insert(id).second) {
      throw ParameterError("Boundary/Dirichlet", "a part of the boundary is listed as Neumann too");
    }
  }
}

}  // namespace steklov
