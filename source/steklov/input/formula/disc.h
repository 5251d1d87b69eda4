#pragma once

#include "steklov/input/formula/operations.h"

// Circular arithmetic. A formula is evaluated on discs of the complex plane around its arguments. If no disc
// on the way comes near a pole, a branch point or a switch, the formula is analytic there, and samples show
// all that it does.
namespace steklov {

/// All the values that a formula takes while its variables move in their discs.
struct Disc {
  static Disc constant(Complex value);
  static Disc variable(double center, double radius);

  /// The value at the centres.
  Complex center{};
  double radius = 0;
  /// The value at the centres with each angle that is near its cut taken from the other side. It differs if
  /// the cut is a jump.
  Complex across_cut{};
  /// The value is the same throughout.
  bool is_flat = false;
  /// Some function changes on a far smaller scale than its argument's disc.
  bool is_steep = false;
  /// A comparison, `abs`, `min` or the like may switch.
  bool may_switch = false;
  /// A hash of the branches that those switches have taken.
  std::size_t branch = 0;
};

Disc enclose(const Operation& operation, const Disc& a, const Disc& b, const Disc& c);

}  // namespace steklov
