#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "steklov/input/formula/disc.h"

namespace steklov {

/// The values of a formula's variables, in the order of their names.
using Arguments = std::array<double, 8>;

/// A formula as a list of steps, each of which makes one value from earlier ones. Whatever does not depend on
/// a variable is worked out as the steps are added.
class Program {
 public:
  /// A constant, or else the result of a step.
  struct Value {
    std::optional<Complex> constant;
    unsigned place = 0;
    /// It is built from an imaginary number, and no function has made it real since.
    bool is_complex = false;
    /// The named constants that have gone into it, a bit for each.
    std::uint64_t constants = 0;
  };

  Value constant(Complex value);
  Value variable(unsigned index);
  Value apply(const Operation& operation, const std::vector<Value>& operands);
  void set_result(const Value& value) { result_ = place_of(value); }

  /// A program that has met no imaginary number runs in real arithmetic, where the root of a negative number
  /// is NaN. Several threads may run it at once.
  Complex operator()(const Arguments& arguments) const;
  /// Its values for arguments in these discs.
  Disc enclose(std::initializer_list<Disc> arguments) const;
  bool is_constant() const;
  bool uses(unsigned variable) const { return is_used_.at(variable); }

 private:
  /// Values stand in one array: the arguments, then one for each step.
  struct Step {
    /// Null for a constant.
    const Operation* operation;
    std::array<unsigned, 3> operands;
    Complex constant;
  };

  unsigned place_of(const Value& value);
  template <typename Number>
  Number run(const Arguments& arguments) const;

  std::vector<Step> steps_;
  unsigned result_ = 0;
  bool is_complex_ = false;
  std::array<bool, std::tuple_size_v<Arguments>> is_used_{};
};

/// Whether it names a function or a built-in number.
bool is_word_of_formulas(std::string_view word);

/// Throws InputError with the cause. doc/parameter-files.md has the grammar.
Program::Value parse_formula(std::string_view formula, const std::vector<std::string>& variables,
                             Program& program);

}  // namespace steklov
