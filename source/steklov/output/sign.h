#pragma once

#include <steklov/refinement/report.h>

// From λ to the classical σ = −λ.
namespace steklov {

rim::Region negated(const rim::Region& region);
Report with_classical_sign(Report report);

}  // namespace steklov
