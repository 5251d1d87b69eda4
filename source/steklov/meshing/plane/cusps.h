#pragma once

#include <map>

#include "steklov/meshing/plane/drawing.h"

// Where an inclusion touches another line tangentially, the material between them ends in a *cusp*. No number
// of well-shaped triangles fills it. So its two sides get their points face to face, and
// the slender cells between them stay: the solution varies no more quickly there than elsewhere.
namespace steklov {

/// The tangents of curves are known to about 1e-4 where they end like x^(3/2).
constexpr double cusp_angle = 3e-4;

class Cusps {
 public:
  explicit Cusps(const Drawing& drawing);

  bool is_empty() const { return cusps_.empty(); }
  /// Splits lines until the two sides of each cusp have their points face to face.
  void align(Drawing& drawing);
  /// These three queries refer to the points of the last alignment.
  bool face_each_other(const Drawing::Line& a, const Drawing::Line& b) const;
  bool hold(const std::array<unsigned, 3>& triangle) const;
  bool is_tip(unsigned point) const;

 private:
  struct Cusp {
    unsigned tip;
    /// The cusp's direction, and the names of its two sides.
    Complex way;
    std::array<unsigned, 2> names;
    /// The side, 0 or 1, on which each point lies. The tip is not among them.
    std::map<unsigned, unsigned> places{};
  };

  static void align(Cusp& cusp, Drawing& drawing);

  std::vector<Cusp> cusps_;
};

}  // namespace steklov
