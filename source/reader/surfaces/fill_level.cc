#include "reader/surfaces/fill_level.h"

#include "reader/surfaces/edges.h"
#include "reader/surfaces/flat_faces.h"
#include "reader/surfaces/seams.h"

namespace steklov {

void cut_off_above(double level, double rounding, Surface& surface) {
  for (Eigen::Vector3d& point : surface.points) {
    if (std::abs(point[2] - level) <= rounding) {
      point[2] = level;
    }
  }
  const auto height = [&](unsigned point) { return surface.points[point][2] - level; };
  Edges edges(surface);
  for (const Edge& edge : edges.all()) {
    if (height(edge.first) * height(edge.second) < 0) {
      const double share = height(edge.first) / (height(edge.first) - height(edge.second));
      const Eigen::Vector3d point =
          (1 - share) * surface.points[edge.first] + share * surface.points[edge.second];
      surface.points.emplace_back(point[0], point[1], level);
      edges.split(edge, surface.points.size() - 1);
    }
  }
  const auto is_dry = [&](const Surface::Triangle& triangle) {
    return std::all_of(triangle.corners.begin(), triangle.corners.end(),
                       [&](unsigned corner) { return height(corner) >= 0; });
  };
  surface.triangles.erase(std::remove_if(surface.triangles.begin(), surface.triangles.end(), is_dry),
                          surface.triangles.end());
  collapse_short_edges(rounding, surface);
  flip_flat_edges(rounding, surface);
}

}  // namespace steklov
