#include "steklov/meshing/plane/half_plane.h"

#include <algorithm>
#include <numeric>

#include "steklov/meshing/plane/contacts_of_lines.h"

namespace steklov {
namespace {

using Line = Drawing::Line;

void split_at_edge(const HalfPlane& half, double tolerance, Drawing& drawing) {
  const auto height = [&](Complex point) { return half.height(point); };
  for (std::size_t i = 0; i < drawing.lines.size(); ++i) {  // the rest of a line comes again at the end
    if (const Meetings meetings(drawing.lines[i].arc, height, tolerance); !meetings.crossings.empty()) {
      drawing.split(i, meetings.crossings[0]);
    }
  }
}

/// The points on the edge, in the direction that has the half plane on its left. Those that coincide are
/// joined.
std::vector<unsigned> points_on_edge(const HalfPlane& half, double tolerance, Drawing& drawing) {
  const auto along = [&](unsigned point) { return (drawing.points[point] / half.normal).imag(); };
  const auto find = [&] {
    std::vector<unsigned> found;
    for (unsigned point = 0; point < drawing.points.size(); ++point) {
      if (std::abs(half.height(drawing.points[point])) <= tolerance) {
        drawing.points[point] = half.normal * Complex(half.level, along(point));
        found.push_back(point);
      }
    }
    std::stable_sort(found.begin(), found.end(), [&](unsigned a, unsigned b) { return along(a) < along(b); });
    return found;
  };
  const std::vector<unsigned> all = find();
  std::vector<unsigned> targets(drawing.points.size());
  std::iota(targets.begin(), targets.end(), 0);
  for (std::size_t i = 1; i < all.size(); ++i) {
    targets[all[i]] = along(all[i]) - along(all[i - 1]) <= 2 * tolerance ? targets[all[i - 1]] : all[i];
  }
  drawing.join_points(targets);
  return find();
}

/// Takes what lies beside the edge past one of its points.
void pass(unsigned point, const HalfPlane& half, const Drawing& drawing, Drawing::Bank& beside) {
  double last_angle = -M_PI;
  for (const Line& line : drawing.lines) {
    if (line.from != point && line.to != point) {
      continue;
    }
    // A line that comes up to the edge has the way ahead on its left.
    const Drawing::Bank& ahead = line.to == point ? line.left : line.right;
    for (const std::vector<unsigned>* shapes : {&line.left.shapes, &line.right.shapes}) {
      for (const unsigned shape : *shapes) {
        const auto inside = std::find(beside.shapes.begin(), beside.shapes.end(), shape);
        if (inside == beside.shapes.end()) {
          beside.shapes.push_back(shape);
        } else {
          beside.shapes.erase(inside);
        }
      }
    }
    const double angle = -std::arg(-line.arc.direction_from(line.to == point) / half.normal);
    if (line.role == Drawing::Role::border && angle > last_angle) {
      last_angle = angle;
      beside.material = ahead.material;
    }
  }
}

}  // namespace

void cut_off(const HalfPlane& half, const std::string& name, unsigned part, Drawing& drawing) {
  const double tolerance = meeting * drawing.extent().first;
  split_at_edge(half, tolerance, drawing);
  const auto is_beyond = [&](const Line& line) {
    return std::min(half.height(line.arc.at(0.3)), half.height(line.arc.at(0.7))) >= -tolerance;
  };
  drawing.lines.erase(std::remove_if(drawing.lines.begin(), drawing.lines.end(), is_beyond),
                      drawing.lines.end());
  const std::vector<unsigned> points = points_on_edge(half, tolerance, drawing);
  std::vector<Line> sides;
  Drawing::Bank beside{{}, part};
  for (std::size_t i = 0; i + 1 < points.size(); ++i) {
    pass(points[i], half, drawing, beside);
    if (beside.material || !beside.shapes.empty()) {
      sides.push_back({Arc(drawing.points[points[i]], drawing.points[points[i + 1]]),
                       /*from=*/points[i], /*to=*/points[i + 1], /*left=*/beside, /*right=*/{},
                       /*name=*/static_cast<unsigned>(drawing.names.size()), Drawing::Role::border});
    }
  }
  drawing.names.push_back(name);
  drawing.lines.insert(drawing.lines.end(), sides.begin(), sides.end());
}

}  // namespace steklov
