#pragma once

#include <steklov/equation/material_property.h>

#include "steklov/input/spatial_formula.h"
#include "steklov/mesh/by_material.h"

namespace steklov {

/// Where a property's values come from: the formulas, or else the function, or else the constant.
struct PropertySource {
  bool varies_in(unsigned material) const {
    return formulas ? formulas->of(material).varies() : function != nullptr;
  }
  bool is_uniform() const {
    return formulas ? !formulas->has_named() && !formulas->general().varies() : function == nullptr;
  }

  Complex constant{};
  MaterialProperty::Function function{};
  std::optional<ByMaterial<SpatialFormula>> formulas{};
};

}  // namespace steklov
