#pragma once

#include <steklov/spectrum/solve.h>

namespace steklov {

/// For each eigenvalue, what the mesh's distance from the intended shape may add to its error. By Hadamard's
/// formula a boundary that moves by V changes λ by the mean of (k²n − m² + λ² − λκ) V, for the tangential
/// wavenumber m.
Eigen::VectorXd shape_errors(const Mesh& mesh, const Problem& problem, const Solution& solution);

}  // namespace steklov
