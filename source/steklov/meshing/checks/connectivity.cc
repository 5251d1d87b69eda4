#include "steklov/meshing/checks/connectivity.h"

#include <steklov/error.h>
#include <tbb/parallel_sort.h>

#include <Eigen/LU>
#include <algorithm>
#include <boost/pending/disjoint_sets.hpp>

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

/// A side as one of its cells sees it.
struct SeenSide {
  /// The corners in ascending order, padded with the largest index.
  std::array<unsigned, 4> corners;
  /// Two cells see their common side from opposite directions. Seeing it from the same one, they overlap.
  bool is_from_behind;
  Side side;
};

SeenSide seen_side(const RawElement& cell, const Side& side, bool is_negative) {
  const std::vector<unsigned>& places = cell.block->sides()[side.number];
  SeenSide seen{{}, false, side};
  seen.corners.fill(std::numeric_limits<unsigned>::max());
  const auto end = std::transform(places.begin(), places.end(), seen.corners.begin(),
                                  [&](unsigned i) { return cell.node(i); });
  if (places.size() > 2) {
    std::rotate(seen.corners.begin(), std::min_element(seen.corners.begin(), end), end);
  }
  const bool runs_forward = seen.corners[places.size() > 2 ? 1 : 0] < end[-1];
  seen.is_from_behind = runs_forward == is_negative;
  std::sort(seen.corners.begin(), seen.corners.end());
  return seen;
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
  std::vector<SeenSide> sides;
  for (std::size_t c = 0; c < cells.size(); ++c) {
    is_negative.push_back(has_negative_orientation(mesh, cells[c]));
    for (unsigned number = 0; number < cells[c].block->sides().size(); ++number) {
      sides.push_back(seen_side(cells[c], {c, number}, is_negative[c]));
    }
  }
  tbb::parallel_sort(sides, [](const SeenSide& a, const SeenSide& b) {
    return std::tie(a.corners, a.is_from_behind, a.side.cell) <
           std::tie(b.corners, b.is_from_behind, b.side.cell);
  });

  Partition parts(cells.size());
  Partition corner_fans(most_corners * cells.size());
  for (std::size_t i = 0; i < sides.size(); ++i) {
    const Side& one = sides[i].side;
    if (i == 0 || sides[i - 1].corners != sides[i].corners) {
      if (i + 1 == sides.size() || sides[i + 1].corners != sides[i].corners) {
        boundary.push_back(one);
      }
      continue;
    }
    const Side& other = sides[i - 1].side;
    if (sides[i - 1].is_from_behind == sides[i].is_from_behind) {
      throw InputError("the mesh is tangled: " + describe_element(mesh, cells[one.cell]) + " overlaps " +
                       describe_element(mesh, cells[other.cell]));
    }
    parts.union_set(one.cell, other.cell);
    join_fans(cells, one, other, corner_fans);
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
