#pragma once

#include <rim/error.h>
#include <rim/result.h>
#include <rim/settings.h>
#include <rim/sparse_pencil.h>

namespace rim {

/// Finds every eigenvalue of the pencil that the settings ask for. Read `Result::complete` and
/// `Result::warnings`. Throws InputError for bad settings and for a singular pencil.
Result solve(const Pencil& pencil, const Settings& settings);

/// Solves a pencil that is given as matrices. Rows and columns of very unequal size are balanced first;
/// residuals and conditions then refer to the balanced pencil, and vectors to the given one.
Result solve(const Matrix& a, const Matrix& b, const Settings& settings);
Result solve(const SparseMatrix& a, const SparseMatrix& b, const Settings& settings);

}  // namespace rim
