#pragma once

#include <steklov/medium/medium.h>

#include "steklov/input/expression.h"

namespace steklov {

/// A formula's values in the box with this centre and these half widths.
using Enclosure = std::function<Disc(const Point& center, const Point& half_widths)>;

/// A medium whose coefficients can be bounded over a box, and not only sampled.
class FormulaMedium : public Medium {
 public:
  /// One for each real formula that varies in the material. They refer to the medium.
  virtual std::vector<Enclosure> index_enclosures(unsigned material, double wavenumber) const = 0;
  virtual std::vector<Enclosure> coefficient_enclosures(unsigned material) const = 0;
};

/// For a formula in x, y, z and, maybe, k. It must outlive the result.
inline Enclosure enclosure_of(const Program& formula, double wavenumber = 0) {
  return [&formula, wavenumber](const Point& center, const Point& half_widths) {
    return formula.enclose({Disc::variable(center[0], half_widths[0]),
                            Disc::variable(center[1], half_widths[1]),
                            Disc::variable(center[2], half_widths[2]), Disc::constant(wavenumber)});
  };
}

/// The target of `BoundaryConditions::weight`, if that comes from a parameter file.
struct WeightFormula {
  double operator()(const Point& p) const { return expression({p[0], p[1], p[2]}); }

  Expression expression;
};

}  // namespace steklov
