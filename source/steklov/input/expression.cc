#include "steklov/input/expression.h"

#include <muParser.h>
#include <steklov/error.h>
#include <tbb/enumerable_thread_specific.h>

#include <algorithm>
#include <cctype>
#include <set>

#include "steklov/text.h"

namespace steklov {
namespace {

/// A parser reads its variables by address, so each thread has its own.
struct Evaluator {
  Evaluator(const std::string& formula, const std::vector<std::string>& variables) {
    parser.DefineConst("pi", M_PI);
    parser.DefineFun(
        "pow", +[](double base, double exponent) { return std::pow(base, exponent); });
    for (std::size_t i = 0; i < variables.size(); ++i) {
      parser.DefineVar(variables[i], &arguments.at(i));
    }
    parser.SetExpr(formula);
  }

  Arguments arguments{};
  mu::Parser parser;
};

bool is_word_character(char c) {
  return std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '_';
}

/// muParser takes 'sin (x)' for a variable, and '1d-3' for no number.
std::string tidied(const std::string& formula) {
  std::string result;
  for (std::size_t i = 0; i < formula.size(); ++i) {
    const char c = formula[i];
    if (c == '=' && formula.substr(i, 2) != "==" &&
        (i == 0 || std::string_view("<>!=").find(formula[i - 1]) == std::string_view::npos)) {
      throw InputError(quote(formula) + " has a '='; compare with '=='");
    }
    if (c == '(') {
      result.erase(result.find_last_not_of(' ') + 1);
    }
    const bool after_digit = i > 0 && std::isdigit(static_cast<unsigned char>(formula[i - 1])) != 0;
    result += after_digit && (c == 'd' || c == 'D') ? 'e' : c;
  }
  return result;
}

/// Spells every imaginary unit as the factor i: "4j" becomes "4*i".
std::string with_explicit_unit(const std::string& formula) {
  std::string result;
  for (std::size_t i = 0; i < formula.size(); ++i) {
    const std::string_view before = trim(result);
    const bool after_number =
        !before.empty() && std::string_view("0123456789.)").find(before.back()) != std::string_view::npos;
    const bool is_unit = std::string_view("ijIJ").find(formula[i]) != std::string_view::npos &&
                         !is_word_character(formula[i + 1]) &&
                         (i == 0 || after_number || !is_word_character(formula[i - 1]));
    result += !is_unit ? std::string(1, formula[i]) : after_number ? "*i" : "i";
  }
  return result;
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

struct Expression::State {
  State(const std::string& formula, const std::vector<std::string>& variables)
      : evaluators(formula, variables) {}

  tbb::enumerable_thread_specific<Evaluator> evaluators;
  std::set<std::string> used;
};

Expression::Expression(const std::string& formula, const std::vector<std::string>& variables)
    : state_(std::make_shared<State>(tidied(formula), variables)), constant_(rim::parse_real(formula)) {
  if (constant_) {
    return;
  }
  try {
    mu::Parser& parser = state_->evaluators.local().parser;
    const double value = parser.Eval();
    if (parser.GetNumResults() != 1) {
      throw InputError(quote(formula) +
                       " has a decimal comma, or a comma outside a function; write 0.5, not 0,5");
    }
    for (const auto& variable : parser.GetUsedVar()) {
      state_->used.insert(variable.first);
    }
    if (state_->used.empty()) {
      constant_ = value;
    }
  } catch (const mu::ParserError& error) {
    throw InputError("cannot read the formula " + quote(formula) + ": " + error.GetMsg() +
                     " (the variables are " + join(variables) + ")");
  }
}

double Expression::operator()(const Arguments& arguments) const {
  if (constant_) {
    return *constant_;
  }
  Evaluator& evaluator = state_->evaluators.local();
  evaluator.arguments = arguments;
  return evaluator.parser.Eval();
}

bool Expression::uses(const std::string& variable) const {
  return state_->used.count(variable) > 0;
}

ComplexExpression::ComplexExpression(const std::string& formula, std::vector<std::string> variables)
    : unit_(variables.size()) {
  const std::vector<std::string> parts = parts_of(formula);
  if (parts.empty() || parts.size() > 2) {
    throw InputError(quote(formula) + " is neither a complex number nor 'real part; imaginary part'");
  }
  if (parts.size() == 2) {
    parts_ = {Expression(parts[0], variables), Expression(parts[1], variables)};
    return;
  }
  variables.emplace_back("i");
  parts_ = {Expression(with_explicit_unit(formula), variables)};
  if (!uses("i")) {
    parts_.emplace_back("0", variables);
    return;
  }
  // muParser is real. Where f is linear in i, its parts are f(0) and f(1) − f(0).
  for (const double spot : {0.37, -0.61, 0.011, 2.3, -13.0}) {
    Arguments arguments{spot, 0.8 * spot, 0.7 * spot, 1.3, 0.6, 0.8, 0.1, 0};
    const Complex value = (*this)(arguments);
    for (const double unit : {-2.0, 3.0}) {
      arguments[unit_] = unit;
      const double actual = parts_[0](arguments);
      const double expected = value.real() + unit * value.imag();
      // NaN on both sides is a point outside the formula's domain.
      const bool is_defined = std::isfinite(actual) || std::isfinite(expected);
      if (is_defined &&
          !(std::abs(actual - expected) <= 1e-12 * std::abs(value) && std::isfinite(expected))) {
        throw InputError(quote(formula) +
                         " is not of the form a + b*i; write it as 'real part; imaginary part'");
      }
    }
  }
}

Complex ComplexExpression::operator()(const Arguments& arguments) const {
  if (parts_.size() == 2) {
    return {parts_[0](arguments), parts_[1](arguments)};
  }
  // A large power of two in place of 1 keeps all digits of a small imaginary part.
  constexpr double large = 0x1p200;
  Arguments changed = arguments;
  changed[unit_] = 0;
  const double real = parts_[0](changed);
  changed[unit_] = large;
  return {real, (parts_[0](changed) - real) / large};
}

bool ComplexExpression::uses(const std::string& variable) const {
  return std::any_of(parts_.begin(), parts_.end(),
                     [&](const Expression& part) { return part.uses(variable); });
}

}  // namespace steklov
