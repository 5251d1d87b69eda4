#include "steklov/input/expression.h"

#include <steklov/error.h>

#include <algorithm>
#include <limits>

#include "steklov/base/text.h"

namespace steklov {
namespace {

Program real_program(const std::string& formula, const std::vector<std::string>& variables) {
  Program program;
  if (parse_formula(formula, variables, program).is_complex) {
    throw InputError(quote(formula) +
                     " is complex, where a real number belongs; take re(), im() or abs() of it");
  }
  return program;
}

double real_value(const Program& program, const Arguments& arguments) {
  const Complex value = program(arguments);
  return value.imag() == 0 ? value.real() : std::numeric_limits<double>::quiet_NaN();
}

/// The two parts of 'a; b' or '(a, b)', or else the whole.
std::vector<std::string> parts_of(const std::string& formula) {
  if (formula.size() > 2 && formula.front() == '(' && formula.back() == ')') {
    std::vector<std::string> pair = split(formula.substr(1, formula.size() - 2), ',');
    if (pair.size() == 2) {
      return pair;
    }
  }
  return split(formula, ';');
}

}  // namespace

Expression::Expression(const std::string& formula, const std::vector<std::string>& variables)
    : program_(real_program(formula, variables)) {}

double Expression::operator()(const Arguments& arguments) const {
  return real_value(program_, arguments);
}

ComplexExpression::ComplexExpression(const std::string& formula, const std::vector<std::string>& variables)
    : variables_(variables) {
  const std::vector<std::string> parts = parts_of(formula);
  if (parts.size() == 1) {
    parse_formula(formula, variables, parts_.emplace_back());
  } else if (parts.size() == 2) {
    parts_ = {real_program(parts[0], variables), real_program(parts[1], variables)};
  } else {
    throw InputError(quote(formula) + " is neither a complex number nor 'real part; imaginary part'");
  }
}

Complex ComplexExpression::operator()(const Arguments& arguments) const {
  return parts_.size() == 1 ? parts_[0](arguments)
                            : Complex(real_value(parts_[0], arguments), real_value(parts_[1], arguments));
}

bool ComplexExpression::uses(const std::string& variable) const {
  const unsigned index = std::find(variables_.begin(), variables_.end(), variable) - variables_.begin();
  return std::any_of(parts_.begin(), parts_.end(), [&](const Program& part) { return part.uses(index); });
}

}  // namespace steklov
