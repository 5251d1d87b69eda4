#pragma once

#include <steklov/error.h>

#include <cmath>

#include "steklov/base/text.h"
#include "steklov/input/expression.h"

namespace steklov {

/// A formula's values in the box with this centre and these half widths.
using Enclosure = std::function<Disc(const Point& center, const Point& half_widths)>;

/// The enclosure of a formula in x, y, z and, maybe, k. The formula must outlive the result.
inline Enclosure enclosure_of(const Program& formula, double wavenumber = 0) {
  return [&formula, wavenumber](const Point& center, const Point& half_widths) {
    return formula.enclose({Disc::variable(center[0], half_widths[0]),
                            Disc::variable(center[1], half_widths[1]),
                            Disc::variable(center[2], half_widths[2]), Disc::constant(wavenumber)});
  };
}

/// A complex formula in x, y, z and k.
class SpatialFormula {
 public:
  explicit SpatialFormula(const std::string& formula)
      : expression_(formula, {"x", "y", "z", "k"}),
        varies_(expression_.uses("x") || expression_.uses("y") || expression_.uses("z")) {
    if (!varies_ && !expression_.uses("k") && !std::isfinite(std::abs((*this)({}, 1)))) {
      throw InputError(quote(formula) + " is not finite");
    }
  }

  Complex operator()(const Point& p, double wavenumber) const {
    return expression_({p[0], p[1], p[2], wavenumber});
  }
  bool varies() const { return varies_; }
  /// An enclosure for each real formula that varies.
  std::vector<Enclosure> enclosures(double wavenumber) const {
    std::vector<Enclosure> all;
    for (const Program& part : expression_.programs()) {
      if (varies_ && !part.is_constant()) {
        all.push_back(enclosure_of(part, wavenumber));
      }
    }
    return all;
  }

 private:
  ComplexExpression expression_;
  bool varies_;
};

}  // namespace steklov
