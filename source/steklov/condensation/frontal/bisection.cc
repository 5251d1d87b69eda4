#include "steklov/condensation/frontal/bisection.h"

#include <metis.h>

#include <algorithm>
#include <mutex>
#include <numeric>

#include "steklov/base/tasks.h"

namespace steklov {
namespace {

struct Item {
  Point center;
  unsigned cell;
};
using Iterator = std::vector<Item>::iterator;

class Bisector {
 public:
  Bisector(const CoarseCells& cells, unsigned dimension)
      : cells_(cells), dimension_(dimension), owner_(cells.centers.size(), 0) {
    for (const Point& center : cells.centers) {
      items_.push_back({center, static_cast<unsigned>(items_.size())});
    }
    tree.merges.resize(items_.size() - 1);
    divide(items_.begin(), items_.end(), 0, 0);
    for (const Item& item : items_) {
      tree.order.push_back(item.cell);
    }
  }

  CellTree tree;

 private:
  static Iterator cut(Iterator first, Iterator last, const Point& direction) {
    const auto middle = first + (last - first) / 2;
    const auto height = [&](const Item& item) {
      return std::inner_product(direction.begin(), direction.end(), item.center.begin(), 0.0);
    };
    std::nth_element(first, middle, last,
                     [&](const Item& a, const Item& b) { return height(a) < height(b); });
    return middle;
  }

  /// A coordinate axis, slightly tilted so that the cells of a regular grid fall to one side in order.
  static Point axis(unsigned d) {
    Point direction{1e-6, 1e-6, 1e-6};
    direction[(d + 1) % 3] = 1e-3;
    direction[d] = 1;
    return direction;
  }

  Point longest_axis(Iterator first, Iterator last) const {
    Point extents{};
    for (unsigned d = 0; d < dimension_; ++d) {
      const auto [low, high] = std::minmax_element(
          first, last, [d](const Item& a, const Item& b) { return a.center[d] < b.center[d]; });
      extents[d] = high->center[d] - low->center[d];
    }
    return axis(std::max_element(extents.begin(), extents.end()) - extents.begin());
  }

  /// Among the axes and the diagonals of the coordinate planes, the direction that cuts the fewest faces.
  Point best_direction(Iterator first, Iterator last) {
    std::vector<Point> candidates{longest_axis(first, last)};
    for (unsigned d = 0; d < dimension_; ++d) {
      candidates.push_back(axis(d));
      for (unsigned e = 0; e < d; ++e) {
        for (const double sign : {-0.999, 0.999}) {
          candidates.push_back(axis(d));
          candidates.back()[e] = sign;
        }
      }
    }
    std::vector<std::size_t> faces;
    for (const Point& direction : candidates) {
      const auto middle = cut(first, last, direction);
      ++stamp_;
      std::for_each(first, middle, [&](const Item& item) { owner_[item.cell] = stamp_; });
      faces.push_back(std::accumulate(middle, last, std::size_t{0}, [&](std::size_t sum, const Item& item) {
        const auto& neighbours = cells_.neighbours[item.cell];
        return sum + std::count_if(neighbours.begin(), neighbours.end(),
                                   [&](int other) { return other >= 0 && owner_[other] == stamp_; });
      }));
    }
    return candidates[std::min_element(faces.begin(), faces.end()) - faces.begin()];
  }

  /// Lets METIS cut the cells in two through the fewest faces. Returns the first cell of the second half.
  Iterator cut_graph(Iterator first, Iterator last) {
    auto size = static_cast<idx_t>(last - first);
    const unsigned start = stamp_ + 1;
    std::for_each(first, last, [&](const Item& item) { owner_[item.cell] = ++stamp_; });
    std::vector<idx_t> rows{0};
    std::vector<idx_t> columns;
    std::for_each(first, last, [&](const Item& item) {
      for (const int other : cells_.neighbours[item.cell]) {
        if (other >= 0 && owner_[other] >= start) {
          columns.push_back(static_cast<idx_t>(owner_[other] - start));
        }
      }
      rows.push_back(static_cast<idx_t>(columns.size()));
    });
    std::array<idx_t, METIS_NOPTIONS> options{};
    METIS_SetDefaultOptions(options.data());
    options[METIS_OPTION_UFACTOR] = 150;  // in thousandths: how much larger than the mean a half may be
    options[METIS_OPTION_NCUTS] = 4 * size > static_cast<idx_t>(items_.size()) && !cells_.are_linear
                                      ? 3
                                      : 1;  // the top cuts decide the work
    std::vector<idx_t> sides(size);
    idx_t weights = 1;
    idx_t parts = 2;
    idx_t faces = 0;
    static std::mutex mutex;  // its random numbers have one state
    const std::lock_guard lock(mutex);
    if (METIS_PartGraphRecursive(&size, &weights, rows.data(), columns.data(), nullptr, nullptr, nullptr,
                                 &parts, nullptr, nullptr, options.data(), &faces,
                                 sides.data()) != METIS_OK) {
      throw std::runtime_error("METIS could not cut the mesh");
    }
    return std::stable_partition(first, last,
                                 [&](const Item& item) { return sides[owner_[item.cell] - start] == 0; });
  }

  /// A range of n cells owns the n − 1 merges from `merge` on.
  unsigned divide(Iterator first, Iterator last, unsigned merge, unsigned depth) {
    if (last - first == 1) {
      return CellTree::single_cell;
    }
    // Trying directions pays where each coarse cell stands for many fine ones.
    const bool is_careful = items_.size() <= 4096 || (cells_.are_irregular && !cells_.are_linear);
    // Below so many cells METIS takes longer than it saves. A small mesh has cells of a high degree.
    const long few = items_.size() <= 4096 ? 8 : cells_.are_linear ? 8192 : 48;
    const bool takes_graph = cells_.are_irregular && last - first > few;
    Iterator middle = takes_graph ? cut_graph(first, last) : first;
    if (middle == first || middle == last) {
      middle = cut(first, last, is_careful ? best_direction(first, last) : longest_axis(first, last));
    }
    CellTree::Merge& node = tree.merges[merge];
    node.split = middle - items_.begin();
    constexpr unsigned task_depth = 6;  // 64 tasks keep any machine's cores busy
    for_both_halves(!is_careful && !takes_graph && depth < task_depth, [&](int side) {
      if (side == 0) {
        node.left = divide(first, middle, merge + 1, depth + 1);
      } else {
        node.right = divide(middle, last, merge + (middle - first), depth + 1);
      }
    });
    return merge;
  }

  const CoarseCells& cells_;
  unsigned dimension_;
  std::vector<Item> items_;
  std::vector<unsigned> owner_;
  unsigned stamp_ = 0;
};

}  // namespace

CellTree bisect(const CoarseCells& cells, unsigned dimension) {
  return Bisector(cells, dimension).tree;
}

}  // namespace steklov
