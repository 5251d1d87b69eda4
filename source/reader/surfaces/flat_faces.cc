#include "reader/surfaces/flat_faces.h"

#include <boost/pending/disjoint_sets.hpp>

#include "reader/surfaces/edges.h"

namespace steklov {
namespace {

/// The two triangles at an edge from a to b. Their other corners are c and d.
class Hinge {
 public:
  Hinge(const Surface& surface, const Edge& edge, const Edges::Triangles& triangles)
      : first(surface.triangles[triangles[0]]),
        second(surface.triangles[triangles[1]]),
        c(corner_opposite(first, edge)),
        d(corner_opposite(second, edge)),
        to_b_(surface.points[edge.second] - surface.points[edge.first]),
        to_c_(surface.points[c] - surface.points[edge.first]),
        to_d_(surface.points[d] - surface.points[edge.first]) {}

  double volume() const { return std::abs(to_b_.cross(to_c_).dot(to_d_)) / 6; }
  const Surface::Triangle& larger() const { return height(to_c_) > height(to_d_) ? first : second; }
  bool has_no_area(double rounding) const { return std::min(height(to_c_), height(to_d_)) <= rounding; }

  bool is_flat(double rounding) const {
    const double largest_area =
        std::max({to_b_.cross(to_c_).norm(), to_b_.cross(to_d_).norm(), to_c_.cross(to_d_).norm(),
                  (to_c_ - to_b_).cross(to_d_ - to_b_).norm()}) /
        2;
    const bool is_folded = to_b_.cross(to_c_).dot(to_b_.cross(to_d_)) > 0;
    return first.label == second.label && !is_folded && 3 * volume() <= rounding * largest_area;
  }

  bool is_delaunay() const {
    constexpr double slack = 1e-3;  // a rectangle's diagonals are equally good, whatever the rounding says
    return angle_at(to_c_) + angle_at(to_d_) < M_PI + slack;
  }

  Surface::Triangle first;
  Surface::Triangle second;
  unsigned c;
  unsigned d;

 private:
  double height(const Eigen::Vector3d& corner) const { return to_b_.normalized().cross(corner).norm(); }
  double angle_at(const Eigen::Vector3d& corner) const {
    return std::atan2(to_b_.cross(corner).norm(), corner.dot(corner - to_b_));
  }

  Eigen::Vector3d to_b_;
  Eigen::Vector3d to_c_;
  Eigen::Vector3d to_d_;
};

/// Lawson's algorithm.
void make_delaunay(double rounding, Edges& edges, Surface& surface) {
  std::vector<Edge> pending = edges.all();
  // Rounding could make the flips go round for ever. A fan of n triangles needs at most n²/2.
  std::size_t flips_left = 1'000'000 + 10 * surface.triangles.size();
  while (!pending.empty() && flips_left > 0) {
    const Edge edge = pending.back();
    pending.pop_back();
    const Edges::Triangles triangles = edges.at(edge);
    if (triangles.size() != 2) {
      continue;
    }
    const Hinge hinge(surface, edge, triangles);
    if (hinge.is_delaunay() || !(hinge.has_no_area(rounding) || hinge.is_flat(rounding)) ||
        hinge.c == hinge.d || !edges.at(std::minmax(hinge.c, hinge.d)).empty()) {
      continue;
    }
    for (const std::size_t i : {0, 1}) {
      const unsigned end = i == 0 ? edge.first : edge.second;
      edges.replace(triangles[i], {{end, hinge.c, hinge.d}, hinge.larger().number, hinge.larger().label});
      pending.insert(pending.end(), {std::minmax(end, hinge.c), std::minmax(end, hinge.d)});
    }
    surface.moved_volume += hinge.volume();
    --flips_left;
  }
}

}  // namespace

void flip_flat_edges(double rounding, Surface& surface) {
  Edges edges(surface);
  make_delaunay(rounding, edges, surface);
}

void split_long_edges(double length, double rounding, Surface& surface) {
  Edges edges(surface);
  const auto length_of = [&](const Edge& edge) {
    return (surface.points[edge.first] - surface.points[edge.second]).norm();
  };
  for (;;) {
    std::vector<Edge> longest = edges.all();
    const auto is_longer = [&](const Edge& a, const Edge& b) { return length_of(a) > length_of(b); };
    longest.erase(std::remove_if(longest.begin(), longest.end(),
                                 [&](const Edge& edge) { return length_of(edge) <= length; }),
                  longest.end());
    if (longest.empty()) {
      return;
    }
    std::stable_sort(longest.begin(), longest.end(), is_longer);
    // The diagonals of flat faces wait for the creases, whose new points mostly shorten them.
    const auto is_crease = [&](const Edge& edge) {
      return edges.at(edge).size() != 2 || !Hinge(surface, edge, edges.at(edge)).is_flat(rounding);
    };
    if (std::any_of(longest.begin(), longest.end(), is_crease)) {
      longest.erase(std::stable_partition(longest.begin(), longest.end(), is_crease), longest.end());
    }
    for (const Edge& edge : longest) {
      const Eigen::Vector3d middle = (surface.points[edge.first] + surface.points[edge.second]) / 2;
      surface.points.push_back(middle);
      edges.split(edge, surface.points.size() - 1);
    }
    make_delaunay(rounding, edges, surface);
  }
}

std::vector<unsigned> flat_faces(double rounding, Surface& surface) {
  const Edges edges(surface);
  boost::disjoint_sets_with_storage<> faces(surface.triangles.size());
  for (const Edge& edge : edges.all()) {
    if (const Edges::Triangles& own = edges.at(edge);
        own.size() == 2 && Hinge(surface, edge, own).is_flat(rounding)) {
      faces.union_set(own[0], own[1]);
    }
  }
  std::vector<unsigned> numbers(surface.triangles.size());
  for (std::size_t place = 0; place < numbers.size(); ++place) {
    numbers[place] = faces.find_set(place);
  }
  return numbers;
}

}  // namespace steklov
