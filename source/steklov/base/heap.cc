#include "steklov/base/heap.h"

#include <malloc.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <tbb/task_scheduler_observer.h>
#include <unistd.h>

#include <cstdint>
#include <cstdlib>
#include <memory>

namespace steklov {
namespace {

constexpr std::size_t megabyte = 1U << 20U;
/// A thread's heap in glibc has this size, and is aligned to it.
constexpr std::size_t thread_heap = 64 * megabyte;
/// The main heap grows by this much at once. Only the pages that are used count as memory.
constexpr std::size_t reserve = 512 * megabyte;

/// This is only advice: it does no harm where it is refused, or where the heap is laid out otherwise.
void advise_huge_pages(char* address, std::size_t alignment, std::size_t bytes) {
  madvise(address - reinterpret_cast<std::uintptr_t>(address) % alignment, bytes, MADV_HUGEPAGE);
}

class WorkerHeaps : public tbb::task_scheduler_observer {
 public:
  WorkerHeaps() { observe(true); }

  void on_scheduler_entry(bool is_worker) override {
    thread_local bool is_done = false;
    if (is_worker && !is_done) {
      is_done = true;
      void* block = std::malloc(megabyte);
      advise_huge_pages(static_cast<char*>(block), thread_heap, thread_heap);
      std::free(block);
    }
  }
};

bool is_limited(int resource) {
  rlimit limit{};
  return getrlimit(resource, &limit) != 0 || limit.rlim_cur != RLIM_INFINITY;
}

}  // namespace

void prefer_huge_pages(void* start, std::size_t bytes) {
  constexpr std::size_t huge_page = 2 * megabyte;
  if (bytes >= 2 * huge_page && std::align(huge_page, huge_page, start, bytes) != nullptr) {
    madvise(start, bytes / huge_page * huge_page, MADV_HUGEPAGE);
  }
}

void tune_heap() {
  mallopt(M_MMAP_THRESHOLD, 32 * megabyte);
  mallopt(M_TRIM_THRESHOLD, 128 * megabyte);
  if (is_limited(RLIMIT_AS) || is_limited(RLIMIT_DATA)) {
    return;
  }
  mallopt(M_TOP_PAD, reserve);
  char* start = static_cast<char*>(sbrk(0));
  void* volatile block = std::malloc(16 * megabyte);  // makes the heap grow
  advise_huge_pages(start, getpagesize(), static_cast<char*>(sbrk(0)) - start);
  std::free(block);
  static auto* const observer = new WorkerHeaps;  // workers may outlive the static objects
  static_cast<void>(observer);
}

}  // namespace steklov
