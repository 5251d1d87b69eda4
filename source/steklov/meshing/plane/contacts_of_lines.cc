#include "steklov/meshing/plane/contacts_of_lines.h"

#include <steklov/error.h>

#include <boost/math/tools/minima.hpp>
#include <boost/math/tools/toms748_solve.hpp>
#include <map>
#include <numeric>
#include <utility>

namespace steklov {
namespace {

using Line = Drawing::Line;
using Role = Drawing::Role;

/// The height of a point over an arc. Beyond its ends the arc goes on along its tangents.
double height_over(const Arc& arc, Complex point) {
  const double fraction = arc.fraction_of(point);
  if (fraction < 0 || fraction > 1) {
    return fraction < 0 ? cross(arc.direction_from(false), point - arc.start())
                        : cross(-arc.direction_from(true), point - arc.end());
  }
  return cross(arc.end() - arc.start(), point - arc.at(fraction)) / arc.length();
}

bool may_touch(const Line& a, const Line& b) {
  // Measured between the middles of the chords.
  const double max_distance = 0.6 * (a.arc.length() + b.arc.length());
  return a.name != b.name && std::max(a.role, b.role) >= Role::slit &&
         std::abs(a.arc.start() + a.arc.end() - b.arc.start() - b.arc.end()) / 2 < max_distance;
}

bool may_cross(const Line& a, const Line& b) {
  const auto is_inside = [](const Line& line) {
    return line.role == Role::slit || !(line.left.part || line.right.part);
  };
  return (a.role == Role::slit || b.role == Role::slit) && is_inside(a) && is_inside(b);
}

class LineContacts {
 public:
  explicit LineContacts(Drawing& drawing) : drawing_(drawing), tolerance_(meeting * drawing.extent().first) {}

  /// Calls `meet` for all pairs, also with the lines that it makes. It returns whether it has split one.
  void for_each_pair(bool (LineContacts::*meet)(std::size_t, std::size_t)) {
    for (bool has_split = true; std::exchange(has_split, false);) {
      for (std::size_t i = 0; i < drawing_.lines.size(); ++i) {
        for (std::size_t j = 0; j < drawing_.lines.size(); ++j) {
          has_split |= may_touch(drawing_.lines[i], drawing_.lines[j]) && (this->*meet)(i, j);
        }
      }
    }
  }

  /// Splits the first line where the second ends on it.
  bool split_at_ends(std::size_t i, std::size_t j) {
    const std::array<Complex, 2> ends{drawing_.lines[j].arc.start(), drawing_.lines[j].arc.end()};
    return std::any_of(ends.begin(), ends.end(), [&](Complex end) { return split_at(i, end); });
  }

  /// Splits both where they meet between their ends.
  bool split_at_meeting(std::size_t i, std::size_t j) {
    const Line a = drawing_.lines[i];
    const Line b = drawing_.lines[j];
    if (i > j || are_one(a.arc, b.arc) || are_one(a.arc, b.arc.reversed())) {
      return false;
    }
    const auto height = [&](Complex point) { return height_over(b.arc, point); };
    std::vector<double> fractions =
        may_cross(a, b) ? Meetings(a.arc, height, tolerance_).crossings : std::vector<double>();
    // Tangent lines run side by side, so only the stretch beside the second counts, and a little more.
    const auto [low, high] = std::minmax({a.arc.fraction_of(b.arc.start()), a.arc.fraction_of(b.arc.end())});
    const double from = std::max(0.0, low - 0.1 * (high - low));
    const double to = std::min(1.0, high + 0.1 * (high - low));
    if (from < to && !(a.arc.is_straight() && b.arc.is_straight())) {
      const std::vector<double> tangencies = Meetings(a.arc, height, tolerance_, from, to).tangencies;
      fractions.insert(fractions.end(), tangencies.begin(), tangencies.end());
    }
    return std::any_of(fractions.begin(), fractions.end(), [&](double fraction) {
      const Complex point = a.arc.at(fraction);
      // Beside a common point, two tangent lines stay within the tolerance for a while.
      const double near = 10 * std::sqrt(tolerance_ * std::max(a.arc.length(), b.arc.length()));
      const auto is_common_and_near = [&](Complex end) {
        return std::abs(point - end) < near &&
               std::min(std::abs(end - b.arc.start()), std::abs(end - b.arc.end())) <= 2 * tolerance_;
      };
      const bool is_known = is_common_and_near(a.arc.start()) || is_common_and_near(a.arc.end());
      return !is_known && split_at(j, point) && split_at(i, point);
    });
  }

  void join_points() {
    std::vector<unsigned> targets(drawing_.points.size());
    std::iota(targets.begin(), targets.end(), 0);
    const auto root = [&](unsigned point) {
      while (targets[point] != point) {
        point = targets[point];
      }
      return point;
    };
    for (const Line& a : drawing_.lines) {
      for (const Line& b : drawing_.lines) {
        for (const auto& [first, second] : {std::pair(a.from, b.from), {a.from, b.to}, {a.to, b.to}}) {
          // The domain's own points stay where they are.
          if (may_touch(a, b) &&
              std::abs(drawing_.points[first] - drawing_.points[second]) <= 2 * tolerance_) {
            const auto [low, high] = std::minmax({root(first), root(second)});
            targets[high] = low;
          }
        }
      }
    }
    std::transform(targets.begin(), targets.end(), targets.begin(), root);
    drawing_.join_points(targets);
  }

  void join_common_sides() {
    std::vector<Line> kept;
    std::multimap<std::pair<unsigned, unsigned>, std::size_t> by_ends;
    for (Line& line : drawing_.lines) {
      const auto [first, last] = by_ends.equal_range(std::minmax(line.from, line.to));
      const auto twin = std::find_if(first, last, [&](const auto& entry) {
        const Line& other = kept[entry.second];
        return may_touch(line, other) &&
               are_one(other.arc, other.from == line.from ? line.arc : line.arc.reversed());
      });
      if (twin == last) {
        by_ends.emplace(std::minmax(line.from, line.to), kept.size());
        kept.push_back(std::move(line));
      } else {
        merge(std::move(line), kept[twin->second]);
      }
    }
    drawing_.lines = std::move(kept);
  }

  /// A contact may fall just beside a point at which a smooth curve was cut. The stub between them would ask
  /// for tiny cells, so the next arc takes it in.
  void remove_stubs() {
    const auto others_at = [&](unsigned point, std::size_t own) {
      std::vector<std::size_t> found;
      for (std::size_t i = 0; i < drawing_.lines.size(); ++i) {
        if (i != own && (drawing_.lines[i].from == point || drawing_.lines[i].to == point)) {
          found.push_back(i);
        }
      }
      return found;
    };
    for (std::size_t i = drawing_.lines.size(); i-- > 0;) {
      const Line stub = drawing_.lines[i];
      if (stub.arc.is_straight() || stub.arc.length() > 3e-3 * tolerance_ / meeting) {
        continue;
      }
      const std::array<std::vector<std::size_t>, 2> others{others_at(stub.from, i), others_at(stub.to, i)};
      const bool goes_on = others[1].size() == 1;
      if (others[goes_on ? 1 : 0].size() != 1 || others[goes_on ? 0 : 1].size() < 2) {
        continue;
      }
      Line& next = drawing_.lines[others[goes_on ? 1 : 0][0]];
      const auto [first, second] = goes_on ? std::pair(stub, next) : std::pair(next, stub);
      if (next.name == stub.name && first.to == second.from && stub.arc.length() < 0.03 * next.arc.length() &&
          std::abs(first.arc.direction_from(true) + second.arc.direction_from(false)) < 1e-6) {
        next.arc = first.arc.followed_by(second.arc);
        std::tie(next.from, next.to) = std::pair(first.from, second.to);
        drawing_.lines.erase(drawing_.lines.begin() + static_cast<std::ptrdiff_t>(i));
      }
    }
    std::vector<unsigned> targets(drawing_.points.size());
    std::iota(targets.begin(), targets.end(), 0);
    drawing_.join_points(targets);
  }

 private:
  bool are_one(const Arc& a, const Arc& b) const {
    const std::array<double, 5> fractions{0, 0.3, 0.5, 0.8, 1};
    return std::all_of(fractions.begin(), fractions.end(), [&](double fraction) {
      return std::abs(a.at(fraction) - b.at(fraction)) <= 4 * tolerance_;
    });
  }

  bool split_at(std::size_t line, Complex point) {
    const Arc& arc = drawing_.lines[line].arc;
    const double fraction = arc.fraction_of(point);
    if (std::min(fraction, 1 - fraction) * arc.length() <= tolerance_ ||
        std::abs(height_over(arc, point)) > tolerance_) {
      return false;
    }
    drawing_.split(line, fraction);
    return true;
  }

  void merge(Line line, Line& kept) const {
    if (line.role < kept.role) {
      std::swap(line, kept);
    }
    if (line.from != kept.from) {
      std::swap(line.left, line.right);
    }
    if (line.role == Role::slit && (kept.left.part || kept.right.part)) {
      throw InputError(drawing_.names[line.name] + " lies along " + drawing_.names[kept.name] + " near " +
                       describe(line.arc.at(0.5)));
    }
    for (const auto& [bank, added] : {std::pair(&kept.left, &line.left), {&kept.right, &line.right}}) {
      if (!bank->part) {
        bank->part = added->part;
      }
      bank->shapes.insert(bank->shapes.end(), added->shapes.begin(), added->shapes.end());
    }
  }

  Drawing& drawing_;
  double tolerance_;
};

}  // namespace

Meetings::Meetings(const Arc& arc, const std::function<double(Complex)>& height, double tolerance,
                   double from, double to) {
  const auto at = [&](double fraction) { return height(arc.at(fraction)); };
  // An arc turns so little that its height has one extremum at most between three of these.
  constexpr int steps = 8;
  const auto sample = [&](int i) { return from + (to - from) * std::clamp(i, 0, steps) / steps; };
  std::map<double, double> heights;
  for (int i = 0; i <= steps; ++i) {
    heights[sample(i)] = at(sample(i));
  }
  for (int i = 0; i <= steps; ++i) {
    const std::array<double, 3> around{sample(i - 1), sample(i), sample(i + 1)};
    const double sign = std::copysign(1.0, heights[around[0]] + heights[around[2]]);
    if (sign * heights[around[1]] <= std::min(sign * heights[around[0]], sign * heights[around[2]]) &&
        std::max(sign * heights[around[0]], sign * heights[around[2]]) > tolerance) {
      const auto [place, least] = boost::math::tools::brent_find_minima(
          [&](double fraction) { return sign * at(fraction); }, around[0], around[2],
          std::numeric_limits<double>::digits / 2);
      heights[place] = sign * least;
      if (std::abs(least) <= tolerance) {
        tangencies.push_back(place);
      }
    }
  }
  std::optional<std::pair<double, double>> last;
  for (const auto& [fraction, own] : heights) {
    if (std::abs(own) <= tolerance) {
      continue;
    }
    if (last && last->second * own < 0) {
      std::uintmax_t most_steps = 100;
      crossings.push_back(boost::math::tools::toms748_solve(at, last->first, fraction, last->second, own,
                                                            boost::math::tools::eps_tolerance<double>(),
                                                            most_steps)
                              .first);
    }
    last = {fraction, own};
  }
}

void join_contacts(Drawing& drawing) {
  LineContacts contacts(drawing);
  contacts.for_each_pair(&LineContacts::split_at_ends);
  contacts.for_each_pair(&LineContacts::split_at_meeting);
  contacts.join_points();
  contacts.join_common_sides();
  contacts.remove_stubs();
}

}  // namespace steklov
