#include "steklov/discretization/elements/sum_factorization.h"

#include <utility>

#include "steklov/base/real_product.h"

namespace steklov {
namespace {

/// The factor over the rule's weight, if that is the same at all points to rounding.
std::optional<double> constant_factor(const Rule& rule, const double* factors) {
  const double first = factors[0] / rule.weights[0];
  for (std::size_t q = 1; q < rule.weights.size(); ++q) {
    if (std::abs(factors[q] - first * rule.weights[q]) > 1e-14 * std::abs(factors[q])) {
      return std::nullopt;
    }
  }
  return first;
}

/// The terms with one derivative of the row's function make one product of two tables.
void sum_by_points(const Element& element, const std::vector<FormTerm>& terms, Eigen::Ref<Matrix> matrix) {
  const Tabulation& shapes = *element.shapes;
  const auto size = static_cast<int>(shapes.values.cols());
  const auto points = static_cast<int>(shapes.values.rows());
  thread_local RowMajorMatrix fluxes;
  thread_local RealMatrix parts;
  parts.setZero(Index{size} * size, 2);
  for (const int part : {0, 1}) {
    for (int derivative = 0; derivative <= static_cast<int>(element.basis.dimension); ++derivative) {
      bool has_fluxes = false;
      for (const FormTerm& term : terms) {
        if (term.row_derivative != derivative || term.is_imaginary != (part == 1)) {
          continue;
        }
        const std::optional<double> constant = constant_factor(element.rule, term.factors);
        if (constant == 0) {
          continue;
        }
        if (constant && element.integrals.size() > 0) {
          parts.col(part) += *constant * element.integrals.col(derivative + 4 * term.column_derivative);
          continue;
        }
        if (!std::exchange(has_fluxes, true)) {
          fluxes.setZero(points, size);
        }
        fluxes += Eigen::VectorXd::Map(term.factors, points).asDiagonal() * shapes.of(term.column_derivative);
      }
      if (has_fluxes) {
        multiply_real(size, size, points, shapes.of(derivative).data(), fluxes.data(), true, 1,
                      parts.col(part).data());
      }
    }
  }
  matrix.real() = RealMatrix::Map(parts.col(0).data(), size, size);
  matrix.imag() = RealMatrix::Map(parts.col(1).data(), size, size);
}

void sum_by_directions(const Element& element, const std::vector<FormTerm>& terms,
                       Eigen::Ref<Matrix> matrix) {
  const int dimension = static_cast<int>(element.basis.dimension);
  const int line = static_cast<int>(element.basis.degree) + 1;
  const int pairs = line * line;
  const int leading = dimension == 2 ? pairs : pairs * pairs;
  const auto pair_table = [&](Index kind) { return element.pairs.col(kind * line).data(); };

  // `partial` is summed over all directions but the last. It has a block of columns for each of the four
  // kinds of pair in the last direction, and four more for the imaginary part.
  thread_local RealMatrix partial;
  thread_local RealMatrix first;
  thread_local RealMatrix result;
  partial.setZero(leading, Index{8} * line);
  std::array<int, 2> kinds_used{1, 1};
  first.resize(pairs, pairs);
  result.resize(leading, Index{2} * pairs);
  for (const FormTerm& term : terms) {
    const auto kind = [&](int d) {
      return (term.row_derivative == d + 1 ? 1 : 0) + (term.column_derivative == d + 1 ? 2 : 0);
    };
    const int part = term.is_imaginary ? 1 : 0;
    kinds_used[part] = std::max(kinds_used[part], kind(dimension - 1) + 1);
    const Index block = 4 * part + kind(dimension - 1);
    if (dimension == 2) {
      multiply_real(pairs, line, line, pair_table(kind(0)), term.factors, false, 1,
                    partial.col(block * line).data());
      continue;
    }
    multiply_real(pairs, pairs, line, pair_table(kind(0)), term.factors, false, 0, first.data());
    for (Index q = 0; q < line; ++q) {
      multiply_real(pairs, pairs, line, first.col(q * line).data(), pair_table(kind(1)), true, 1,
                    partial.col(block * line + q).data());
    }
  }
  for (const Index part : {0, 1}) {
    multiply_real(leading, pairs, kinds_used[part] * line, partial.col(4 * part * line).data(), pair_table(0),
                  true, 0, result.col(part * pairs).data());
  }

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
          corner[i0 + j0 * matrix.outerStride()] = {*real++, *imaginary++};
        }
      }
    }
  }
}

}  // namespace

void sum_terms(const Element& element, const std::vector<FormTerm>& terms, Eigen::Ref<Matrix> matrix) {
  if (element.shapes) {
    sum_by_points(element, terms, matrix);
  } else {
    sum_by_directions(element, terms, matrix);
  }
}

}  // namespace steklov
