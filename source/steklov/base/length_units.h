#pragma once

#include <array>
#include <cmath>
#include <string>

#include "steklov/base/text.h"

namespace steklov {

/// The units that a user may name, in metres.
constexpr std::array<std::pair<const char*, double>, 4> length_units{
    {{"m", 1}, {"cm", 0.01}, {"mm", 0.001}, {"in", 0.0254}}};

inline std::string name_of_length_unit(double metres) {
  for (const auto& [name, length] : length_units) {
    if (std::abs(metres / length - 1) < 1e-9) {
      return name;
    }
  }
  return text("(", metres, " m)");
}

}  // namespace steklov
