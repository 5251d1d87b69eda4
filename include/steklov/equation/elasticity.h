#pragma once

#include <steklov/equation/equation.h>

namespace steklov {

/// div σ(u) + k²n u = 0 and σ(u)ν + λ w u = 0, with σ(u) = Λ div u I + 2μ ε(u), for `Problem::equation`. In
/// two dimensions it is plane strain.
std::shared_ptr<Equation> elasticity(MaterialProperty lame_modulus, MaterialProperty shear_modulus);

}  // namespace steklov
