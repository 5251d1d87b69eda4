#pragma once

#include <cstdint>
#include <optional>

#include "steklov/input/parameter_store.h"

namespace steklov {

/// Bit i stands for constant i.
using ConstantSet = std::uint64_t;

/// Named real numbers, which may stand in any number or formula of a parameter file. Their values are put in
/// as the file is read.
class Constants {
 public:
  struct Entry {
    std::string name;
    /// A number, or a formula in the constants before it.
    std::string definition;
    std::string origin;
    double value = 0;
    /// The constant itself, and those that it is made from.
    ConstantSet sources = 0;
  };

  static void declare(const Section& root);
  /// Takes the constants out of the assignments, wherever they stand, and applies all others with them. An
  /// override changes only the constants that it names. Throws InputError.
  void apply(const std::vector<Assignment>& assignments, ParameterStore& store);

  const std::vector<Entry>& entries() const { return entries_; }
  const Entry* find(std::string_view name) const;
  /// Whether the keys of a top-level section depend on a constant.
  bool enters(const std::string& name, const std::string& section) const;
  /// Why no study can vary a constant, if the problem does not depend on it.
  std::optional<std::string> objection_to_varying(const std::string& name) const;
  /// For what reads constants besides the keys, as a script does.
  void note_use_by(const std::string& section, ConstantSet used) { used_by_section_[section] |= used; }
  /// Whether it moves a jump of a formula in space.
  bool moves_a_jump(const std::string& name) const { return (jumps_ & bit_of(name)) != 0; }

  /// For the parsers: the constants of the file that this thread is reading. Null at other times.
  static Constants* in_scope();
  void note_use(ConstantSet used) { used_ |= used; }
  void note_jump(ConstantSet used) { jumps_ |= used; }
  /// The constants' names, for a message about an unknown name. It is empty if there is no constant.
  std::string listing() const;

 private:
  ConstantSet bit_of(const std::string& name) const {
    return ConstantSet{1} << (find(name) - entries_.data());
  }
  /// False if the assignment is about something else.
  bool take(const Assignment& assignment, const ParameterStore& store);
  void define(const std::string& name, const std::string& definition, const std::string& origin);
  void evaluate();

  std::vector<Entry> entries_;
  std::map<std::string, ConstantSet> used_by_section_;
  ConstantSet used_ = 0;
  ConstantSet jumps_ = 0;
};

/// The override that gives a constant a value.
Assignment assign_constant(const std::string& name, double value);

}  // namespace steklov
