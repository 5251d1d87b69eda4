#pragma once

#include "steklov/base/text.h"

namespace steklov {

/// What becomes of a solid model before it is meshed.
struct Carving {
  bool is_wanted() const { return is_tank || widening > 0; }

  static std::string describe_level_outside(double lowest, double highest) {
    return text("Tank/Fill level lies outside the tank, which reaches from about z = ", lowest + 0.0, " to ",
                highest + 0.0);
  }

  template <typename Archive>
  void serialize(Archive& archive, unsigned /*version*/) {
    archive& is_tank& fill_level& widening;
  }

  /// Only what lies below the level stays.
  bool is_tank = false;
  double fill_level = 0;
  /// If this is above 0, the domain is what lies outside the solid, up to the far sphere. That is so many
  /// times wider than the solid alone would need.
  double widening = 0;
};

}  // namespace steklov
