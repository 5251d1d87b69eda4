#pragma once

#include "steklov/meshing/plane/drawing.h"

namespace steklov {

/// The points whose coordinate along a unit normal is at most `level`.
struct HalfPlane {
  double height(Complex point) const { return (point / normal).real() - level; }

  Complex normal;
  double level;
};

/// Keeps what lies in the half plane, and closes the domain and its shapes along the edge. The new sides get
/// this name and part. Sides that lay on the edge before are replaced too.
void cut_off(const HalfPlane& half, const std::string& name, unsigned part, Drawing& drawing);

}  // namespace steklov
