#include "reader/surfaces/surface.h"

#include <steklov/error.h>

#include "steklov/base/text.h"

namespace steklov {
namespace {

using Polygon = std::vector<unsigned>;

/// The corner whose triangle lies inside the polygon and has the shortest base. Every simple polygon has two
/// such ears (Meisters, Amer. Math. Monthly 82, 1975).
std::size_t best_ear(const Polygon& polygon, const std::vector<Eigen::Vector3d>& points,
                     const Eigen::Vector3d& normal) {
  const auto turn = [&](unsigned a, unsigned b, unsigned c) {
    constexpr double straight = 1e-6;  // files have single precision
    const Eigen::Vector3d u = points[b] - points[a];
    const Eigen::Vector3d v = points[c] - points[a];
    const double area = normal.dot(u.cross(v));
    return std::abs(area) < straight * u.norm() * v.norm() ? 0 : area;
  };
  std::vector<std::pair<double, std::size_t>> by_base;
  const auto at = [&](std::size_t i) { return polygon[i % polygon.size()]; };
  for (std::size_t i = 1; i <= polygon.size(); ++i) {
    if (turn(at(i - 1), at(i), at(i + 1)) > 0) {
      by_base.emplace_back((points[at(i + 1)] - points[at(i - 1)]).norm(), i);
    }
  }
  std::sort(by_base.begin(), by_base.end());
  for (const auto& candidate : by_base) {
    const std::array ear{at(candidate.second - 1), at(candidate.second), at(candidate.second + 1)};
    const auto is_inside = [&](unsigned other) {
      return std::none_of(ear.begin(), ear.end(),
                          [&](unsigned own) { return points[own] == points[other]; }) &&
             std::min({turn(ear[0], ear[1], other), turn(ear[1], ear[2], other),
                       turn(ear[2], ear[0], other)}) >= 0;
    };
    if (std::none_of(polygon.begin(), polygon.end(), is_inside)) {
      return candidate.second % polygon.size();
    }
  }
  return 0;  // it has no area, or crosses itself; the checks of the whole surface will tell
}

}  // namespace

void Surface::start_groups(const std::vector<std::string>& names) {
  Groups own;
  for (const std::string& name : names) {
    if (!name.empty()) {
      own.insert({name});
    }
  }
  const auto is_same = [&](const Groups& other) { return !(own < other) && !(other < own); };
  label_ = std::find_if(groups.begin(), groups.end(), is_same) - groups.begin();
  if (label_ == groups.size()) {
    groups.push_back(std::move(own));
  }
}

void Surface::add_face(const std::vector<long>& corners) {
  ++n_faces_;
  if (corners.size() < 3) {
    throw InputError(text("face ", n_faces_, " has fewer than three corners"));
  }
  Polygon polygon;
  for (const long corner : corners) {
    if (corner < 0 || corner >= static_cast<long>(points.size())) {
      throw InputError(
          text("face ", n_faces_, " has a corner that is not among the ", points.size(), " vertices"));
    }
    polygon.push_back(corner);
  }
  const Eigen::Vector3d first = points[polygon[0]];
  Eigen::Vector3d area = Eigen::Vector3d::Zero();
  for (std::size_t i = 2; i < polygon.size(); ++i) {
    area += (points[polygon[i - 1]] - first).cross(points[polygon[i]] - first) / 2;
  }
  for (std::size_t i = 1; polygon.size() > 3 && i < polygon.size(); ++i) {
    warp += std::abs(area.dot(points[polygon[i]] - first)) / static_cast<double>(3 * polygon.size());
  }
  while (polygon.size() > 2) {
    const std::size_t count = polygon.size();
    const std::size_t ear = count == 3 ? 1 : best_ear(polygon, points, area.normalized());
    triangles.push_back(
        {{polygon[(ear + count - 1) % count], polygon[ear], polygon[(ear + 1) % count]}, n_faces_, label_});
    polygon.erase(polygon.begin() + static_cast<long>(ear));
  }
}

Eigen::Vector3d Surface::normal(const Triangle& triangle) const {
  return (corner(triangle, 1) - corner(triangle, 0)).cross(corner(triangle, 2) - corner(triangle, 0)) / 2;
}

std::optional<double> Surface::piercing(const Triangle& triangle, const Eigen::Vector3d& start,
                                        const Eigen::Vector3d& step) const {
  Eigen::Matrix3d frame;
  frame << corner(triangle, 1) - corner(triangle, 0), corner(triangle, 2) - corner(triangle, 0), -step;
  constexpr double rounding = 1e-12;
  if (std::abs(frame.determinant()) <= std::sqrt(rounding) * frame.colwise().norm().prod()) {
    return std::nullopt;
  }
  const Eigen::Vector3d x = frame.inverse() * (start - corner(triangle, 0));
  return std::min({x[0], x[1], 1 - x[0] - x[1]}) >= -rounding ? std::optional(x[2]) : std::nullopt;
}

Eigen::AlignedBox3d Surface::box_of(const Triangle& triangle) const {
  return Eigen::AlignedBox3d(corner(triangle, 0)).extend(corner(triangle, 1)).extend(corner(triangle, 2));
}

Eigen::AlignedBox3d Surface::box() const {
  Eigen::AlignedBox3d all;
  for (const Triangle& triangle : triangles) {
    all.extend(box_of(triangle));
  }
  return all;
}

double Surface::area() const {
  double sum = 0;
  for (const Triangle& triangle : triangles) {
    sum += normal(triangle).norm();
  }
  return sum;
}

double Surface::rounding() const {
  const Eigen::AlignedBox3d all = box();
  const double largest = all.min().cwiseAbs().cwiseMax(all.max().cwiseAbs()).maxCoeff();
  constexpr double single_precision = std::numeric_limits<float>::epsilon();
  double step = single_precision * largest;
  // Blender writes six decimals, and OpenSCAD six digits.
  const auto sixth_decimal = [](double /*x*/) { return 1e-6; };
  const auto sixth_digit = [](double x) { return std::pow(10, std::floor(std::log10(std::abs(x))) - 5); };
  for (double (*const last_place)(double) : {+sixth_decimal, +sixth_digit}) {
    const auto is_rounded = [&](double x) {
      return x == 0 || std::abs(std::remainder(x, last_place(x))) <= single_precision * std::abs(x);
    };
    if (std::all_of(points.begin(), points.end(), [&](const Eigen::Vector3d& point) {
          return std::all_of(point.begin(), point.end(), is_rounded);
        })) {
      step = std::max(step, last_place(largest));
    }
  }
  // The lower limit allows for a few operations in single precision. The upper one is for round coordinates,
  // which only seem rounded.
  const double diameter = all.diagonal().norm();
  return std::clamp(2 * step, 1e-6 * diameter, 1e-4 * diameter);
}

}  // namespace steklov
