#include "steklov/meshing/plane/formula_path.h"

#include <steklov/error.h>

#include <algorithm>

#include "steklov/base/text.h"

namespace steklov {
namespace {

bool is_analytic(const FormulaPath& path, double from, double to) {
  const Disc t = Disc::variable((from + to) / 2, (to - from) / 2);
  const Disc x = path.x.program().enclose({t});
  const Disc y = path.y.program().enclose({t});
  return !(x.is_steep || x.may_switch || y.is_steep || y.may_switch);
}

/// The parameters at which the path is singular, in ascending order. They are the places that bisection
/// cannot get rid of.
std::vector<double> singular_parameters(const FormulaPath& path, double end) {
  constexpr int most_tests = 200000;
  // A switch at a double root is known to the root of the rounding error.
  const double apart = 1e-7 * end;
  std::vector<double> found;
  std::vector<std::pair<double, double>> open{{0, end}};
  for (int test = 0; !open.empty(); ++test) {
    const auto [from, to] = open.back();
    open.pop_back();
    if (test == most_tests) {
      throw InputError(text("it is not smooth near t = ", from));
    }
    if ((!found.empty() && to < found.back() + apart) || is_analytic(path, from, to)) {
      continue;
    }
    if (to - from > 1e-15 * end) {
      open.emplace_back((from + to) / 2, to);
      open.emplace_back(from, (from + to) / 2);
    } else {
      found.push_back(from < apart ? 0 : to > end - apart ? end : (from + to) / 2);
    }
  }
  return found;
}

}  // namespace

FormulaPath FormulaPath::parse(const std::string& formulas) {
  const std::vector<std::string> parts = split(formulas, ',');
  if (parts.size() != 2) {
    throw InputError(quote(formulas) + " is not of the form 'x(t), y(t)'" +
                     (parts.size() > 2 ? "; if it has a decimal comma, write a point" : ""));
  }
  return {Expression(parts[0], {"t"}), Expression(parts[1], {"t"})};
}

std::vector<Arc> FormulaPath::arcs(double end, double most_turn) const {
  const auto path = std::make_shared<const Path>([*this](double t) { return Complex(x({t}), y({t})); });
  for (const double share : {0.0, 0.25, 0.5, 0.75, 1.0}) {
    if (!std::isfinite(std::abs((*path)(share * end)))) {
      throw InputError(text("it is not finite at t = ", share * end));
    }
  }
  const std::vector<double> singular = singular_parameters(*this, end);
  const auto is_plain = [&](double from, double to) {
    // The range is cut into eight parts, and those beside a singular end are excused.
    const auto excused = [&](double t) {
      return std::binary_search(singular.begin(), singular.end(), t) ? 2 : 0;
    };
    const double part = (to - from) / 8;
    for (int i = excused(from); i < 8 - excused(to); ++i) {
      if (!is_analytic(*this, from + i * part, from + (i + 1) * part)) {
        return false;
      }
    }
    return true;
  };
  std::vector<double> stops = singular;
  stops.push_back(end);
  std::vector<Arc> all;
  double from = 0;
  for (const double to : stops) {
    if (to > from) {
      const std::vector<Arc> more = arcs_along(path, from, to, most_turn, is_plain);
      all.insert(all.end(), more.begin(), more.end());
    }
    from = to;
  }
  if (all.empty()) {
    throw InputError("it stands still");
  }
  return all;
}

std::vector<Arc> FormulaPath::closed_arcs(double most_turn) const {
  std::vector<Arc> all = arcs(2 * M_PI, most_turn);
  if (!meet(all.back(), all.front(), length_of(all))) {
    throw InputError("the curve must return to its start as t goes from 0 to 2 pi");
  }
  return all;
}

bool meet(const Arc& before, const Arc& after, double total_length) {
  return std::abs(after.start() - before.end()) <= 1e-10 * total_length + 1e-15 * std::abs(after.start());
}

double length_of(const std::vector<Arc>& arcs) {
  double sum = 0;
  for (const Arc& arc : arcs) {
    sum += arc.length();
  }
  return sum;
}

}  // namespace steklov
