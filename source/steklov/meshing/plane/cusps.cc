#include "steklov/meshing/plane/cusps.h"

#include <algorithm>

namespace steklov {
namespace {

Complex direction_at(const Drawing::Line& line, unsigned point) {
  return line.arc.direction_from(line.to == point);
}

unsigned other_end(const Drawing::Line& line, unsigned point) {
  return line.from + line.to - point;
}

/// The line of that name which leaves a point about in this direction.
std::optional<std::size_t> next_line(const Drawing& drawing, unsigned point, unsigned name, Complex way) {
  for (std::size_t i = 0; i < drawing.lines.size(); ++i) {
    const Drawing::Line& line = drawing.lines[i];
    if ((line.from == point || line.to == point) && line.name == name &&
        std::abs(std::arg(direction_at(line, point) / way)) < 0.1) {
      return i;
    }
  }
  return std::nullopt;
}

}  // namespace

Cusps::Cusps(const Drawing& drawing) {
  std::vector<std::vector<const Drawing::Line*>> at_point(drawing.points.size());
  for (const Drawing::Line& line : drawing.lines) {
    at_point[line.from].push_back(&line);
    at_point[line.to].push_back(&line);
  }
  for (unsigned tip = 0; tip < at_point.size(); ++tip) {
    for (const Drawing::Line* a : at_point[tip]) {
      for (const Drawing::Line* b : at_point[tip]) {
        if (a->name < b->name && std::max(a->role, b->role) == Drawing::Role::inclusion &&
            !(a->arc.is_straight() && b->arc.is_straight()) &&
            std::abs(std::arg(direction_at(*a, tip) / direction_at(*b, tip))) < cusp_angle) {
          cusps_.push_back({tip, direction_at(*a, tip), {a->name, b->name}});
        }
      }
    }
  }
}

void Cusps::align(Drawing& drawing) {
  for (Cusp& cusp : cusps_) {
    align(cusp, drawing);
  }
}

void Cusps::align(Cusp& cusp, Drawing& drawing) {
  const Complex tip = drawing.points[cusp.tip];
  std::array<unsigned, 2> points{cusp.tip, cusp.tip};
  std::array<Complex, 2> ways{cusp.way, cusp.way};
  cusp.places.clear();
  for (;;) {
    std::array<std::size_t, 2> lines{};
    for (const unsigned side : {0U, 1U}) {
      const auto line = next_line(drawing, points[side], cusp.names[side], ways[side]);
      if (!line) {
        return;
      }
      lines[side] = *line;
    }
    const auto end_of = [&](unsigned side) {
      return drawing.points[other_end(drawing.lines[lines[side]], points[side])];
    };
    // How much of a side's chord lies beyond the end of the other's.
    const auto excess = [&](unsigned side) {
      const Complex chord = end_of(side) - drawing.points[points[side]];
      return ((end_of(side) - end_of(1 - side)) / chord).real();
    };
    const unsigned longer = excess(0) > excess(1) ? 0 : 1;
    const Arc arc = drawing.lines[lines[longer]].arc;
    const bool runs_away = drawing.lines[lines[longer]].from == points[longer];
    const double beyond = std::clamp(excess(longer), 0.0, 1.0);
    const double fraction = runs_away ? 1 - beyond : beyond;
    const double width = std::abs(arc.at(fraction) - end_of(1 - longer));
    if (std::min(beyond, 1 - beyond) * arc.length() > width / 2) {
      drawing.split(lines[longer], fraction);
      if (!runs_away) {
        lines[longer] = drawing.lines.size() - 1;
      }
    }
    for (const unsigned side : {0U, 1U}) {
      // The longer side waits for the other, if that has come hardly further than its start.
      if (side == longer && beyond > 0.5 && (1 - beyond) * arc.length() <= width / 2 &&
          points[side] != cusp.tip) {
        continue;
      }
      points[side] = other_end(drawing.lines[lines[side]], points[side]);
      ways[side] = -direction_at(drawing.lines[lines[side]], points[side]);
      cusp.places[points[side]] = side;
    }
    // From here on triangles of the usual shapes fit, or are few.
    constexpr double wide = 0.35;
    constexpr double turned = 1.2;
    if (width > wide * std::abs(drawing.points[points[1 - longer]] - tip) || points[0] == points[1] ||
        std::abs(std::arg(ways[1 - longer] / cusp.way)) > turned) {
      return;
    }
  }
}

bool Cusps::face_each_other(const Drawing::Line& a, const Drawing::Line& b) const {
  return a.name != b.name && std::any_of(cusps_.begin(), cusps_.end(), [&](const Cusp& cusp) {
           const auto is_on_it = [&](unsigned point) {
             return point == cusp.tip || cusp.places.count(point) > 0;
           };
           const auto has_tip = [&](const Drawing::Line& line) {
             return line.from == cusp.tip || line.to == cusp.tip;
           };
           // The first arcs bulge by as much as the cusp is wide, however short they are.
           const auto [first, second] = has_tip(a) ? std::pair(&a, &b) : std::pair(&b, &a);
           return has_tip(*first) && is_on_it(other_end(*first, cusp.tip)) &&
                  (has_tip(*second) ? is_on_it(other_end(*second, cusp.tip))
                                    : is_on_it(second->from) || is_on_it(second->to));
         });
}

bool Cusps::is_tip(unsigned point) const {
  return std::any_of(cusps_.begin(), cusps_.end(), [&](const Cusp& cusp) { return cusp.tip == point; });
}

bool Cusps::hold(const std::array<unsigned, 3>& triangle) const {
  return std::any_of(cusps_.begin(), cusps_.end(), [&](const Cusp& cusp) {
    std::array<int, 2> on_side{};
    int at_tip = 0;
    for (const unsigned point : triangle) {
      if (const auto place = cusp.places.find(point); place != cusp.places.end()) {
        ++on_side[place->second];
      }
      at_tip += point == cusp.tip ? 1 : 0;
    }
    return on_side[0] > 0 && on_side[1] > 0 && on_side[0] + on_side[1] + at_tip == 3;
  });
}

}  // namespace steklov
