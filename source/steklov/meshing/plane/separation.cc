#include "steklov/meshing/plane/separation.h"

#include <steklov/error.h>

#include <algorithm>
#include <numeric>

#include "steklov/base/text.h"
#include "steklov/meshing/plane/cusps.h"

namespace steklov {
namespace {

/// Lines that come closer than this share of the extent touch. The Delaunay triangulation works in 28-bit
/// integers.
constexpr double touching_gap = 1e-7;

/// Bounds on how far a line strays from its chord.
struct Hull {
  explicit Hull(const Arc& arc) {
    const Complex chord = arc.end() - arc.start();
    if (!arc.is_straight()) {
      angle = std::max(std::abs(std::arg(arc.direction_from(false) / chord)),
                       std::abs(std::arg(-arc.direction_from(true) / chord)));
      for (const double fraction : {0.2, 0.5, 0.8}) {
        const double height = std::abs(((arc.at(fraction) - arc.start()) / chord).imag());
        angle = std::max(angle, height / fraction / (1 - fraction));
      }
    }
    bulge = 0.35 * angle * arc.length();  // a parabola's is a quarter
    left = std::min(arc.start().real(), arc.end().real()) - bulge;
    right = std::max(arc.start().real(), arc.end().real()) + bulge;
  }

  double angle = 0;
  double bulge;
  double left;
  double right;
};

/// The distance of two chords, and a point of one that is that near the other.
std::pair<double, Complex> gap_between(const Arc& a, const Arc& b) {
  const auto side = [](const Arc& arc, Complex point) {
    return cross(arc.end() - arc.start(), point - arc.start());
  };
  std::pair<double, Complex> nearest{std::numeric_limits<double>::infinity(), 0};
  for (const auto& [arc, point] : {std::pair(&a, b.start()), {&a, b.end()}, {&b, a.start()}, {&b, a.end()}}) {
    const Complex foot =
        arc->start() + (arc->end() - arc->start()) * std::clamp(arc->fraction_of(point), 0.0, 1.0);
    if (std::abs(foot - point) < nearest.first) {
      nearest = std::pair(std::abs(foot - point), point);
    }
  }
  // Rounding decides the sides for two chords of one straight line, so the crossing must lie on both.
  if (side(a, b.start()) * side(a, b.end()) < 0 && side(b, a.start()) * side(b, a.end()) < 0) {
    const Complex point =
        b.start() + (b.end() - b.start()) * side(a, b.start()) / (side(a, b.start()) - side(a, b.end()));
    if (a.fraction_of(point) >= 0 && a.fraction_of(point) <= 1) {
      nearest = std::pair(0.0, point);
    }
  }
  return nearest;
}

/// Whether a pair of lines needs a closer look. Throws if that has shown them to meet.
bool are_too_close(const Drawing& drawing, const std::vector<Hull>& hulls, std::size_t i, std::size_t j,
                   double tiny) {
  const Drawing::Line& a = drawing.lines[i];
  const Drawing::Line& b = drawing.lines[j];
  const std::string& first = drawing.names[std::min(a.name, b.name)];
  const std::string& second = drawing.names[std::max(a.name, b.name)];
  const bool at_end_of_a = a.to == b.from || a.to == b.to;
  const bool at_end_of_b = b.to == a.from || b.to == a.to;
  if (at_end_of_a || a.from == b.from || a.from == b.to) {
    const Complex ratio = (a.arc.end() - a.arc.start()) / (b.arc.end() - b.arc.start());
    const bool is_doubled = std::minmax(a.from, a.to) == std::minmax(b.from, b.to);
    const double opening = is_doubled ? 0 : std::abs(std::arg(at_end_of_a == at_end_of_b ? ratio : -ratio));
    const double strays = hulls[i].angle + hulls[j].angle;
    const double cusp = strays > 0 ? cusp_angle : 1e-9;
    if (opening <= strays + cusp &&
        (strays == 0 || (!is_doubled && std::abs(std::arg(a.arc.direction_from(at_end_of_a) /
                                                          b.arc.direction_from(at_end_of_b))) < cusp))) {
      throw InputError(
          text(first, first == second ? " is not smooth: it turns back" : " and " + second + " form a cusp",
               " at ", describe(at_end_of_a ? a.arc.end() : a.arc.start())));
    }
    return opening <= strays;
  }
  const auto [gap, place] = gap_between(a.arc, b.arc);
  const double bulges = hulls[i].bulge + hulls[j].bulge;
  if (gap + bulges < 3 * tiny) {
    throw InputError(text(
        first, first == second ? " crosses itself, or touches itself," : " and " + second + " cross or touch",
        " near ", describe(place)));
  }
  return gap <= bulges + tiny;
}

}  // namespace

void separate(Drawing& drawing) {
  const double tiny = touching_gap * drawing.extent().first;
  for (const Drawing::Line& line : drawing.lines) {
    if (line.arc.length() < 3 * tiny) {
      throw InputError(drawing.names[line.name] + " has a detail near " + describe(line.arc.start()) +
                       " that is too small to mesh beside the rest");
    }
  }
  Cusps cusps(drawing);
  for (bool has_split = true; has_split;) {
    cusps.align(drawing);
    std::vector<Hull> hulls;
    for (const Drawing::Line& line : drawing.lines) {
      hulls.emplace_back(line.arc);
    }
    std::vector<std::size_t> order(hulls.size());
    std::iota(order.begin(), order.end(), 0);
    std::sort(order.begin(), order.end(),
              [&](std::size_t i, std::size_t j) { return hulls[i].left < hulls[j].left; });
    std::vector<bool> must_split(hulls.size());
    for (auto i = order.begin(); i != order.end(); ++i) {
      for (auto j = i + 1; j != order.end() && hulls[*j].left <= hulls[*i].right + 3 * tiny; ++j) {
        if (!cusps.face_each_other(drawing.lines[*i], drawing.lines[*j]) &&
            are_too_close(drawing, hulls, *i, *j, tiny)) {
          must_split[hulls[*i].bulge > hulls[*j].bulge ? *i : *j] = true;
        }
      }
    }
    has_split = false;
    for (std::size_t i = 0; i < must_split.size(); ++i) {
      if (must_split[i]) {
        drawing.split(i, 0.5);
        has_split = true;
      }
    }
  }
}

}  // namespace steklov
