#include "steklov/input/formula/operations.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <vector>

namespace steklov {
namespace {

constexpr double undefined = std::numeric_limits<double>::quiet_NaN();

/// Small whole powers are products, so that (1+i)^2 is exactly 2i.
template <typename Number>
Number power(Number base, Number exponent) {
  constexpr double most_factors = 4;
  const double count = std::real(exponent);
  if (exponent != std::floor(count) || !(count >= 0 && count <= most_factors)) {
    return std::pow(base, exponent);
  }
  Number product = 1;
  for (int i = 0; i < count; ++i) {
    product *= base;
  }
  return product;
}

template <typename Number>
Number choose(Number condition, Number yes, Number no) {
  return std::imag(condition) != 0 || std::isnan(std::real(condition)) ? undefined
         : condition != 0.0                                            ? yes
                                                                       : no;
}

// Each formula is written once, in a, b and c, for both kinds of number.
#define STEKLOV_FORMULA(Number, formula)                                                          \
  []([[maybe_unused]] Number a, [[maybe_unused]] Number b, [[maybe_unused]] Number c) -> Number { \
    return formula;                                                                               \
  }
#define STEKLOV_REAL(formula) STEKLOV_FORMULA(double, formula), nullptr, true
#define STEKLOV_COMPLEX(formula) STEKLOV_FORMULA(double, formula), STEKLOV_FORMULA(Complex, formula)

const std::vector<Operation>& operations() {
  static const std::vector<Operation> all{
      {"+", 2, STEKLOV_COMPLEX(a + b)},
      {"-", 2, STEKLOV_COMPLEX(a - b)},
      {"*", 2, STEKLOV_COMPLEX((a * b))},
      {"/", 2, STEKLOV_COMPLEX(a / b)},
      {"^", 2, STEKLOV_COMPLEX(power(a, b))},
      {"?", 3, STEKLOV_COMPLEX(choose(a, b, c))},
      {"<", 2, STEKLOV_REAL(a < b)},
      {"<=", 2, STEKLOV_REAL(a <= b)},
      {">", 2, STEKLOV_REAL(a > b)},
      {">=", 2, STEKLOV_REAL(a >= b)},
      {"==", 2, STEKLOV_REAL(a == b)},
      {"!=", 2, STEKLOV_REAL(a != b)},
      {"&&", 2, STEKLOV_REAL(a != 0 && b != 0)},
      {"||", 2, STEKLOV_REAL(a != 0 || b != 0)},
      // deal.II rounds the conditions of these three.
      {"&", 2, STEKLOV_REAL(std::round(a) != 0 && std::round(b) != 0)},
      {"|", 2, STEKLOV_REAL(std::round(a) != 0 || std::round(b) != 0)},
      {"if", 3, STEKLOV_COMPLEX(choose(a - std::real(a) + std::round(std::real(a)), b, c))},

      {"pow", 2, STEKLOV_COMPLEX(power(a, b))},
      {"sqrt", 1, STEKLOV_COMPLEX(std::sqrt(a))},
      {"exp", 1, STEKLOV_COMPLEX(std::exp(a))},
      {"log", 1, STEKLOV_COMPLEX(std::log(a))},
      {"ln", 1, STEKLOV_COMPLEX(std::log(a))},
      {"log2", 1, STEKLOV_FORMULA(double, std::log2(a)), STEKLOV_FORMULA(Complex, std::log(a) / M_LN2)},
      {"log10", 1, STEKLOV_COMPLEX(std::log10(a))},
      {"sin", 1, STEKLOV_COMPLEX(std::sin(a))},
      {"cos", 1, STEKLOV_COMPLEX(std::cos(a))},
      {"tan", 1, STEKLOV_COMPLEX(std::tan(a))},
      {"cot", 1, STEKLOV_COMPLEX(1.0 / std::tan(a))},
      {"sec", 1, STEKLOV_COMPLEX(1.0 / std::cos(a))},
      {"csc", 1, STEKLOV_COMPLEX(1.0 / std::sin(a))},
      {"asin", 1, STEKLOV_COMPLEX(std::asin(a))},
      {"acos", 1, STEKLOV_COMPLEX(std::acos(a))},
      {"atan", 1, STEKLOV_COMPLEX(std::atan(a))},
      {"sinh", 1, STEKLOV_COMPLEX(std::sinh(a))},
      {"cosh", 1, STEKLOV_COMPLEX(std::cosh(a))},
      {"tanh", 1, STEKLOV_COMPLEX(std::tanh(a))},
      {"asinh", 1, STEKLOV_COMPLEX(std::asinh(a))},
      {"acosh", 1, STEKLOV_COMPLEX(std::acosh(a))},
      {"atanh", 1, STEKLOV_COMPLEX(std::atanh(a))},

      {"conj", 1, STEKLOV_FORMULA(double, a), STEKLOV_FORMULA(Complex, std::conj(a))},
      {"abs", 1, STEKLOV_COMPLEX(std::abs(a)), true},
      {"arg", 1, STEKLOV_COMPLEX(std::arg(a)), true},
      {"re", 1, STEKLOV_COMPLEX(std::real(a)), true},
      {"real", 1, STEKLOV_COMPLEX(std::real(a)), true},
      {"im", 1, STEKLOV_COMPLEX(std::isnan(std::real(a)) ? undefined : std::imag(a)), true},
      {"imag", 1, STEKLOV_COMPLEX(std::isnan(std::real(a)) ? undefined : std::imag(a)), true},

      {"atan2", 2, STEKLOV_REAL(std::atan2(a, b))},
      {"min", 2, STEKLOV_REAL(std::min(a, b))},
      {"max", 2, STEKLOV_REAL(std::max(a, b))},
      {"sign", 1, STEKLOV_REAL((a > 0 ? 1 : 0) - (a < 0 ? 1 : 0))},
      {"floor", 1, STEKLOV_REAL(std::floor(a))},
      {"ceil", 1, STEKLOV_REAL(std::ceil(a))},
      {"int", 1, STEKLOV_REAL(std::round(a))},
      {"rint", 1, STEKLOV_REAL(std::floor(a + 0.5))},
      {"erf", 1, STEKLOV_REAL(std::erf(a))},
      {"erfc", 1, STEKLOV_REAL(std::erfc(a))}};
  return all;
}

#undef STEKLOV_COMPLEX
#undef STEKLOV_REAL
#undef STEKLOV_FORMULA

}  // namespace

Complex Operation::operator()(Complex a, Complex b, Complex c) const {
  const auto as_real = [](Complex z) { return z.imag() == 0 ? z.real() : undefined; };
  if (complex == nullptr || (a.imag() == 0 && b.imag() == 0 && c.imag() == 0)) {
    const double value = real(as_real(a), as_real(b), as_real(c));
    if (complex == nullptr || !std::isnan(value)) {
      return value;
    }
  }
  // Adding 0 turns an imaginary part of −0 into +0, which would otherwise pick the other side of a branch
  // cut.
  return complex(a + Complex(), b + Complex(), c + Complex());
}

const Operation* find_operation(std::string_view name) {
  const std::vector<Operation>& all = operations();
  const auto found =
      std::find_if(all.begin(), all.end(), [&](const Operation& entry) { return entry.name == name; });
  return found == all.end() ? nullptr : &*found;
}

}  // namespace steklov
