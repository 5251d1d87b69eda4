#include "steklov/meshing/checks/connectivity.h"

#include <steklov/error.h>

#include <Eigen/LU>
#include <algorithm>
#include <boost/pending/disjoint_sets.hpp>
#include <optional>

namespace steklov {
namespace {

using Partition = boost::disjoint_sets_with_storage<>;
constexpr std::size_t most_corners = 8;

/// The volume of the edges at a corner, over the product of their lengths.
double corner_sine(const RawMesh& mesh, const RawElement& cell, unsigned corner) {
  const auto point = [&](unsigned i) { return Eigen::Vector3d(mesh.points[cell.node(i)].data()); };
  Eigen::Matrix3d edges = Eigen::Matrix3d::Identity();
  Eigen::Index column = 0;
  for (const unsigned other : cell.block->neighbours_of_corner(corner)) {
    edges.col(column++) = (point(other) - point(corner)).normalized();
  }
  return edges.determinant();
}

/// Throws unless all corners agree on the orientation.
bool has_negative_orientation(const RawMesh& mesh, const RawElement& cell) {
  constexpr double flat = 1e-10;  // an angle that the rounding of coordinates could have made
  const bool is_negative = corner_sine(mesh, cell, 0) < 0;
  for (unsigned corner = 0; corner < cell.block->corners; ++corner) {
    const double sine = corner_sine(mesh, cell, corner) * (is_negative ? -1 : 1);
    if (!(sine > flat)) {
      throw InputError(describe_element(mesh, cell) +
                       (sine < -flat ? " is tangled or not convex" : " is degenerate"));
    }
  }
  return is_negative;
}

/// Which way round a side goes, in terms that both its cells share.
bool runs_forward(std::vector<unsigned> side) {
  if (side.size() == 2) {
    return side[0] < side[1];
  }
  std::rotate(side.begin(), std::min_element(side.begin(), side.end()), side.end());
  return side[1] < side.back();
}

void join_fans(const std::vector<RawElement>& cells, const Side& one, const Side& other, Partition& fans) {
  for (const unsigned i : cells[one.cell].block->sides()[one.number]) {
    for (const unsigned j : cells[other.cell].block->sides()[other.number]) {
      if (cells[one.cell].node(i) == cells[other.cell].node(j)) {
        fans.union_set(most_corners * one.cell + i, most_corners * other.cell + j);
      }
    }
  }
}

}  // namespace

Connectivity::Connectivity(const RawMesh& mesh, const std::vector<RawElement>& cells) : fans(cells.size()) {
  // Two cells see their common side from opposite directions. Seeing it from the same one, they overlap.
  ByPointSet<std::array<std::optional<Side>, 2>> sides;
  for (std::size_t c = 0; c < cells.size(); ++c) {
    is_negative.push_back(has_negative_orientation(mesh, cells[c]));
    for (unsigned number = 0; number < cells[c].block->sides().size(); ++number) {
      const std::vector<unsigned> corners = cells[c].corners(number);
      std::optional<Side>& seen = sides[point_set(corners)][runs_forward(corners) == is_negative[c] ? 1 : 0];
      if (seen) {
        throw InputError("the mesh is tangled: " + describe_element(mesh, cells[c]) + " overlaps " +
                         describe_element(mesh, cells[seen->cell]));
      }
      seen = Side{c, number};
    }
  }

  Partition parts(cells.size());
  Partition corner_fans(most_corners * cells.size());
  for (const auto& entry : sides) {
    const auto& [one, other] = entry.second;
    if (one && other) {
      parts.union_set(one->cell, other->cell);
      join_fans(cells, *one, *other, corner_fans);
    } else {
      boundary.push_back(one ? *one : *other);
    }
  }
  std::sort(boundary.begin(), boundary.end(), [](const Side& a, const Side& b) {
    return std::pair(a.cell, a.number) < std::pair(b.cell, b.number);
  });

  std::map<std::size_t, unsigned> part_numbers;
  for (std::size_t c = 0; c < cells.size(); ++c) {
    part.push_back(part_numbers.emplace(parts.find_set(c), part_numbers.size()).first->second);
    for (unsigned corner = 0; corner < cells[c].block->corners; ++corner) {
      fans[c][corner] = corner_fans.find_set(most_corners * c + corner);
    }
  }
  n_parts = part_numbers.size();
}

}  // namespace steklov
