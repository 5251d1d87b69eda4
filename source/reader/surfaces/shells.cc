#include "reader/surfaces/shells.h"

#include <steklov/error.h>

#include <numeric>

#include "steklov/base/text.h"

namespace steklov {
namespace {

using Triangle = Surface::Triangle;
/// The triangles at each edge.
using Edges = std::map<std::pair<unsigned, unsigned>, std::vector<std::size_t>>;

std::string place(const Eigen::Vector3d& point) {
  return describe({point[0], point[1], point[2]}, 3);
}

Edges edges_of(const Surface& surface) {
  Edges edges;
  for (std::size_t t = 0; t < surface.triangles.size(); ++t) {
    const auto& corners = surface.triangles[t].corners;
    for (std::size_t i = 0; i < 3; ++i) {
      edges[std::minmax(corners[i], corners[(i + 1) % 3])].push_back(t);
    }
  }
  return edges;
}

/// Each of these points gives way to an earlier one that is no farther than `max_distance`.
void weld(const std::set<unsigned>& points, double max_distance, Surface& surface) {
  // No row of points runs along this direction.
  const Eigen::Vector3d skew = Eigen::Vector3d(M_PI, M_E, M_SQRT2).normalized();
  std::multimap<double, unsigned> kept;
  std::vector<unsigned> twin(surface.points.size());
  std::iota(twin.begin(), twin.end(), 0);
  for (const unsigned point : points) {
    const double height = skew.dot(surface.points[point]);
    const auto end = kept.upper_bound(height + max_distance);
    const auto near = std::find_if(kept.lower_bound(height - max_distance), end, [&](const auto& other) {
      return (surface.points[other.second] - surface.points[point]).norm() <= max_distance;
    });
    twin[point] = (near != end ? near : kept.emplace(height, point))->second;
  }
  std::vector<Triangle> whole;
  for (Triangle triangle : surface.triangles) {
    auto& [a, b, c] = triangle.corners;
    triangle.corners = {twin[a], twin[b], twin[c]};
    if (a != b && b != c && c != a) {
      whole.push_back(triangle);
    }
  }
  surface.triangles = std::move(whole);
}

void close_seams(Surface& surface) {
  std::set<unsigned> points;
  for (const Triangle& triangle : surface.triangles) {
    points.insert(triangle.corners.begin(), triangle.corners.end());
  }
  const double diameter = surface.box().diagonal().norm();
  weld(points, 1e-12 * diameter, surface);
  points.clear();
  for (const auto& [ends, triangles] : edges_of(surface)) {
    if (triangles.size() == 1) {
      points.insert({ends.first, ends.second});
    }
  }
  weld(points, 1e-6 * diameter, surface);  // two patches may have rounded their common rim differently
}

void require_two_at_each_edge(const Surface& surface, const Edges& edges) {
  const auto open =
      std::count_if(edges.begin(), edges.end(), [](const auto& edge) { return edge.second.size() == 1; });
  for (const auto& [ends, triangles] : edges) {
    if (open > 0 ? triangles.size() == 1 : triangles.size() != 2) {
      const std::string edge =
          text("the edge from ", place(surface.points[ends.first]), " to ",
               place(surface.points[ends.second]), ", of face ", surface.triangles[triangles[0]].number);
      throw InputError(
          open > 0 ? text("the surface has a hole at ", edge, "; ", open, " edges in all have only one face")
                   : text(triangles.size(), " faces meet in ", edge,
                          "; remove faces that are given twice, and unite bodies that touch"));
    }
  }
}

void refuse_if_pierced(const Surface& surface, const Triangle& by_edges, const Triangle& triangle) {
  const auto is_shared = [&](std::size_t i) {
    return std::count(triangle.corners.begin(), triangle.corners.end(), by_edges.corners[i % 3]) > 0;
  };
  for (std::size_t i = 0; i < 3; ++i) {
    const Eigen::Vector3d start = surface.corner(by_edges, i);
    const Eigen::Vector3d step = surface.corner(by_edges, i + 1) - start;
    const auto t = is_shared(i) || is_shared(i + 1) ? std::nullopt : surface.piercing(triangle, start, step);
    if (t && std::abs(*t - 0.5) <= 0.5 + 1e-12) {
      throw InputError(text("the surface intersects itself at ", place(start + *t * step),
                            ", where the faces ", std::min(by_edges.number, triangle.number), " and ",
                            std::max(by_edges.number, triangle.number),
                            " meet; unite bodies that overlap or touch"));
    }
  }
}

/// Sweeps along the longest side of the box around all.
void require_no_crossing(const Surface& surface) {
  int axis = 0;
  surface.box().diagonal().maxCoeff(&axis);
  std::vector<std::pair<Eigen::AlignedBox3d, const Triangle*>> boxes;
  for (const Triangle& triangle : surface.triangles) {
    boxes.emplace_back(surface.box_of(triangle), &triangle);
  }
  std::stable_sort(boxes.begin(), boxes.end(),
                   [&](const auto& a, const auto& b) { return a.first.min()[axis] < b.first.min()[axis]; });
  for (auto a = boxes.begin(); a != boxes.end(); ++a) {
    for (auto b = a + 1; b != boxes.end() && b->first.min()[axis] <= a->first.max()[axis]; ++b) {
      if (a->first.intersects(b->first)) {
        refuse_if_pierced(surface, *a->second, *b->second);
        refuse_if_pierced(surface, *b->second, *a->second);
      }
    }
  }
}

std::vector<Shell> connected_components(const Surface& surface, const Edges& edges) {
  std::vector<Shell> shells;
  std::vector<bool> is_taken(surface.triangles.size());
  for (std::size_t seed = 0; seed < is_taken.size(); ++seed) {
    if (is_taken[seed]) {
      continue;
    }
    is_taken[seed] = true;
    std::vector<std::size_t>& own = shells.emplace_back(Shell{{seed}}).triangles;
    for (std::size_t next = 0; next < own.size(); ++next) {
      const auto& corners = surface.triangles[own[next]].corners;
      for (std::size_t i = 0; i < 3; ++i) {
        for (const std::size_t neighbour : edges.at(std::minmax(corners[i], corners[(i + 1) % 3]))) {
          if (!is_taken[neighbour]) {
            is_taken[neighbour] = true;
            own.push_back(neighbour);
          }
        }
      }
    }
    if (own.size() < 4) {
      throw InputError(text("face ", surface.triangles[seed].number, " at ",
                            place(surface.corner(surface.triangles[seed], 0)),
                            " and its double enclose no volume"));
    }
  }
  return shells;
}

/// A ray from inside crosses a shell an odd number of times.
bool encloses(const Surface& surface, const Shell& outer, const Shell& inner) {
  const Triangle& first = surface.triangles[inner.triangles[0]];
  const Eigen::Vector3d start =
      (surface.corner(first, 0) + surface.corner(first, 1) + surface.corner(first, 2)) / 3;
  const Eigen::Vector3d skew(M_SQRT2, M_PI, M_E);  // so that it meets no edge
  const auto is_crossed = [&](std::size_t t) {
    return surface.piercing(surface.triangles[t], start, skew) > 0;
  };
  return &outer != &inner &&
         std::count_if(outer.triangles.begin(), outer.triangles.end(), is_crossed) % 2 == 1;
}

void find_bodies(const Surface& surface, std::vector<Shell>& shells) {
  std::vector<std::vector<std::size_t>> around(shells.size());
  std::size_t n_bodies = 0;
  for (std::size_t inner = 0; inner < shells.size(); ++inner) {
    for (std::size_t outer = 0; outer < shells.size(); ++outer) {
      if (encloses(surface, shells[outer], shells[inner])) {
        around[inner].push_back(outer);
      }
    }
    shells[inner].is_cavity = around[inner].size() % 2 == 1;
    if (!shells[inner].is_cavity) {
      shells[inner].body = n_bodies++;
    }
  }
  for (std::size_t inner = 0; inner < shells.size(); ++inner) {
    for (const std::size_t outer : around[inner]) {
      if (shells[inner].is_cavity && around[outer].size() + 1 == around[inner].size()) {
        shells[inner].body = shells[outer].body;
      }
    }
  }
}

}  // namespace

std::vector<Shell> closed_shells(Surface& surface) {
  if (!surface.triangles.empty() && !(surface.box().diagonal().norm() < 1e50)) {
    throw InputError("it has a coordinate above 1e50");
  }
  close_seams(surface);
  if (surface.triangles.empty()) {
    throw InputError("it has no faces; a cloud of points must be made a surface first");
  }
  const Edges edges = edges_of(surface);
  require_two_at_each_edge(surface, edges);
  require_no_crossing(surface);
  std::vector<Shell> shells = connected_components(surface, edges);
  find_bodies(surface, shells);
  return shells;
}

}  // namespace steklov
