#pragma once

#include <steklov/matrix_types.h>

#include <numeric>
#include <vector>

namespace steklov {

/// Many short lists of indices, in one array.
class IndexLists {
 public:
  std::size_t size() const { return starts_.size() - 1; }
  IndexView operator[](std::size_t list) const {
    return {items_.data() + starts_[list], items_.data() + starts_[list + 1]};
  }

  /// Adds an item to the list that `close` will end.
  void add(unsigned item) { items_.push_back(item); }
  void close() { starts_.push_back(items_.size()); }

  /// For each of so many items, the lists that have it, in ascending order.
  IndexLists transposed(std::size_t n_items) const {
    IndexLists result;
    result.starts_.assign(n_items + 1, 0);
    for (const unsigned item : items_) {
      ++result.starts_[item + 1];
    }
    std::partial_sum(result.starts_.begin(), result.starts_.end(), result.starts_.begin());
    result.items_.resize(items_.size());
    std::vector<std::size_t> next = result.starts_;
    for (unsigned list = 0; list < size(); ++list) {
      for (const unsigned item : (*this)[list]) {
        result.items_[next[item]++] = list;
      }
    }
    return result;
  }

 private:
  std::vector<std::size_t> starts_{0};
  std::vector<unsigned> items_;
};

}  // namespace steklov
