#pragma once

#include "steklov/input/formula/program.h"

namespace steklov {

/// A formula with a real value. Several threads may evaluate it at once.
class Expression {
 public:
  /// Throws InputError with the cause.
  Expression(const std::string& formula, const std::vector<std::string>& variables);

  /// NaN where the formula has no real value.
  double operator()(const Arguments& arguments) const;
  const Program& program() const { return program_; }

 private:
  Program program_;
};

/// A formula with a complex value, or its two parts as 'real part; imaginary part' or '(a, b)'.
class ComplexExpression {
 public:
  ComplexExpression(const std::string& formula, const std::vector<std::string>& variables);

  Complex operator()(const Arguments& arguments) const;
  bool uses(const std::string& variable) const;
  /// The program of the whole formula, or those of its two parts.
  const std::vector<Program>& programs() const { return parts_; }

 private:
  std::vector<std::string> variables_;
  std::vector<Program> parts_;
};

}  // namespace steklov
