#include "steklov/input/formula/disc.h"

#include <algorithm>
#include <boost/container_hash/hash.hpp>
#include <limits>
#include <unordered_map>

namespace steklov {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();
/// A disc may reach this far towards a pole: the Taylor series then still gains a digit in five terms.
constexpr double relative_radius = 0.6;
/// An exponential or a sine may go through about one period.
constexpr double widest_phase = 3;
/// e⁻⁷⁰ is lost in rounding even after a factor of 1e14.
constexpr double negligible_exponent = -70;

/// The operands, and a result that has its centre and its operands' flags. A rule completes it.
struct Step {
  const Operation& operation;
  const Disc& a;
  const Disc& b;
  const Disc& c;
  Disc result;

  void make_flat() { result = Disc::constant(result.center); }
  void make_steep(double radius) {
    result.is_steep = true;
    result.radius = radius;
  }
  void make_switch(double radius) {
    result.may_switch = true;
    result.radius = radius;
  }
  void choose(const Disc& operand, bool is_first) {
    result = operand;
    if (!result.is_flat) {
      boost::hash_combine(result.branch, is_first);
    }
  }
  void choose_either(const Disc& first, const Disc& second) {
    make_switch(first.radius + second.radius + std::abs(first.center - second.center));
  }
};

bool lie_apart(const Disc& a, const Disc& b) {
  return std::abs(a.center - b.center) > a.radius + b.radius;
}

double product_radius(Complex a, double a_radius, Complex b, double b_radius) {
  return std::abs(a) * b_radius + (std::abs(b) + b_radius) * a_radius;
}

void add(Step& step) {
  step.result.radius = step.a.radius + step.b.radius;
}

void multiply(Step& step) {
  step.result.radius = product_radius(step.a.center, step.a.radius, step.b.center, step.b.radius);
  if ((step.a.is_flat && step.a.center == 0.0) || (step.b.is_flat && step.b.center == 0.0)) {
    step.make_flat();
  }
}

void divide(Step& step) {
  const double size = std::abs(step.b.center);
  step.result.is_steep |= !(step.b.radius < relative_radius * size);
  step.result.radius = step.b.radius < size ? product_radius(step.a.center, step.a.radius, 1 / size,
                                                             step.b.radius / size / (size - step.b.radius))
                                            : infinity;
}

/// A complex argument on the cut of the logarithm, which a real one only follows.
bool crosses_cut(const Disc& a) {
  return a.center.real() < 0 && a.center.imag() != 0 && std::abs(a.center.imag()) <= a.radius;
}

/// The result is exp(z) for z in a disc of this radius.
void exponentiate(Step& step, double real_part, double radius) {
  step.result.radius = -std::exp(real_part + radius) * std::expm1(-radius);
  step.result.is_steep |= !(radius <= widest_phase || real_part + radius < negligible_exponent);
}

void raise(Step& step, const Disc& exponent) {
  const double size = std::abs(step.a.center);
  const double radius = step.a.radius;
  const double power = exponent.center.real();
  const bool is_positive = exponent.is_flat && exponent.center.imag() == 0 && power >= 0;
  if (is_positive && power == std::floor(power)) {
    const double largest = std::pow(size + radius, power);
    step.result.radius = largest - std::pow(size, power);
    step.result.is_steep |=
        power * radius > 2 * widest_phase * (size + radius) && std::log(largest) > negligible_exponent;
  } else if (radius < relative_radius * size) {
    const Complex logarithm = std::log(step.a.center);
    exponentiate(step, (exponent.center * logarithm).real(),
                 product_radius(logarithm, -std::log1p(-radius / size), exponent.center, exponent.radius));
    step.result.may_switch |= exponent.center != std::floor(power) && crosses_cut(step.a);
  } else {
    step.make_steep(is_positive ? 2 * std::pow(size + radius, power) : infinity);
  }
}

/// Bounds a function that is analytic within this distance. By the maximum principle the disc's rim decides.
/// `real_range` is the length of its range on the real axis.
void sample_rim(Step& step, double distance, double real_range = infinity) {
  if (!(step.a.radius < relative_radius * distance)) {
    return step.make_steep(step.a.center.imag() == 0 && step.result.center.imag() == 0 ? real_range
                                                                                       : infinity);
  }
  for (const Complex direction : {Complex(1, 0), Complex(-1, 0), Complex(0, 1)}) {
    const Complex change =
        step.operation(step.a.center + step.a.radius * direction, 0, 0) - step.result.center;
    step.result.radius = std::max(step.result.radius, 1.5 * std::abs(change));
  }
}

/// The distance of z from the points offset + mπ.
double distance_from_row(Complex z, double offset) {
  return std::hypot(std::remainder(z.real() - offset, M_PI), z.imag());
}

double distance_from_pair(Complex z, Complex point) {
  return std::min(std::abs(z - point), std::abs(z + point));
}

void take_angle(Step& step, Complex z, double radius) {
  if (!(radius < relative_radius * std::abs(z))) {
    return step.make_steep(2 * M_PI);
  }
  step.result.radius = std::asin(radius / std::abs(z));
  if (z.real() < 0 && std::abs(z.imag()) <= radius) {
    step.result.across_cut -= std::copysign(2 * M_PI, step.result.center.real());
  }
}

void take_modulus(Step& step) {
  const Disc& a = step.a;
  step.result.radius = a.radius;
  if (a.center.imag() != 0) {
    step.result.is_steep |= !(a.radius < relative_radius * std::abs(a.center));
  } else {
    step.result.may_switch |= !(a.radius < std::abs(a.center));
    boost::hash_combine(step.result.branch, a.center.real() > 0);
  }
}

/// A comparison that is near a jump of its operand may switch with it.
void settle(Step& step, bool is_decided, double radius) {
  const Complex across_cut = step.result.across_cut;
  if (is_decided && across_cut == step.result.center) {
    return step.make_flat();
  }
  step.make_switch(radius);
  step.result.is_steep = false;
  step.result.branch = Disc::constant(step.result.center).branch;
}

/// The least and the greatest truth value of a condition.
std::array<double, 2> truths(const Operation& operation, const Disc& condition) {
  const double middle = std::abs(condition.center);
  const bool rounds = operation.name == "&" || operation.name == "|" || operation.name == "if";
  const auto is_true = [&](double size) { return rounds ? size >= 0.5 : size > 0; };
  return {is_true(middle - condition.radius) ? 1.0 : 0.0, is_true(middle + condition.radius) ? 1.0 : 0.0};
}

using Rule = void (*)(Step&);

const std::vector<std::pair<std::vector<const char*>, Rule>>& rules() {
  static const std::vector<std::pair<std::vector<const char*>, Rule>> all{
      {{"+", "-", "conj", "re", "real", "im", "imag"}, add},
      {{"*"}, multiply},
      {{"/"}, divide},
      {{"^", "pow"}, [](Step& s) { raise(s, s.b); }},
      {{"sqrt"}, [](Step& s) { raise(s, Disc::constant(0.5)); }},
      {{"exp"}, [](Step& s) { exponentiate(s, s.a.center.real(), s.a.radius); }},
      {{"log", "ln", "log2", "log10"},
       [](Step& s) {
         sample_rim(s, std::abs(s.a.center));
         s.result.may_switch |= crosses_cut(s.a);
       }},
      {{"sin", "cos"}, [](Step& s) { sample_rim(s, widest_phase / relative_radius, 2); }},
      {{"sinh", "cosh"}, [](Step& s) { sample_rim(s, widest_phase / relative_radius); }},
      {{"tan", "sec"}, [](Step& s) { sample_rim(s, distance_from_row(s.a.center, M_PI_2)); }},
      {{"cot", "csc"}, [](Step& s) { sample_rim(s, distance_from_row(s.a.center, 0)); }},
      {{"tanh"}, [](Step& s) { sample_rim(s, distance_from_row(s.a.center * Complex(0, 1), M_PI_2), 2); }},
      {{"asin", "acos"}, [](Step& s) { sample_rim(s, distance_from_pair(s.a.center, 1), M_PI); }},
      {{"acosh", "atanh"}, [](Step& s) { sample_rim(s, distance_from_pair(s.a.center, 1)); }},
      {{"atan"},
       [](Step& s) {
         sample_rim(s, distance_from_pair(s.a.center, {0, 1}), M_PI);
       }},
      {{"asinh"},
       [](Step& s) {
         sample_rim(s, distance_from_pair(s.a.center, {0, 1}));
       }},
      {{"erf", "erfc"},
       [](Step& s) {
         const double nearest = std::max(0.0, std::abs(s.a.center) - s.a.radius);
         s.result.radius = std::min(M_2_SQRTPI * s.a.radius * std::exp(-nearest * nearest), 2.0);
         s.result.is_steep |= s.a.radius > 1 + nearest / 2;
       }},
      {{"arg"}, [](Step& s) { take_angle(s, s.a.center, s.a.radius); }},
      {{"atan2"},
       [](Step& s) {
         take_angle(s, {s.b.center.real(), s.a.center.real()}, std::hypot(s.a.radius, s.b.radius));
       }},
      {{"abs"}, take_modulus},
      {{"min", "max"},
       [](Step& s) {
         const bool is_first = s.result.center == s.a.center;
         if (lie_apart(s.a, s.b)) {
           s.choose(is_first ? s.a : s.b, is_first);
         } else {
           s.choose_either(s.a, s.b);
         }
       }},
      {{"?", "if"},
       [](Step& s) {
         const auto [least, greatest] = truths(s.operation, s.a);
         if (least == greatest) {
           s.choose(least > 0 ? s.b : s.c, least > 0);
         } else {
           s.choose_either(s.b, s.c);
         }
       }},
      {{"<", "<=", ">", ">=", "==", "!="}, [](Step& s) { settle(s, lie_apart(s.a, s.b), 1); }},
      {{"&&", "||", "&", "|"},
       [](Step& s) {
         const std::array a = truths(s.operation, s.a);
         const std::array b = truths(s.operation, s.b);
         settle(s, s.operation(a[0], b[0], 0) == s.operation(a[1], b[1], 0), 1);
       }},
      {{"sign", "floor", "ceil", "int", "rint"}, [](Step& s) {
         const double rise = std::abs(s.operation(s.a.center + s.a.radius, 0, 0) -
                                      s.operation(s.a.center - s.a.radius, 0, 0));
         settle(s, rise == 0, rise);
       }}};
  return all;
}

Rule rule_of(const Operation& operation) {
  static const auto by_operation = [] {
    std::unordered_map<const Operation*, Rule> table;
    for (const auto& [names, rule] : rules()) {
      for (const char* name : names) {
        table[find_operation(name)] = rule;
      }
    }
    return table;
  }();
  return by_operation.at(&operation);
}

}  // namespace

Disc Disc::constant(Complex value) {
  Disc disc;
  disc.center = disc.across_cut = value;
  disc.is_flat = true;
  disc.branch = boost::hash_value(value + Complex());  // the sum turns −0 into 0
  return disc;
}

Disc Disc::variable(double center, double radius) {
  return {center, radius, center};
}

Disc enclose(const Operation& operation, const Disc& a, const Disc& b, const Disc& c) {
  Step step{operation, a, b, c, {operation(a.center, b.center, c.center)}};
  if (a.is_flat && b.is_flat && c.is_flat) {
    return Disc::constant(step.result.center);
  }
  Disc& result = step.result;
  const bool meets_cut = a.across_cut != a.center || b.across_cut != b.center || c.across_cut != c.center;
  result.across_cut = meets_cut ? operation(a.across_cut, b.across_cut, c.across_cut) : result.center;
  // A periodic function has healed the cut, up to rounding.
  if (std::abs(result.across_cut - result.center) < 1e-12 * std::max(1.0, std::abs(result.center)) &&
      (operation.name == "sin" || operation.name == "cos" || operation.name == "tan" ||
       operation.name == "exp")) {
    result.across_cut = result.center;
  }
  for (const Disc* operand : {&a, &b, &c}) {
    result.is_steep |= operand->is_steep;
    result.may_switch |= operand->may_switch;
    boost::hash_combine(result.branch, operand->branch);
  }
  rule_of(operation)(step);
  if (std::isnan(result.radius)) {
    result.radius = infinity;
  }
  return result;
}

}  // namespace steklov
