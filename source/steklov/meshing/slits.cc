#include "steklov/meshing/slits.h"

#include <algorithm>

#include "steklov/base/sorted.h"

namespace steklov {
namespace {

using Points = std::vector<unsigned>;

/// The sides of a simplex, or of a quadrilateral or hexahedron with its corners in deal.II's order, which its
/// sides inherit.
std::vector<Points> sides_of_cell(const Points& corners, unsigned dimension) {
  const bool is_simplex = corners.size() == dimension + 1;
  std::vector<Points> sides(is_simplex ? dimension + 1 : 2 * dimension);
  for (unsigned side = 0; side < sides.size(); ++side) {
    for (unsigned i = 0; i < corners.size(); ++i) {
      if (is_simplex ? i != side : (i >> (side / 2)) % 2 == side % 2) {
        sides[side].push_back(corners[i]);
      }
    }
  }
  return sides;
}

/// Adds a side with its edges and vertices.
void add_with_parts(const Points& corners, unsigned dimension, std::set<Points>& parts) {
  parts.insert(sorted_set(corners));
  for (const Points& side : dimension > 0 ? sides_of_cell(corners, dimension) : std::vector<Points>()) {
    add_with_parts(side, dimension - 1, parts);
  }
}

}  // namespace

Fans::Fans(const Cells& cells, unsigned dimension, const std::function<bool(const Points&)>& is_cut) {
  std::set<Points> of_slits;
  for (const Points& cell : cells) {
    for (const Points& side : sides_of_cell(cell, dimension)) {
      if (is_cut(side)) {
        add_with_parts(side, dimension - 1, of_slits);
      }
    }
  }
  std::map<Points, std::size_t> first_cell_at;
  std::vector<std::pair<std::size_t, std::size_t>> joined;
  for (std::size_t cell = 0; cell < cells.size(); ++cell) {
    for (const Points& side : sides_of_cell(cells[cell], dimension)) {
      if (std::none_of(side.begin(), side.end(),
                       [&](unsigned vertex) { return of_slits.count({vertex}) > 0; })) {
        continue;
      }
      const std::size_t other =
          is_cut(side) ? cell : first_cell_at.emplace(sorted_set(side), cell).first->second;
      std::set<Points> parts;
      add_with_parts(side, dimension - 1, parts);
      for (const Points& part : parts) {
        if (of_slits.count(part) > 0) {
          const std::size_t own = numbers_.try_emplace({part, cell}, numbers_.size()).first->second;
          joined.emplace_back(own, numbers_.at({part, other}));
        }
      }
    }
  }
  fans_ = boost::disjoint_sets_with_storage<>(numbers_.size());
  for (const auto& [one, other] : joined) {
    fans_.union_set(one, other);
  }
}

std::size_t Fans::fan_of(std::size_t cell, const Points& part) {
  return fans_.find_set(numbers_.at({part, cell}));
}

std::optional<std::size_t> Fans::at(std::size_t cell, unsigned vertex) {
  return numbers_.count({{vertex}, cell}) > 0 ? std::optional(fan_of(cell, {vertex})) : std::nullopt;
}

std::vector<Points> Fans::pinched_parts() {
  // A part is pinched if two of its fans would get the same copies of all its corners.
  std::map<std::vector<std::size_t>, std::size_t> fan_with_copies;
  std::map<std::size_t, std::set<Points>> by_size;
  for (const auto& entry : numbers_) {
    const auto& [part, cell] = entry.first;
    std::vector<std::size_t> copies;
    for (const unsigned vertex : part) {
      copies.push_back(fan_of(cell, {vertex}));
    }
    if (fan_with_copies.emplace(copies, fan_of(cell, part)).first->second != fan_of(cell, part)) {
      by_size[part.size()].insert(part);
    }
  }
  return by_size.empty()
             ? std::vector<Points>()
             : std::vector<Points>(by_size.begin()->second.begin(), by_size.begin()->second.end());
}

}  // namespace steklov
