#pragma once

#include <deal.II/base/index_set.h>
#include <deal.II/lac/affine_constraints.h>

// Calls that deal.II has changed between 9.4 and 9.8.
namespace steklov {

/// The MPI communicator of a triangulation or a DoFHandler.
template <typename Object>
MPI_Comm mpi_comm_of(const Object& object) {
#if DEAL_II_VERSION_GTE(9, 7, 0)
  return object.get_mpi_communicator();
#else
  return object.get_communicator();
#endif
}

/// Empties the constraints, and makes room for lines of the `relevant` DoFs.
inline void reinit_constraints(dealii::AffineConstraints<double>& constraints,
                               [[maybe_unused]] const dealii::IndexSet& owned,
                               const dealii::IndexSet& relevant) {
#if DEAL_II_VERSION_GTE(9, 6, 0)
  constraints.reinit(owned, relevant);
#else
  constraints.reinit(relevant);
#endif
}

}  // namespace steklov
