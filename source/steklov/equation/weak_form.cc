// A bilinear form is known from its values on the fields that have a 1 in one slot. One more pair of fields,
// with no pattern in their entries, shows whether the form is that symmetric matrix.
#include <steklov/equation/weak_form.h>
#include <steklov/error.h>

#include "steklov/base/text.h"

namespace steklov {
namespace {

struct Probes {
  Probes() = default;
  Probes(unsigned dimension, unsigned components) {
    for (unsigned slot = 0; slot < components * (dimension + 1); ++slot) {
      const auto entry_of = [&](Field& field) -> double& {
        const unsigned component = slot / (dimension + 1);
        const unsigned derivative = slot % (dimension + 1);
        return derivative == 0 ? field.value[component] : field.gradient[component][derivative - 1];
      };
      entry_of(units.emplace_back()) = 1;
      entry_of(left) = left_entries.emplace_back(std::sin(1.0 + slot * slot));
      entry_of(right) = right_entries.emplace_back(std::cos(2.0 + slot * slot * slot));
    }
  }

  std::vector<Field> units;
  Field left;
  Field right;
  std::vector<double> left_entries;
  std::vector<double> right_entries;
};

const Probes& probes_for(const Site& at) {
  static const std::array<std::array<Probes, 3>, 2> all{
      {{{{2, 1}, {2, 2}, {2, 3}}}, {{{3, 1}, {3, 2}, {3, 3}}}}};
  return all.at(at.dimension - 2).at(at.components - 1);
}

[[noreturn]] void refuse_form(const Site& at, const std::string& fault) {
  throw ParameterError("Equation/Model",
                       "the form is " + fault + " at " + describe(at.position, at.dimension));
}

}  // namespace

Integrand::Integrand(const Site& at, const Form& form) {
  const Probes& probes = probes_for(at);
  const auto slots = static_cast<Index>(probes.units.size());
  matrix_.resize(slots, slots);
  Complex expected = 0;
  double size = 0;
  for (Index t = 0; t < slots; ++t) {
    for (Index s = 0; s <= t; ++s) {
      const Complex entry = matrix_(s, t) = matrix_(t, s) = form(probes.units[s], probes.units[t]);
      expected += entry * (probes.left_entries[s] * probes.right_entries[t] +
                           (s < t ? probes.left_entries[t] * probes.right_entries[s] : 0));
      size += std::abs(entry.real()) + std::abs(entry.imag());
    }
  }
  if (!std::isfinite(size)) {
    refuse_form(at, "not finite");
  }
  constexpr double rounding = 1e-13;  // the rounding error of a few hundred operations
  const Complex mismatch = form(probes.left, probes.right) - expected;
  if (!(std::abs(mismatch.real()) + std::abs(mismatch.imag()) <= rounding * size)) {
    refuse_form(at, "not symmetric and bilinear in u and v");
  }
}

Integrand::Integrand(const Site& at, const Table& matrix) : matrix_(matrix) {
  if (matrix.rows() != at.components * (at.dimension + 1) || matrix.cols() != matrix.rows() ||
      !matrix.allFinite() || matrix != matrix.transpose()) {
    refuse_form(at, "not a finite symmetric matrix with a row for each slot");
  }
}

}  // namespace steklov
