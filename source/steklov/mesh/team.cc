#include "steklov/mesh/team.h"

#include <deal.II/grid/tria.h>

#include "steklov/base/deal_ii_versions.h"
#include "steklov/base/dimension.h"

namespace steklov {

Team team_of(const Mesh& mesh) {
  if (!mesh.is_distributed()) {
    return {};
  }
  return with_dimension(mesh.dimension(),
                        [&](auto dim) { return Team(communicator_of(mesh.triangulation<dim>())); });
}

Team solvers_of(const Mesh& mesh) {
  if (!mesh.is_replicated()) {
    return team_of(mesh);
  }
  start_mpi();
  return Team(MPI_COMM_WORLD);
}

}  // namespace steklov
