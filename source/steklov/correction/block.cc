#include "steklov/correction/block.h"

#include <tbb/parallel_for.h>

#include "steklov/base/heap.h"

namespace steklov {

void Block::point_to(double* entries, Index rows, Index columns) {
  new (static_cast<Map*>(this)) Map(entries, rows, columns);  // Eigen's way to reseat a map
}

Block& Block::operator=(Block&& other) noexcept {
  storage_ = std::exchange(other.storage_, {});
  point_to(other.data(), other.rows(), other.cols());
  other.point_to(nullptr, 0, 0);
  return *this;
}

void Block::set_size(Index rows, Index columns) {
  constexpr std::size_t cache_line = 64;
  if (const Index needed = rows * columns + static_cast<Index>(cache_line / sizeof(double));
      needed > storage_.size()) {
    storage_.resize(needed);
    prefer_huge_pages(storage_.data(), needed * sizeof(double));
  }
  void* entries = storage_.data();
  std::size_t room = storage_.size() * sizeof(double);
  point_to(static_cast<double*>(std::align(cache_line, room - cache_line, entries, room)), rows, columns);
}

void Block::set_zero(Index rows, Index columns) {
  set_size(rows, columns);
  // The first touch of the pages takes longer than the zeros do, so the threads share it.
  constexpr Index grain = 1 << 16;
  tbb::parallel_for(Index{0}, size(), grain,
                    [&](Index first) { std::fill_n(data() + first, std::min(grain, size() - first), 0); });
}

}  // namespace steklov
