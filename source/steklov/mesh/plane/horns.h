#pragma once

#include <map>

#include "steklov/mesh/plane/drawing.h"

// Where an inclusion touches another line tangentially, the material between them ends in a *horn*. No number
// of well-shaped triangles fills it. So its two sides get their points face to face, and
// the slender cells between them stay: the solution varies no more quickly there than elsewhere.
namespace steklov {

/// The tangents of curves are known to about 1e-4 where they end like x^(3/2).
constexpr double cusp_angle = 3e-4;

class Horns {
 public:
  explicit Horns(const Drawing& drawing);

  bool is_empty() const { return horns_.empty(); }
  /// Splits lines until the two sides of each horn have their points face to face.
  void align(Drawing& drawing);
  /// These two are about the points of the last alignment.
  bool face_each_other(const Drawing::Line& a, const Drawing::Line& b) const;
  bool hold(const std::array<unsigned, 3>& triangle) const;
  bool is_tip(unsigned point) const;

 private:
  struct Horn {
    unsigned tip;
    /// Its direction, and the names of its two sides.
    Complex way;
    std::array<unsigned, 2> names;
    /// By point: the side 0 or 1. The tip is not among them.
    std::map<unsigned, unsigned> places{};
  };

  static void align(Horn& horn, Drawing& drawing);

  std::vector<Horn> horns_;
};

}  // namespace steklov
