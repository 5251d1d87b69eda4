#include "reader/surfaces/seams.h"

#include <numeric>

#include "reader/surfaces/edges.h"

namespace steklov {
namespace {

/// Points by their height along a direction in which no row of points runs.
class SortedPoints {
 public:
  explicit SortedPoints(const Surface& surface) : surface_(surface) {}

  void add(unsigned point) { points_.emplace(height(point), point); }

  /// The points within a distance of the segment from a to b, each after its share of the way.
  std::vector<std::pair<double, unsigned>> near(unsigned a, unsigned b, double distance) const {
    const Eigen::Vector3d step = surface_.points[b] - surface_.points[a];
    std::vector<std::pair<double, unsigned>> found;
    const auto end = points_.upper_bound(std::max(height(a), height(b)) + distance);
    for (auto entry = points_.lower_bound(std::min(height(a), height(b)) - distance); entry != end; ++entry) {
      const Eigen::Vector3d offset = surface_.points[entry->second] - surface_.points[a];
      const double share = a == b ? 0 : std::clamp(offset.dot(step) / step.squaredNorm(), 0.0, 1.0);
      if ((offset - share * step).norm() <= distance) {
        found.emplace_back(share, entry->second);
      }
    }
    std::sort(found.begin(), found.end());
    return found;
  }

 private:
  double height(unsigned point) const {
    return Eigen::Vector3d(M_PI, M_E, M_SQRT2).normalized().dot(surface_.points[point]);
  }

  const Surface& surface_;
  std::multimap<double, unsigned> points_;
};

/// Each of these points gives way to an earlier one that is no farther than `distance`.
void weld(const std::vector<unsigned>& points, double distance, Surface& surface) {
  SortedPoints kept(surface);
  std::vector<unsigned> twin(surface.points.size());
  std::iota(twin.begin(), twin.end(), 0);
  for (const unsigned point : points) {
    if (const auto near = kept.near(point, point, distance); !near.empty()) {
      twin[point] = near[0].second;
    } else {
      kept.add(point);
    }
  }
  std::vector<Surface::Triangle> whole;
  for (Surface::Triangle triangle : surface.triangles) {
    auto& [a, b, c] = triangle.corners;
    triangle.corners = {twin[a], twin[b], twin[c]};
    if (a != b && b != c && c != a) {
      whole.push_back(triangle);
    }
  }
  surface.triangles = std::move(whole);
}

std::vector<unsigned> ends_of(const std::vector<Edge>& edges) {
  std::set<unsigned> ends;
  for (const Edge& edge : edges) {
    ends.insert({edge.first, edge.second});
  }
  return {ends.begin(), ends.end()};
}

/// Splits each open edge at the points of other open edges that lie on it.
void close_t_junctions(double gap, Surface& surface) {
  Edges edges(surface);
  const std::vector<Edge> open = edges.open();
  SortedPoints rim(surface);
  for (const unsigned point : ends_of(open)) {
    rim.add(point);
  }
  for (const Edge& edge : open) {
    unsigned start = edge.first;
    for (const auto& [share, point] : rim.near(edge.first, edge.second, gap)) {
      const Edge rest = std::minmax(start, edge.second);
      if (share > 0 && share < 1 && point != edge.second && edges.at(rest).size() == 1 &&
          point != corner_opposite(surface.triangles[edges.at(rest)[0]], rest)) {
        edges.split(rest, point);
        start = point;
      }
    }
  }
}

}  // namespace

void collapse_short_edges(double length, Surface& surface) {
  std::vector<Edge> short_edges;
  for (const Surface::Triangle& triangle : surface.triangles) {
    for (std::size_t i = 0; i < 3; ++i) {
      if ((surface.corner(triangle, i) - surface.corner(triangle, i + 1)).norm() <= length) {
        short_edges.push_back(edge_of(triangle, i));
      }
    }
  }
  weld(ends_of(short_edges), length, surface);
}

void close_seams(double rounding, double gap, Surface& surface) {
  std::vector<unsigned> all(surface.points.size());
  std::iota(all.begin(), all.end(), 0);
  weld(all, 1e-12 * surface.box().diagonal().norm(), surface);
  collapse_short_edges(rounding, surface);
  if (const std::vector<Edge> open = Edges(surface).open(); !open.empty()) {
    weld(ends_of(open), gap, surface);
    close_t_junctions(gap, surface);
  }
}

}  // namespace steklov
