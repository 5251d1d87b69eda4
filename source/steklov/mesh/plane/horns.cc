#include "steklov/mesh/plane/horns.h"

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

/// The fraction of a line's chord at which it has this distance from a point.
double fraction_at(const Arc& arc, Complex centre, double distance) {
  const bool moves_away = std::abs(arc.end() - centre) > std::abs(arc.start() - centre);
  double low = 0;
  double high = 1;
  for (int step = 0; step < 30; ++step) {
    ((std::abs(arc.at((low + high) / 2) - centre) < distance) == moves_away ? low : high) = (low + high) / 2;
  }
  return (low + high) / 2;
}

}  // namespace

Horns::Horns(const Drawing& drawing) {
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
          horns_.push_back({tip, direction_at(*a, tip), {a->name, b->name}});
        }
      }
    }
  }
}

void Horns::align(Drawing& drawing) {
  for (Horn& horn : horns_) {
    align(horn, drawing);
  }
}

void Horns::align(Horn& horn, Drawing& drawing) {
  const Complex tip = drawing.points[horn.tip];
  std::array<unsigned, 2> points{horn.tip, horn.tip};
  std::array<Complex, 2> ways{horn.way, horn.way};
  horn.places.clear();
  for (;;) {
    std::array<std::size_t, 2> lines{};
    std::array<double, 2> distances{};
    for (const unsigned side : {0U, 1U}) {
      const auto line = next_line(drawing, points[side], horn.names[side], ways[side]);
      if (!line) {
        return;
      }
      lines[side] = *line;
      distances[side] = std::abs(drawing.points[other_end(drawing.lines[*line], points[side])] - tip);
      if (distances[side] <= std::abs(drawing.points[points[side]] - tip)) {
        return;
      }
    }
    const unsigned far = distances[0] > distances[1] ? 0 : 1;
    const Complex near_end = drawing.points[other_end(drawing.lines[lines[1 - far]], points[1 - far])];
    const double fraction = fraction_at(drawing.lines[lines[far]].arc, tip, distances[1 - far]);
    const double width = std::abs(drawing.lines[lines[far]].arc.at(fraction) - near_end);
    if (distances[far] - distances[1 - far] > width / 2) {
      const bool runs_away = drawing.lines[lines[far]].from == points[far];
      drawing.split(lines[far], fraction);
      lines[far] = runs_away ? lines[far] : drawing.lines.size() - 1;
    }
    for (const unsigned side : {0U, 1U}) {
      points[side] = other_end(drawing.lines[lines[side]], points[side]);
      ways[side] = -direction_at(drawing.lines[lines[side]], points[side]);
      horn.places[points[side]] = side;
    }
    constexpr double wide = 0.35;  // triangles of the usual shapes fit from here on
    if (width > wide * distances[1 - far] || points[0] == points[1]) {
      return;
    }
  }
}

bool Horns::face_each_other(const Drawing::Line& a, const Drawing::Line& b) const {
  return a.name != b.name && std::any_of(horns_.begin(), horns_.end(), [&](const Horn& horn) {
           const auto is_on_it = [&](unsigned point) {
             return point == horn.tip || horn.places.count(point) > 0;
           };
           const auto has_tip = [&](const Drawing::Line& line) {
             return line.from == horn.tip || line.to == horn.tip;
           };
           // The first arcs bulge by as much as the horn is wide, however short they are.
           const auto [first, second] = has_tip(a) ? std::pair(&a, &b) : std::pair(&b, &a);
           return has_tip(*first) && is_on_it(other_end(*first, horn.tip)) &&
                  (has_tip(*second) ? is_on_it(other_end(*second, horn.tip))
                                    : is_on_it(second->from) || is_on_it(second->to));
         });
}

bool Horns::is_tip(unsigned point) const {
  return std::any_of(horns_.begin(), horns_.end(), [&](const Horn& horn) { return horn.tip == point; });
}

bool Horns::hold(const std::array<unsigned, 3>& triangle) const {
  return std::any_of(horns_.begin(), horns_.end(), [&](const Horn& horn) {
    std::array<int, 2> on_side{};
    int at_tip = 0;
    for (const unsigned point : triangle) {
      if (const auto place = horn.places.find(point); place != horn.places.end()) {
        ++on_side[place->second];
      }
      at_tip += point == horn.tip ? 1 : 0;
    }
    return on_side[0] > 0 && on_side[1] > 0 && on_side[0] + on_side[1] + at_tip == 3;
  });
}

}  // namespace steklov
