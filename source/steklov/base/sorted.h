#pragma once

#include <algorithm>
#include <vector>

// Sets of indices, as ascending lists.
namespace steklov {

inline std::vector<unsigned> sorted_set(std::vector<unsigned> items) {
  std::sort(items.begin(), items.end());
  items.erase(std::unique(items.begin(), items.end()), items.end());
  items.shrink_to_fit();
  return items;
}

/// Where the item stands, or would stand.
inline unsigned place_in(const std::vector<unsigned>& sorted, unsigned item) {
  return std::lower_bound(sorted.begin(), sorted.end(), item) - sorted.begin();
}

}  // namespace steklov
