#include "steklov/input/formula/program.h"

#include <algorithm>
#include <boost/container/small_vector.hpp>

namespace steklov {
namespace {

constexpr unsigned first_step = std::tuple_size_v<Arguments>;

}  // namespace

Program::Value Program::constant(Complex value) {
  const bool is_complex = value.imag() != 0;
  is_complex_ = is_complex_ || is_complex;
  return {value, 0, is_complex};
}

Program::Value Program::variable(unsigned index) {
  is_used_.at(index) = true;
  return {std::nullopt, index, false};
}

unsigned Program::place_of(const Value& value) {
  if (!value.constant) {
    return value.place;
  }
  steps_.push_back({nullptr, {}, *value.constant});
  return first_step + steps_.size() - 1;
}

Program::Value Program::apply(const Operation& operation, const std::vector<Value>& operands) {
  if (std::all_of(operands.begin(), operands.end(), [](const Value& value) { return value.constant; })) {
    std::array<Complex, 3> values{};
    std::transform(operands.begin(), operands.end(), values.begin(),
                   [](const Value& value) { return *value.constant; });
    return constant(operation(values[0], values[1], values[2]));
  }
  Step step{&operation, {}, 0};
  std::transform(operands.begin(), operands.end(), step.operands.begin(),
                 [&](const Value& value) { return place_of(value); });
  steps_.push_back(step);
  const bool is_complex =
      !operation.is_real_valued &&
      std::any_of(operands.begin(), operands.end(), [](const Value& value) { return value.is_complex; });
  return {std::nullopt, static_cast<unsigned>(first_step + steps_.size() - 1), is_complex};
}

template <typename Number>
Number Program::run(const Arguments& arguments) const {
  constexpr std::size_t usual_length = 40;
  boost::container::small_vector<Number, usual_length> values(first_step + steps_.size(),
                                                              boost::container::default_init);
  Number* next = std::copy(arguments.begin(), arguments.end(), values.data());
  for (const Step& step : steps_) {
    const auto [a, b, c] = step.operands;
    if constexpr (std::is_same_v<Number, double>) {
      *next++ = step.operation != nullptr ? step.operation->real(values[a], values[b], values[c])
                                          : step.constant.real();
    } else {
      *next++ =
          step.operation != nullptr ? (*step.operation)(values[a], values[b], values[c]) : step.constant;
    }
  }
  return values[result_];
}

Disc Program::enclose(std::initializer_list<Disc> arguments) const {
  const Disc unused = Disc::constant(0);
  thread_local std::vector<Disc> values;
  values.assign(arguments);
  values.resize(first_step, unused);
  for (const Step& step : steps_) {
    const auto operand = [&](unsigned i) -> const Disc& {
      return i < step.operation->arity ? values[step.operands[i]] : unused;
    };
    values.push_back(step.operation != nullptr
                         ? steklov::enclose(*step.operation, operand(0), operand(1), operand(2))
                         : Disc::constant(step.constant));
  }
  Disc result = values[result_];
  result.may_switch |= result.across_cut != result.center && !std::isnan(std::norm(result.center));
  return result;
}

bool Program::is_constant() const {
  return std::count(is_used_.begin(), is_used_.end(), true) == 0;
}

Complex Program::operator()(const Arguments& arguments) const {
  return is_complex_ ? run<Complex>(arguments) : run<double>(arguments);
}

}  // namespace steklov
