#pragma once

#include <steklov/refinement/report.h>

// These functions turn λ into the classical σ = −λ.
namespace steklov {

rim::Region negated(const rim::Region& region);
Report with_classical_sign(Report report);

}  // namespace steklov
