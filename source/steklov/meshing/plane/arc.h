#pragma once

#include <steklov/types.h>

#include <memory>
#include <vector>

namespace steklov {

inline double cross(Complex a, Complex b) {
  return (std::conj(a) * b).imag();
}

/// A curve x(t) + i·y(t).
using Path = std::function<Complex(double)>;

/// A part of a path that turns so little that it is a graph over its chord. Its points are identified by
/// their place along the chord, so the speed of the path does not matter, and may even vanish or be infinite.
class Arc {
 public:
  Arc(Complex start, Complex end) : start_(start), end_(end) {}
  Arc(std::shared_ptr<const Path> path, double from, double to);

  Complex start() const { return start_; }
  Complex end() const { return end_; }
  double length() const { return std::abs(end_ - start_); }
  bool is_straight() const { return !path_; }
  /// The point above this fraction of the chord.
  Complex at(double fraction) const;
  double fraction_of(Complex point) const { return ((point - start_) / (end_ - start_)).real(); }
  /// The direction in which it leaves its start, or its end.
  Complex direction_from(bool from_end) const;

  std::pair<Arc, Arc> split(double fraction) const;
  /// This arc joined to the next, which goes on smoothly from its end.
  Arc followed_by(const Arc& next) const;
  Arc reversed() const;
  /// Moves the ends a little, to close a gap.
  Arc between(Complex start, Complex end) const;

 private:
  /// The parameter above a fraction of the chord, and the height there over the chord's length.
  std::pair<double, double> locate(double fraction) const;

  Complex start_;
  Complex end_;
  std::shared_ptr<const Path> path_;
  double from_ = 0;
  double to_ = 1;
};

/// Cuts a smooth path into arcs that turn by `most_turn` at most. Samples would not show a feature in a range
/// of t that `is_plain` denies. Throws InputError, with the value of t, where the path is not finite or not
/// smooth.
std::vector<Arc> arcs_along(const std::shared_ptr<const Path>& path, double from, double to, double most_turn,
                            const std::function<bool(double, double)>& is_plain = {});

}  // namespace steklov
