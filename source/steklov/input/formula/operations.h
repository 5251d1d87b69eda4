#pragma once

#include <steklov/types.h>

#include <string_view>

namespace steklov {

/// A function or an operator of formulas, of up to three operands.
struct Operation {
  std::string_view name;
  unsigned arity;
  double (*real)(double, double, double);
  /// The principal branch. Null if the operands must be real, as for a comparison.
  Complex (*complex)(Complex, Complex, Complex);
  /// The value is real whatever the operands are.
  bool is_real_valued = false;

  /// Goes by way of `complex` only where `real` has no answer.
  Complex operator()(Complex a, Complex b, Complex c) const;
};

/// The operation of this name, or null if there is none. Operators go by their signs.
const Operation* find_operation(std::string_view name);

}  // namespace steklov
