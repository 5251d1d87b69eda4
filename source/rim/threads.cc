#include <rim/threads.h>
#include <tbb/global_control.h>
#include <tbb/info.h>

#include <algorithm>
#include <memory>
#include <mutex>

#include "rim/linear_algebra.h"

extern "C" {
void openblas_set_num_threads(int);
int openblas_get_num_threads();
}

namespace rim {
namespace {

// OpenBLAS has one thread count for the process, so nested and concurrent holders share one record.
std::mutex blas_mutex;
int serial_holders = 0;
int threads_to_restore = 1;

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

void limit_threads(unsigned count) {
  static std::unique_ptr<tbb::global_control> limit;
  const std::lock_guard lock(blas_mutex);
  const auto cores = static_cast<unsigned>(tbb::info::default_concurrency());
  const unsigned threads = count == 0 ? cores : std::min(count, cores);
  limit.reset();
  limit = std::make_unique<tbb::global_control>(tbb::global_control::max_allowed_parallelism, threads);
  threads_to_restore = static_cast<int>(threads);
  if (serial_holders == 0) {
    openblas_set_num_threads(threads_to_restore);
  }
}

}  // namespace rim
