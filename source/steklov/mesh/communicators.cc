#include "steklov/mesh/communicators.h"

#include <deal.II/grid/tria.h>

#include "steklov/base/deal_ii_versions.h"
#include "steklov/base/dimension.h"

namespace steklov {

Communicator communicator_of(const Mesh& mesh) {
  if (!mesh.is_distributed()) {
    return {};
  }
  return with_dimension(mesh.dimension(),
                        [&](auto dim) { return Communicator(mpi_comm_of(mesh.triangulation<dim>())); });
}

Communicator solve_communicator_of(const Mesh& mesh) {
  if (!mesh.is_replicated()) {
    return communicator_of(mesh);
  }
  start_mpi();
  return Communicator(MPI_COMM_WORLD);
}

}  // namespace steklov
