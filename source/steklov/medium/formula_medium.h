#pragma once

#include <steklov/medium/medium.h>

#include "steklov/input/spatial_formula.h"

namespace steklov {

/// A medium whose coefficients can be bounded over a box, and not only sampled.
class FormulaMedium : public Medium {
 public:
  /// An enclosure for each real formula that varies in the material. They refer to the medium.
  virtual std::vector<Enclosure> index_enclosures(unsigned material, double wavenumber) const = 0;
  virtual std::vector<Enclosure> coefficient_enclosures(unsigned material) const = 0;
};

/// The target of `BoundaryConditions::weight`, if that comes from a parameter file.
struct WeightFormula {
  double operator()(const Point& p) const { return expression({p[0], p[1], p[2]}); }

  Expression expression;
};

}  // namespace steklov
