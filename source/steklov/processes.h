#pragma once

namespace steklov {

/// Starts MPI unless it runs already. Trilinos and MUMPS need it even in one process.
void start_mpi();

}  // namespace steklov
