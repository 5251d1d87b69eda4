#include "steklov/base/processes.h"

#include <deal.II/base/mpi.h>
#include <deal.II/base/multithread_info.h>
#include <rim/threads.h>
#include <steklov/error.h>
#include <unistd.h>

#include <array>
#include <cstdlib>
#include <cstring>
#include <map>
#include <numeric>
#include <optional>
#include <thread>

#include "steklov/base/stopwatch.h"
#include "steklov/base/text.h"

namespace steklov {
namespace {

/// The number of processes, by the variables that Open MPI, PMI, MVAPICH and Slurm document. SLURM_NTASKS
/// would not do: a batch script has it too, and runs in one process.
std::optional<long> launched_processes() {
  for (const char* name :
       {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "MV2_COMM_WORLD_SIZE", "SLURM_STEP_NUM_TASKS"}) {
    if (const char* value = std::getenv(name)) {
      return rim::parse_integer(value);
    }
  }
  return std::nullopt;
}

bool is_under_open_mpi() {
  return std::getenv("OMPI_COMM_WORLD_SIZE") != nullptr;
}

bool was_launched_by_mpi() {
  return is_under_open_mpi() || launched_processes() > 1 || std::getenv("PMIX_RANK") != nullptr ||
         std::getenv("PMI_RANK") != nullptr;
}

std::map<std::string, std::string> environment() {
  std::map<std::string, std::string> variables;
  for (char** entry = environ; *entry != nullptr; ++entry) {
    if (const char* equals = std::strchr(*entry, '=')) {
      variables.emplace(std::string(*entry, equals - *entry), equals + 1);
    }
  }
  return variables;
}

/// Open MPI takes its settings from the environment, and adds more of its own. Any program that the caller
/// starts later would inherit them, and an mpirun would fail by them.
void start_mpi_alone() {
  const std::map<std::string, std::string> before = environment();
  // A lone process needs no daemon and no network, which saves 0.3 s.
  setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
  setenv("OMPI_MCA_pml", "ob1", 0);
  setenv("OMPI_MCA_btl", "self", 0);
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_SERIALIZED, &provided);
  std::atexit([] { MPI_Finalize(); });
  for (const auto& [name, value] : environment()) {
    if (const auto old = before.find(name); old == before.end()) {
      unsetenv(name.c_str());
    } else if (old->second != value) {
      setenv(name.c_str(), old->second.c_str(), 1);
    }
  }
}

/// A barrier on the world's own communicator could be taken for the call in which the others are waiting.
MPI_Comm communicator_for_errors = MPI_COMM_NULL;

}  // namespace

void start_mpi() {
  int is_running = 0;
  MPI_Initialized(&is_running);
  if (is_running != 0) {
    return;
  }
  if (was_launched_by_mpi()) {
    // This also starts p4est, and shares each machine's cores among its processes.
    static std::array<char*, 1> no_arguments{};
    static char** arguments = no_arguments.data();
    static int count = 0;
    static const dealii::Utilities::MPI::MPI_InitFinalize session(count, arguments);
    rim::limit_threads(dealii::MultithreadInfo::n_threads());
    MPI_Comm_dup(MPI_COMM_WORLD, &communicator_for_errors);
    return;
  }
  start_mpi_alone();
}

void require_of_all_processes(const std::exception& error) {
  if (communicator_for_errors == MPI_COMM_NULL) {
    return;
  }
  // An error that all have comes from the same work on the same input, so they are seldom far apart.
  constexpr double patience = 10;  // in seconds
  MPI_Request meeting = MPI_REQUEST_NULL;
  MPI_Ibarrier(communicator_for_errors, &meeting);
  const Stopwatch watch;
  for (int has_met = 0; MPI_Test(&meeting, &has_met, MPI_STATUS_IGNORE) != MPI_SUCCESS || has_met == 0;) {
    if (watch.seconds() > patience) {
      throw std::runtime_error(
          text(error.what(), " (only some of the processes have this error, so they cannot go on)"));
    }
    std::this_thread::yield();
  }
}

void check_launcher() {
  if (const auto count = launched_processes(); count > 1 && Communicator::world().size() == 1) {
    throw InputError(text("the launcher has started ", *count,
                          " processes, but MPI has not joined them, so each would do all the work; use the "
                          "mpirun of the MPI that steklov "
                          "was built with, or srun --mpi=pmix"));
  }
}

void end_all_processes(int status) {
  // Open MPI's mpirun ends the others by itself. srun does not, unless it is told to.
  if (!is_under_open_mpi()) {
    MPI_Abort(MPI_COMM_WORLD, status);
  }
  std::_Exit(status);
}

Communicator::Communicator(MPI_Comm handle) : handle_(handle) {
  MPI_Comm_rank(handle, &rank_);
  MPI_Comm_size(handle, &size_);
}

Communicator Communicator::world() {
  if (!was_launched_by_mpi()) {
    return {};
  }
  start_mpi();
  return Communicator(MPI_COMM_WORLD);
}

int Communicator::neighbours() const {
  if (size_ == 1) {
    return 1;
  }
  MPI_Comm machine = MPI_COMM_NULL;
  MPI_Comm_split_type(handle_, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
  const int count = Communicator(machine).size();
  MPI_Comm_free(&machine);
  return count;
}

double Communicator::reduce(double value, MPI_Op operation) const {
  if (size_ > 1) {
    MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, operation, handle_);
  }
  return value;
}

void Communicator::add_up(double* terms, Index count, bool for_all) const {
  constexpr Index slice = 1 << 22;  // MPI takes buffers of this size for itself
  for (Index start = 0; size_ > 1 && start < count; start += slice) {
    MPI_Reduce(is_first() ? MPI_IN_PLACE : terms + start, terms + start,
               static_cast<int>(std::min(slice, count - start)), MPI_DOUBLE, MPI_SUM, 0, handle_);
  }
  if (for_all) {  // unlike MPI_Allreduce, this promises everybody the same bits
    broadcast(terms, count);
  }
}

void Communicator::gather_items(const void* own, std::size_t count, std::size_t item_size, bool for_all,
                                const std::function<void*(std::size_t)>& allocate) const {
  if (size_ == 1) {
    std::copy_n(static_cast<const char*>(own), count * item_size, static_cast<char*>(allocate(count)));
    return;
  }
  if (sum(static_cast<double>(count)) > std::numeric_limits<int>::max()) {
    throw std::runtime_error("the problem is too large for MPI's 32-bit counts");
  }
  const std::vector<int> counts = dealii::Utilities::MPI::all_gather(handle_, static_cast<int>(count));
  std::vector<int> starts(counts.size() + 1);
  std::partial_sum(counts.begin(), counts.end(), starts.begin() + 1);
  void* all = allocate(for_all || is_first() ? starts.back() : 0);
  MPI_Datatype item = MPI_DATATYPE_NULL;
  MPI_Type_contiguous(static_cast<int>(item_size), MPI_BYTE, &item);
  MPI_Type_commit(&item);
  if (for_all) {
    MPI_Allgatherv(own, counts[rank_], item, all, counts.data(), starts.data(), item, handle_);
  } else {
    MPI_Gatherv(own, counts[rank_], item, all, counts.data(), starts.data(), item, 0, handle_);
  }
  MPI_Type_free(&item);
}

void Communicator::broadcast_bytes(void* data, std::size_t bytes) const {
  constexpr std::size_t slice = 1U << 30U;
  for (std::size_t start = 0; size_ > 1 && start < bytes; start += slice) {
    MPI_Bcast(static_cast<char*>(data) + start, static_cast<int>(std::min(slice, bytes - start)), MPI_BYTE, 0,
              handle_);
  }
}

}  // namespace steklov
