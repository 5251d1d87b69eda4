#pragma once

#include "steklov/input/expression.h"

namespace steklov {

/// A smooth closed curve x(t) + i·y(t) for t from 0 to 2π, sampled closely enough to follow its turns.
class ClosedCurve {
 public:
  /// Throws InputError if the curve is not finite, closed, smooth and simple.
  ClosedCurve(Expression x, Expression y);

  Complex operator()(double t) const;
  /// The parameter of the nearest point, for a point on the curve or on a side of `polygon`.
  double parameter_of(Complex point) const;
  std::vector<Point> polygon() const;

 private:
  Complex velocity(double t) const;
  /// Appends samples for [from, to).
  void sample(double from, double to, int depth);

  Expression x_;
  Expression y_;
  double length_ = 0;
  std::vector<double> parameters_;
  std::vector<Complex> points_;
};

}  // namespace steklov
