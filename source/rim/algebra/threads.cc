#include <rim/error.h>
#include <rim/threads.h>
#include <tbb/global_control.h>
#include <tbb/info.h>

#include <algorithm>
#include <cmath>
#include <memory>
#include <mutex>
#include <vector>

#include "rim/support/blas_threads.h"
#include "rim/support/linear_algebra.h"
#include "rim/support/memory.h"

extern "C" {
void openblas_set_num_threads(int);
int openblas_get_num_threads();
int openblas_get_parallel();
void* blas_memory_alloc(int);
void blas_memory_free(void*);
}

namespace rim {
namespace {

// OpenBLAS has one thread count for the process, so nested and concurrent holders share one record.
std::mutex blas_mutex;
int serial_holders = 0;
int threads_to_restore = 1;
/// Under a limit on the address space, the tasks that have a buffer of OpenBLAS waiting for them.
unsigned buffered_threads = 0;

/// The limit is set when the library is loaded, so that it holds for the callers' programs too.
const std::unique_ptr<tbb::global_control> limit_for_serial_blas =
    is_blas_thread_safe()
        ? nullptr
        : std::make_unique<tbb::global_control>(tbb::global_control::max_allowed_parallelism, 1);

}  // namespace

SerialBlas::SerialBlas() {
  const std::lock_guard lock(blas_mutex);
  if (serial_holders++ == 0) {
    threads_to_restore = openblas_get_num_threads();
    openblas_set_num_threads(1);
  }
}

SerialBlas::~SerialBlas() {
  const std::lock_guard lock(blas_mutex);
  if (--serial_holders == 0) {
    openblas_set_num_threads(threads_to_restore);
  }
}

bool is_blas_thread_safe() {
  return openblas_get_parallel() != 0;
}

void reserve_blas_buffers() {
  // OpenBLAS's buffer on x86-64, and what a thread and the smallest problem need besides.
  constexpr double buffer = 135e6;
  constexpr double least_room = 40e6;
  const double room = address_space_left();
  if (std::isinf(room)) {
    return;
  }
  if (room < buffer + least_room) {
    throw InputError("the limit of ulimit -v or -d is too low: the program needs " +
                     format_bytes(buffer + least_room - room) + " more to start");
  }
  // Further threads may take a quarter of the room.
  const auto threads =
      static_cast<unsigned>(std::clamp<double>(room / 4 / buffer, 1, tbb::info::default_concurrency()));
  std::vector<void*> buffers(threads);
  std::generate(buffers.begin(), buffers.end(), [] { return blas_memory_alloc(0); });
  std::for_each(buffers.begin(), buffers.end(), blas_memory_free);  // they stay mapped, for the next callers
  buffered_threads = threads;
  limit_threads(tbb::global_control::active_value(tbb::global_control::max_allowed_parallelism));
}

void limit_threads(unsigned count) {
  static std::unique_ptr<tbb::global_control> limit;
  const std::lock_guard lock(blas_mutex);
  const auto cores = static_cast<unsigned>(tbb::info::default_concurrency());
  const unsigned most = buffered_threads > 0 ? buffered_threads : cores;
  const unsigned threads = count == 0 ? most : std::min(count, most);
  limit.reset();
  limit = std::make_unique<tbb::global_control>(tbb::global_control::max_allowed_parallelism, threads);
  threads_to_restore = buffered_threads > 0 ? 1 : static_cast<int>(threads);
  if (serial_holders == 0) {
    openblas_set_num_threads(threads_to_restore);
  }
}

}  // namespace rim
