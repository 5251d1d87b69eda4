#pragma once

#include <steklov/types.h>

#include <memory>
#include <optional>
#include <vector>

namespace steklov {

/// The values of an expression's variables, in the order of their names.
using Arguments = std::array<double, 8>;

/// A real formula, evaluated by muParser. Several threads may evaluate it at once.
class Expression {
 public:
  /// Throws InputError with the cause.
  Expression(const std::string& formula, const std::vector<std::string>& variables);

  double operator()(const Arguments& arguments) const;
  bool uses(const std::string& variable) const;

 private:
  struct State;
  std::shared_ptr<State> state_;
  std::optional<double> constant_;
};

/// A complex number or formula: 4+4i, 4 + 4j, (4,4), 'real part; imaginary part', or a formula linear in i.
class ComplexExpression {
 public:
  ComplexExpression(const std::string& formula, std::vector<std::string> variables);

  Complex operator()(const Arguments& arguments) const;
  bool uses(const std::string& variable) const;

 private:
  std::vector<Expression> parts_;
  /// With one part, the argument that stands for i.
  std::size_t unit_;
};

}  // namespace steklov
