#pragma once

#include <Eigen/Geometry>
#include <numeric>
#include <unsupported/Eigen/BVH>

namespace steklov {

/// A hierarchy of bounding boxes.
class BoxTree {
 public:
  explicit BoxTree(std::vector<Eigen::AlignedBox3d> boxes) : boxes_(std::move(boxes)) {
    std::vector<std::size_t> places(boxes_.size());
    std::iota(places.begin(), places.end(), 0);
    tree_.init(places.begin(), places.end(), boxes_.begin(), boxes_.end());
  }

  const Eigen::AlignedBox3d& operator[](std::size_t place) const { return boxes_[place]; }

  /// The places of the boxes that pass a test. A box around one that passes must pass too.
  template <typename Test>
  std::vector<std::size_t> find(const Test& passes) const {
    // NOLINTBEGIN(readability-identifier-naming)
    struct Collector {
      bool intersectVolume(const Eigen::AlignedBox3d& box) const { return test(box); }
      bool intersectObject(std::size_t place) {
        if (test(boxes[place])) {
          found.push_back(place);
        }
        return false;
      }

      const Test& test;
      const std::vector<Eigen::AlignedBox3d>& boxes;
      std::vector<std::size_t> found;
    } collector{passes, boxes_, {}};
    // NOLINTEND(readability-identifier-naming)
    Eigen::BVIntersect(tree_, collector);
    return std::move(collector.found);
  }

 private:
  std::vector<Eigen::AlignedBox3d> boxes_;
  Eigen::KdBVH<double, 3, std::size_t> tree_;
};

}  // namespace steklov
