#include "steklov/discretization/tensor_product.h"

#include <cmath>
#include <map>
#include <mutex>

#include "steklov/discretization/basis.h"
#include "steklov/discretization/sum_factorization.h"

namespace steklov {
namespace {

/// At `count` Gauss points or, if `end` is 0 or 1, at that end alone.
const LineTable& line_table(unsigned degree, unsigned count, int end = -1) {
  static std::mutex mutex;
  static std::map<std::tuple<unsigned, unsigned, int>, LineTable> cache;
  const std::lock_guard lock(mutex);
  LineTable& table = cache[{degree, end < 0 ? count : 1, end}];
  if (table.weights.empty()) {
    const Rule rule = end < 0 ? gauss_rule(1, false, count) : Rule{{{static_cast<double>(end)}}, {1}};
    const Basis line{1, false, degree};
    table = {rule.weights, line.evaluate(rule.points), line.evaluate(rule.points, 0)};
  }
  return table;
}

struct LegendreTables {
  /// From nodal values to the last coefficients of the derivative in the orthonormal Legendre polynomials.
  RealMatrix tail;
  /// From nodal values to a vector with the function's L² norm.
  RealMatrix isometry;
};

const LegendreTables& legendre_tables(unsigned degree) {
  static std::mutex mutex;
  static std::map<unsigned, LegendreTables> cache;
  const std::lock_guard lock(mutex);
  LegendreTables& tables = cache[degree];
  if (tables.tail.size() == 0) {
    const LineTable& line = line_table(degree, degree + 1);
    tables = {legendre_moments(degree).topRows(degree).bottomRows(std::min(degree, 4U)) * line.derivatives,
              Eigen::VectorXd::Map(line.weights.data(), degree + 1).cwiseSqrt().asDiagonal() * line.values};
  }
  return tables;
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

std::vector<RealMatrix> Grid::evaluate(unsigned degree, const RealMatrix& nodal,
                                       bool with_derivatives) const {
  std::vector<RealMatrix> results(1);
  for (unsigned d = 0; d < dimension_; ++d) {
    const LineTable& line = table(degree, d);
    if (with_derivatives) {
      results.push_back(along_first_index(line.derivatives, d == 0 ? nodal : results[0]));
    }
    for (std::size_t i = 0; i + (with_derivatives ? 1 : 0) < results.size(); ++i) {
      results[i] = along_first_index(line.values, d == 0 ? nodal : results[i]);
    }
  }
  for (RealMatrix& result : results) {
    result.resize(nodal.cols(), result.size() / nodal.cols());
  }
  return results;
}

RealMatrix split_parts(const Matrix& columns) {
  RealMatrix parts(columns.rows(), 2 * columns.cols());
  for (Index j = 0; j < columns.cols(); ++j) {
    parts.col(2 * j) = columns.col(j).real();
    parts.col(2 * j + 1) = columns.col(j).imag();
  }
  return parts;
}

RealMatrix legendre_tail(unsigned dimension, unsigned degree, const RealMatrix& nodal, unsigned direction) {
  const LegendreTables& tables = legendre_tables(degree);
  RealMatrix parts;
  Index stride = 1;
  for (unsigned d = 0; d < dimension; ++d) {
    parts = along_first_index(d == direction ? tables.tail : tables.isometry, d == 0 ? nodal : parts);
    stride *= d < direction ? degree + 1 : 1;
  }
  parts.resize(nodal.cols(), parts.size() / nodal.cols());
  RealMatrix squares = RealMatrix::Zero(nodal.cols(), tables.tail.rows());
  for (Index j = 0; j < parts.cols(); ++j) {
    squares.col(j / stride % squares.cols()) += parts.col(j).cwiseAbs2();
  }
  return squares;
}

}  // namespace steklov
