#pragma once

#include <steklov/matrix_types.h>

// Outside a circle or a sphere of radius R, the solution of Δu + κ²u = 0 with a harmonic of degree l for its
// trace has −∂u/∂r = dₗ u there, if it radiates or decays, or for κ = 0 in the plane stays bounded. With
// w = −iκR and Macdonald's function K,
//     R dₗ = w K_(ν+1)(w) / K_ν(w) − l,
// where ν = l on a circle, and l + ½ on a sphere. Re dₗ ≥ 0, and dₗ is real if κ² ≤ 0.
namespace steklov {

/// d₀ … d_highest. Time runs as e^(−iωt), so Im κ ≥ 0, and κ > 0 for κ² > 0.
Vector exterior_symbols(bool is_sphere, Complex kappa_squared, double radius, unsigned highest);

}  // namespace steklov
