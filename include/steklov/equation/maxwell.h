#pragma once

#include <steklov/equation/equation.h>

namespace steklov {

/// (curl u, curl v) − k²(n u, v) + λ⟨S u_T, S v_T⟩ = 0 in three dimensions, with the permittivity n. In the
/// modified problem S projects on the fields without surface divergence; otherwise it is the identity.
std::shared_ptr<Equation> maxwell(bool is_modified = true);

}  // namespace steklov
