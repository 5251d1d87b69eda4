#include "steklov/geometry/closed_curve.h"

#include <steklov/error.h>

#include "steklov/mesh/gmsh_model.h"
#include "steklov/text.h"

namespace steklov {
namespace {

constexpr double period = 2 * M_PI;

}  // namespace

ClosedCurve::ClosedCurve(Expression x, Expression y) : x_(std::move(x)), y_(std::move(y)) {
  constexpr int steps = 1000;
  for (int i = 0; i < steps; ++i) {
    length_ += std::abs((*this)(period * (i + 1) / steps) - (*this)(period * i / steps));
  }
  const Complex gap = Complex(x_({period}), y_({period})) - (*this)(0);
  if (!(length_ > 0 && std::isfinite(length_) && std::abs(gap) < 1e-10 * length_)) {
    throw InputError("the curve must be finite, and return to its start as t goes from 0 to 2 pi");
  }
  constexpr int first_pieces = 8;
  for (int i = 0; i < first_pieces; ++i) {
    sample(period * i / first_pieces, period * (i + 1) / first_pieces, 0);
  }
  if (const auto crossing = find_crossing(polygon())) {
    throw InputError(text("the curve crosses itself, near t = ", parameters_[crossing->first - 1],
                          " and t = ", parameters_[crossing->second - 1]));
  }
}

Complex ClosedCurve::operator()(double t) const {
  const Arguments arguments{t - period * std::floor(t / period)};
  return {x_(arguments), y_(arguments)};
}

Complex ClosedCurve::velocity(double t) const {
  constexpr double step = 1e-6;
  return ((*this)(t + step) - (*this)(t - step)) / (2 * step);
}

void ClosedCurve::sample(double from, double to, int depth) {
  // A piece is fine if the curve runs along its chord all the way, at a speed that changes little.
  const Complex chord = (*this)(to) - (*this)(from);
  bool is_fine = std::abs(chord) < length_ / 10;
  for (const double fraction : {0.0, 0.13, 0.29, 0.5, 0.68, 0.85, 1.0}) {
    const Complex ratio = velocity(from + fraction * (to - from)) * (to - from) / chord;
    is_fine = is_fine && std::abs(std::arg(ratio)) < 0.3 && std::abs(std::log(std::abs(ratio))) < 0.5;
  }
  if (is_fine) {
    parameters_.push_back(from);
    points_.push_back((*this)(from));
    return;
  }
  if (depth == 14 || parameters_.size() > 4000) {
    throw InputError(
        text("the curve is not smooth, or stands still, near t = ", from, "; for corners use a polygon"));
  }
  sample(from, (from + to) / 2, depth + 1);
  sample((from + to) / 2, to, depth + 1);
}

double ClosedCurve::parameter_of(Complex point) const {
  double t = 0;
  double least = std::numeric_limits<double>::infinity();
  for (std::size_t i = 0; i < points_.size(); ++i) {
    const bool is_last = i + 1 == points_.size();
    const Complex side = points_[is_last ? 0 : i + 1] - points_[i];
    const double fraction = std::clamp(((point - points_[i]) / side).real(), 0.0, 1.0);
    const double distance = std::norm(points_[i] + fraction * side - point);
    if (distance < least) {
      least = distance;
      t = parameters_[i] + fraction * ((is_last ? period : parameters_[i + 1]) - parameters_[i]);
    }
  }
  for (int step = 0; step < 30; ++step) {
    const double gauss_newton = ((point - (*this)(t)) / velocity(t)).real();
    t += gauss_newton;
    if (std::abs(gauss_newton) < 1e-14) {
      break;
    }
  }
  return t - period * std::floor(t / period);
}

std::vector<Point> ClosedCurve::polygon() const {
  std::vector<Point> vertices;
  vertices.reserve(points_.size());
  for (const Complex point : points_) {
    vertices.push_back({point.real(), point.imag()});
  }
  return vertices;
}

}  // namespace steklov
