#include "steklov/discretization/elements/tensor_product.h"

#include <cmath>

#include "rim/support/simd.h"
#include "steklov/base/memoized.h"
#include "steklov/discretization/elements/basis.h"

namespace steklov {
namespace {

/// `count` rows of the table from row q on, for one register of entries. Those along the direction are
/// `stride` apart.
template <int width, int count>
void combine(const RealMatrix& table, Index q, const Complex* from, Index stride, Complex* to) {
  std::array<rim::Pack<width>, count> sums;
  for (Index i = 0; i < table.cols(); ++i) {
    rim::Pack<width> entry;
    entry.load(from + i * stride);
    const double* factors = table.data() + q + i * table.rows();
#pragma GCC unroll 8
    for (int j = 0; j < count; ++j) {
      sums[j].parts += entry.parts * factors[j];
    }
  }
#pragma GCC unroll 8
  for (int j = 0; j < count; ++j) {
    sums[j].store(to + (q + j) * stride);
  }
}

/// Multiplies a tensor by a table along one direction. The directions before it have `before` columns
/// together. zgemm would spend more time on copying such small tables than on the products.
Matrix along(const RealMatrix& table, const Matrix& tensor, Index before) {
  const Index stride = tensor.rows() * before;
  const Index slabs = tensor.cols() / before / table.cols();
  Matrix result(tensor.rows(), before * table.rows() * slabs);
  rim::with_widest_vectors([&](auto widest) {
    for (Index slab = 0; slab < slabs; ++slab) {
      const Complex* from = tensor.data() + slab * stride * table.cols();
      Complex* to = result.data() + slab * stride * table.rows();
      rim::in_groups<widest>(0, stride, [&](auto width, Index first) {
        rim::in_groups<8>(0, table.rows(), [&](auto count, Index q) {
          combine<width, count>(table, q, from + first, stride, to + first);
        });
      });
    }
  });
  return result;
}

/// The table at `count` Gauss points or, if `end` is 0 or 1, at that end alone.
const LineTable& line_table(unsigned degree, unsigned count, int end = -1) {
  return memoized(std::tuple(degree, end < 0 ? count : 1, end), [&] {
    const Rule rule = end < 0 ? gauss_rule(1, false, count) : Rule{{{static_cast<double>(end)}}, {1}};
    const Basis line{1, false, degree};
    return LineTable{rule.weights, line.evaluate(rule.points), line.evaluate(rule.points, 0)};
  });
}

struct LegendreTables {
  /// This takes nodal values to the last coefficients of the derivative in the orthonormal Legendre
  /// polynomials.
  RealMatrix tail;
  /// This takes nodal values to a vector with the function's L² norm.
  RealMatrix isometry;
};

const LegendreTables& legendre_tables(unsigned degree) {
  return memoized(degree, [&] {
    const LineTable& line = line_table(degree, degree + 1);
    return LegendreTables{
        legendre_moments(degree).topRows(degree).bottomRows(std::min(degree, 4U)) * line.derivatives,
        Eigen::VectorXd::Map(line.weights.data(), degree + 1).cwiseSqrt().asDiagonal() * line.values};
  });
}

}  // namespace

const LineTable& Grid::table(unsigned degree, unsigned direction) const {
  return line_table(degree, count_,
                    face_ != interior && face_ / 2 == static_cast<int>(direction) ? face_ % 2 : -1);
}

Eigen::VectorXd Grid::weights() const {
  Eigen::VectorXd product = Eigen::VectorXd::Ones(1);
  for (unsigned d = 0; d < dimension_; ++d) {
    const std::vector<double>& line = table(1, d).weights;
    product = (product * Eigen::RowVectorXd::Map(line.data(), static_cast<Index>(line.size())))
                  .eval()
                  .reshaped()
                  .eval();
  }
  return product;
}

std::vector<Matrix> Grid::evaluate(unsigned degree, const Matrix& nodal, bool with_derivatives) const {
  std::vector<Matrix> results(1);
  Index before = 1;
  for (unsigned d = 0; d < dimension_; ++d) {
    const LineTable& line = table(degree, d);
    if (with_derivatives) {
      results.push_back(along(line.derivatives, d == 0 ? nodal : results[0], before));
    }
    for (std::size_t i = 0; i + (with_derivatives ? 1 : 0) < results.size(); ++i) {
      results[i] = along(line.values, d == 0 ? nodal : results[i], before);
    }
    before *= line.values.rows();
  }
  return results;
}

RealMatrix legendre_tail(unsigned dimension, unsigned degree, const Matrix& nodal, unsigned direction) {
  const LegendreTables& tables = legendre_tables(degree);
  const auto columns_before = [&](unsigned d, Index along_direction) {
    Index product = 1;
    for (unsigned e = 0; e < d; ++e) {
      product *= e == direction ? along_direction : degree + 1;
    }
    return product;
  };
  const Index stride = columns_before(direction, 0);
  Matrix parts = along(tables.tail, nodal, stride);
  for (unsigned d = 0; d < dimension; ++d) {
    if (d != direction) {
      parts = along(tables.isometry, parts, columns_before(d, tables.tail.rows()));
    }
  }
  RealMatrix squares = RealMatrix::Zero(nodal.rows(), tables.tail.rows());
  for (Index j = 0; j < parts.cols(); ++j) {
    squares.col(j / stride % squares.cols()) += parts.col(j).cwiseAbs2();
  }
  return squares;
}

}  // namespace steklov
