#pragma once

#include "steklov/study/sensitivity.h"

// The cells of a solid tank are made after its model is cut, so they cannot follow the level h. But the modes
// go on smoothly above the free surface F, and Hadamard's formula has only integrals over F and its rim:
//     da/dh = ∫ ∇u·∇v ds,    db/dh = ∫ ∂(uv)/∂z ds + ∮ uv tan α dl,
// where the wall leans outwards by the angle α. If it has a kink at the level, this is the derivative from
// below.
namespace steklov {

FormRates rates_by_level(const CellTable& table, double level, const Matrix& functions);

}  // namespace steklov
