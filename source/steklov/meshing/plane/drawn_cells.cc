#include "steklov/meshing/plane/drawn_cells.h"

#include <algorithm>
#include <boost/pending/disjoint_sets.hpp>
#include <map>

#include "steklov/meshing/plane/cusps.h"

namespace steklov {
namespace {

std::optional<unsigned> part_on_left(const Drawing& drawing, const Delaunay& delaunay, unsigned from,
                                     unsigned to) {
  const std::optional<std::size_t> index = delaunay.line_along(from, to);
  if (!index) {
    return std::nullopt;
  }
  const Drawing::Line& line = drawing.lines[*index];
  return (line.from == from ? line.left : line.right).part;
}

/// Corner i of triangle t has the number 3t + i. Those at one point are joined, unless the boundary parts
/// them.
boost::disjoint_sets_with_storage<> join_corners(const Drawing& drawing, const Delaunay& delaunay,
                                                 const std::vector<std::optional<unsigned>>& materials) {
  const std::vector<Delaunay::Triangle>& triangles = delaunay.triangles();
  boost::disjoint_sets_with_storage<> corners(3 * triangles.size());
  for (std::size_t corner = 0; corner < 3 * triangles.size(); ++corner) {
    const unsigned from = triangles[corner / 3][corner % 3];
    const unsigned to = triangles[corner / 3][(corner + 1) % 3];
    if (materials[corner / 3] && !part_on_left(drawing, delaunay, from, to)) {
      const std::size_t other = *delaunay.left_of(to, from);
      const auto place =
          std::find(triangles[other].begin(), triangles[other].end(), from) - triangles[other].begin();
      corners.union_set(corner, 3 * other + place);
    }
  }
  return corners;
}

void set_points(const std::vector<Complex>& points, RawMesh& mesh) {
  for (const Complex point : points) {
    mesh.points.push_back({point.real(), point.imag(), 0});
    mesh.point_numbers.push_back(static_cast<long>(mesh.points.size()));
  }
}

}  // namespace

RawMesh triangles_of(const Drawing& drawing, const Delaunay& delaunay) {
  RawMesh mesh;
  set_points(drawing.points, mesh);
  const std::vector<std::optional<unsigned>> materials = delaunay.materials(drawing);
  for (std::size_t t = 0; t < materials.size(); ++t) {
    if (!materials[t]) {
      continue;
    }
    const Delaunay::Triangle& triangle = delaunay.triangles()[t];
    mesh.add_element(2, {triangle.begin(), triangle.end()}, *materials[t], t + 1);
    for (unsigned i = 0; i < 3; ++i) {
      const unsigned next = triangle[(i + 1) % 3];
      if (const auto part = part_on_left(drawing, delaunay, triangle[i], next)) {
        mesh.add_element(1, {triangle[i], next}, *part, t + 1);
      }
    }
  }
  return mesh;
}

RawMesh quadrilaterals_of(const Drawing& drawing, const Delaunay& delaunay, std::vector<Arc>& arcs) {
  RawMesh mesh;
  std::vector<Complex> points;
  const std::vector<std::optional<unsigned>> materials = delaunay.materials(drawing);
  const Cusps cusps(drawing);
  auto corners = join_corners(drawing, delaunay, materials);
  // A point is identified by the corners at the ends of its side, or twice by its own.
  std::map<std::pair<std::size_t, std::size_t>, unsigned> numbers;
  const auto number_of = [&](std::size_t first, std::size_t second, Complex point) {
    const auto [entry, is_new] =
        numbers.emplace(std::minmax({corners.find_set(first), corners.find_set(second)}), points.size());
    if (is_new) {
      points.push_back(point);
    }
    return entry->second;
  };
  for (std::size_t t = 0; t < materials.size(); ++t) {
    if (!materials[t]) {
      continue;
    }
    const Delaunay::Triangle& triangle = delaunay.triangles()[t];
    std::array<unsigned, 3> tips{};
    std::array<unsigned, 3> middles{};
    for (unsigned i = 0; i < 3; ++i) {
      tips[i] = number_of(3 * t + i, 3 * t + i, drawing.points[triangle[i]]);
    }
    Complex center = 0;
    for (unsigned i = 0; i < 3; ++i) {
      const unsigned next = (i + 1) % 3;
      const auto line = delaunay.line_along(triangle[i], triangle[next]);
      const Arc side = line ? drawing.lines[*line].arc : Arc(points[tips[i]], points[tips[next]]);
      const auto [first, second] = side.split(0.5);
      // At the tip of a cusp the straight cells are convex only if the sides' middles stay on their chords
      // for now.
      const bool waits = cusps.is_tip(triangle[i]) || cusps.is_tip(triangle[next]);
      middles[i] =
          number_of(3 * t + i, 3 * t + next, waits ? (side.start() + side.end()) / 2.0 : first.end());
      if (!side.is_straight() && waits) {
        arcs.push_back(side);
      } else if (!side.is_straight()) {
        arcs.insert(arcs.end(), {first, second});
      }
      if (const auto part = part_on_left(drawing, delaunay, triangle[i], triangle[next])) {
        mesh.add_element(1, {tips[i], middles[i]}, *part, t + 1);
        mesh.add_element(1, {middles[i], tips[next]}, *part, t + 1);
      }
      center += (4.0 * points[middles[i]] - points[tips[i]]) / 9.0;  // the centre of the quadratic triangle
    }
    points.push_back(center);
    for (unsigned i = 0; i < 3; ++i) {
      mesh.add_element(2,
                       {tips[i], middles[i], static_cast<unsigned>(points.size() - 1), middles[(i + 2) % 3]},
                       *materials[t], 3 * t + i + 1);
    }
  }
  set_points(points, mesh);
  return mesh;
}

}  // namespace steklov
