#include "steklov/discretization/elements/sum_factorization.h"

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" void dgemm_(const char*, const char*, const int*, const int*, const int*, const double*,
                       const double*, const int*, const double*, const int*, const double*, double*,
                       const int*);

namespace steklov {
namespace {

/// c ← a·b + beta·c, or with bᵀ, for packed matrices; c is rows × columns.
void multiply(int rows, int columns, int inner, const double* a, const double* b, bool transpose_b,
              double beta, double* c) {
  const double one = 1;
  dgemm_("N", transpose_b ? "T" : "N", &rows, &columns, &inner, &one, a, &rows, b,
         transpose_b ? &columns : &inner, &beta, c, &rows);
}

}  // namespace

void sum_by_directions(const Element& element, const RealMatrix& factors, Eigen::Map<Matrix> matrix) {
  const int dimension = static_cast<int>(element.basis.dimension);
  const int line = static_cast<int>(element.basis.degree) + 1;
  const int pairs = line * line;
  const int leading = dimension == 2 ? pairs : pairs * pairs;
  const auto pair_table = [&](Index kind) { return element.pairs.col(kind * line).data(); };

  // `partial` is summed over all directions but the last. It has a block of columns for each of the four
  // kinds of pair in the last direction, and a fifth for the imaginary part.
  thread_local RealMatrix partial;
  thread_local RealMatrix first;
  thread_local RealMatrix result;
  partial.setZero(leading, Index{5} * line);
  first.resize(pairs, pairs);
  result.resize(leading, Index{2} * pairs);
  for (int term = 0; term < factors.cols(); ++term) {
    const bool is_mass = term >= dimension * dimension;
    const auto kind = [&](int d) {
      return is_mass ? 0 : (term % dimension == d ? 1 : 0) + (term / dimension == d ? 2 : 0);
    };
    const Index block = term + 1 == factors.cols() ? 4 : kind(dimension - 1);
    if (dimension == 2) {
      multiply(pairs, line, line, pair_table(kind(0)), factors.col(term).data(), false, 1,
               partial.col(block * line).data());
      continue;
    }
    multiply(pairs, pairs, line, pair_table(kind(0)), factors.col(term).data(), false, 0, first.data());
    for (Index q = 0; q < line; ++q) {
      multiply(pairs, pairs, line, first.col(q * line).data(), pair_table(kind(1)), true, 1,
               partial.col(block * line + q).data());
    }
  }
  multiply(leading, pairs, 4 * line, partial.data(), pair_table(0), true, 0, result.data());
  multiply(leading, pairs, line, partial.col(Index{4} * line).data(), pair_table(0), true, 0,
           result.col(pairs).data());

  // From the index order (i₀ j₀ i₁ j₁ i₂ j₂) to rows (i₀ i₁ i₂) and columns (j₀ j₁ j₂).
  const double* real = result.data();
  const double* imaginary = result.col(pairs).data();
  const Index layers = dimension == 2 ? 1 : line;
  for (Index ij2 = 0; ij2 < layers * layers; ++ij2) {
    for (Index ij1 = 0; ij1 < pairs; ++ij1) {
      Complex* corner =
          &matrix(line * (ij1 % line + line * (ij2 % layers)), line * (ij1 / line + line * (ij2 / layers)));
      for (Index j0 = 0; j0 < line; ++j0) {
        for (Index i0 = 0; i0 < line; ++i0) {
          corner[i0 + j0 * matrix.rows()] = {*real++, *imaginary++};
        }
      }
    }
  }
}

}  // namespace steklov
