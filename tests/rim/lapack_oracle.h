#pragma once

#include <rim/types.h>

#include <vector>

namespace rim::testing {

/// The finite eigenvalues of A x = λ B x by LAPACK's QZ algorithm, by decreasing real part.
std::vector<Complex> lapack_eigenvalues(const Matrix& a, const Matrix& b);

}  // namespace rim::testing
