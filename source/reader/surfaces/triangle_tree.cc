#include "reader/surfaces/triangle_tree.h"

namespace steklov {
namespace {

std::vector<Eigen::AlignedBox3d> padded_boxes(const Surface& surface, double padding) {
  std::vector<Eigen::AlignedBox3d> boxes;
  for (const Surface::Triangle& triangle : surface.triangles) {
    const Eigen::AlignedBox3d box = surface.box_of(triangle);
    boxes.emplace_back(box.min().array() - padding, box.max().array() + padding);
  }
  return boxes;
}

}  // namespace

TriangleTree::TriangleTree(const Surface& surface)
    : surface_(surface),
      diameter_(surface.box().diagonal().norm()),
      boxes_(padded_boxes(surface, 1e-9 * diameter_)) {}

std::vector<std::size_t> TriangleTree::near(const Eigen::Vector3d& start, const Eigen::Vector3d& step) const {
  const Eigen::Array3d inverse = step.array().inverse();
  return boxes_.find([&](const Eigen::AlignedBox3d& box) {
    const Eigen::Array3d low = (box.min() - start).array() * inverse;
    const Eigen::Array3d high = (box.max() - start).array() * inverse;
    return std::max(low.min(high).maxCoeff(), 0.0) <= std::min(low.max(high).minCoeff(), 1.0);
  });
}

std::vector<std::size_t> TriangleTree::crossed_from(const Eigen::Vector3d& point) const {
  const Eigen::Vector3d step = diameter_ * Eigen::Vector3d(M_SQRT2, M_PI, M_E);
  std::vector<std::size_t> crossed;
  for (const std::size_t place : near(point, step)) {
    if (surface_.piercing(surface_.triangles[place], point, step) > 0) {
      crossed.push_back(place);
    }
  }
  return crossed;
}

std::array<Eigen::Vector3d, 2> TriangleTree::points_beside(std::size_t triangle) const {
  const Surface::Triangle& own = surface_.triangles[triangle];
  const Eigen::Vector3d centre = surface_.centre(own);
  const Eigen::Vector3d normal = surface_.normal(own);
  const auto beside = [&](const Eigen::Vector3d& step) -> Eigen::Vector3d {
    double free_share = 1;
    for (const std::size_t other : near(centre, step)) {
      if (const auto t = surface_.piercing(surface_.triangles[other], centre, step);
          other != triangle && t > 0) {
        free_share = std::min(free_share, t.value_or(1));
      }
    }
    return centre + free_share / 2 * step;
  };
  const Eigen::Vector3d step = normal / std::sqrt(normal.norm()) / 10;  // short, to stay near the surface
  return {beside(step), beside(-step)};
}

}  // namespace steklov
