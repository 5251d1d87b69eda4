#include "steklov/meshing/plane/arc.h"

#include <steklov/error.h>

#include <boost/math/tools/toms748_solve.hpp>

#include "steklov/base/text.h"

namespace steklov {
namespace {

/// How a path runs between two parameters.
struct Course {
  /// The sum of the changes of direction, whatever their sign.
  double turn = 0;
  bool is_straight = true;
};

Course course_of(const Path& path, double from, double to) {
  constexpr int steps = 24;
  std::array<Complex, steps + 1> points;
  for (int i = 0; i <= steps; ++i) {
    // The samples lie closer towards the ends, to catch the tangents there.
    const double t = i == steps ? to : from + (to - from) * (1 - std::cos(M_PI * i / steps)) / 2;
    points[i] = path(t);
    if (!(std::norm(points[i]) < 1e100)) {
      throw InputError(text("it is not finite at t = ", t));
    }
  }
  const Complex chord = points.back() - points.front();
  const double rounding = 1e-15 * (std::abs(points.front()) + std::abs(points.back()));
  Course course;
  Complex heading = 0;
  for (int i = 1; i <= steps; ++i) {
    const Complex step = points[i] - points[i - 1];
    if (std::abs(step) > 1e3 * rounding) {
      course.turn += heading == 0.0 ? 0 : std::abs(std::arg(step / heading));
      heading = step;
    }
    course.is_straight &=
        std::abs(((points[i] - points[0]) * std::conj(chord)).imag()) <= rounding * std::abs(chord);
  }
  return course;
}

}  // namespace

Arc::Arc(std::shared_ptr<const Path> path, double from, double to)
    : start_((*path)(from)), end_((*path)(to)), path_(std::move(path)), from_(from), to_(to) {}

std::pair<double, double> Arc::locate(double fraction) const {
  const Complex origin = (*path_)(from_);
  const Complex scale = 1.0 / ((*path_)(to_)-origin);
  const auto over_chord = [&](double share) {
    return ((*path_)(from_ + share * (to_ - from_)) - origin) * scale;
  };
  std::uintmax_t steps = 60;
  // The line through two points that are this close is the curve, to rounding.
  const auto [low, high] = boost::math::tools::toms748_solve(
      [&](double share) { return over_chord(share).real() - fraction; }, 0.0, 1.0, -fraction, 1 - fraction,
      [&](double a, double b) { return b - a <= 1e-9 * std::min(b, 1 - a) + 1e-15; }, steps);
  const Complex before = over_chord(low);
  const Complex step = over_chord(high) - before;
  const double share = step.real() > 0 ? std::clamp((fraction - before.real()) / step.real(), 0.0, 1.0) : 0;
  return {from_ + (low + share * (high - low)) * (to_ - from_), before.imag() + share * step.imag()};
}

Complex Arc::at(double fraction) const {
  const double height = path_ && fraction > 0 && fraction < 1 ? locate(fraction).second : 0;
  return start_ + (end_ - start_) * Complex(fraction, height);
}

Complex Arc::direction_from(bool from_end) const {
  constexpr double step = 1e-8;  // balances the curvature against rounding
  const double height = path_ ? locate(from_end ? 1 - step : step).second : 0;
  const Complex direction = (end_ - start_) * Complex(from_end ? -step : step, height);
  return direction / std::abs(direction);
}

std::pair<Arc, Arc> Arc::split(double fraction) const {
  std::pair halves(*this, *this);
  halves.first.end_ = halves.second.start_ = at(fraction);
  if (path_) {
    halves.first.to_ = halves.second.from_ = locate(fraction).first;
  }
  return halves;
}

Arc Arc::followed_by(const Arc& next) const {
  const auto path = std::make_shared<const Path>([first = *this, next](double t) {
    return t < 0 ? first.at(1 + t / first.length()) : next.at(t / next.length());
  });
  return Arc(path, -length(), next.length()).between(start_, next.end_);
}

Arc Arc::reversed() const {
  Arc arc = between(end_, start_);
  std::swap(arc.from_, arc.to_);
  return arc;
}

Arc Arc::between(Complex start, Complex end) const {
  Arc arc = *this;
  arc.start_ = start;
  arc.end_ = end;
  return arc;
}

std::vector<Arc> arcs_along(const std::shared_ptr<const Path>& path, double from, double to, double most_turn,
                            const std::function<bool(double, double)>& is_plain) {
  constexpr std::size_t most_arcs = 5000;
  std::vector<Arc> arcs;
  for (std::vector<std::pair<double, double>> open{{from, to}}; !open.empty();) {
    const auto [start, end] = open.back();
    open.pop_back();
    const Course course = course_of(*path, start, end);
    if (course.turn <= most_turn && (!is_plain || is_plain(start, end))) {
      const Arc arc(path, start, end);
      if (arc.length() > 0) {
        arcs.push_back(course.is_straight ? Arc(arc.start(), arc.end()) : arc);
      }
    } else if (std::abs(end - start) < 1e-7 * std::abs(to - from) || arcs.size() > most_arcs) {
      throw InputError(
          text("it is not smooth near t = ", start, "; at a corner, begin a new piece of an outline"));
    } else {
      open.emplace_back((start + end) / 2, end);
      open.emplace_back(start, (start + end) / 2);
    }
  }
  return arcs;
}

}  // namespace steklov
