#include "steklov/processes.h"

#include <mpi.h>

#include <cstdlib>

namespace steklov {
namespace {

bool was_launched_by_mpi() {
  for (const char* name : {"OMPI_COMM_WORLD_SIZE", "PMIX_RANK", "PMI_RANK"}) {
    if (std::getenv(name) != nullptr) {
      return true;
    }
  }
  return false;
}

}  // namespace

void start_mpi() {
  int is_running = 0;
  MPI_Initialized(&is_running);
  if (is_running != 0) {
    return;
  }
  if (!was_launched_by_mpi()) {
    // A lone process needs no daemon and no network, which saves 0.3 s.
    setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
    setenv("OMPI_MCA_pml", "ob1", 0);
    setenv("OMPI_MCA_btl", "self", 0);
  }
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_SERIALIZED, &provided);
  std::atexit([] { MPI_Finalize(); });
}

}  // namespace steklov
