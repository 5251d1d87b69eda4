#include "steklov/mesh/simplex/simplex.h"

#include <gsl/gsl_integration.h>

#include <cmath>
#include <numeric>
#include <utility>

#include "steklov/base/factorizations.h"
#include "steklov/base/memoized.h"
#include "steklov/base/real_product.h"

namespace steklov {
namespace {

/// The corners of a simplex's parts, in VTK's order and directions.
std::vector<std::vector<unsigned>> parts_of_simplex(unsigned dimension) {
  if (dimension == 1) {
    return {{0}, {1}, {0, 1}};
  }
  if (dimension == 2) {
    return {{0}, {1}, {2}, {0, 1}, {1, 2}, {2, 0}, {0, 1, 2}};
  }
  return {{0},    {1},    {2},       {3},       {0, 1},    {1, 2},    {2, 0},      {0, 3},
          {1, 3}, {2, 3}, {0, 1, 3}, {2, 3, 1}, {0, 3, 2}, {0, 2, 1}, {0, 1, 2, 3}};
}

/// The Gauss-Lobatto points of [0, 1] are its ends and the Gauss points for the weight x(1 − x).
std::vector<double> lobatto_points(unsigned degree) {
  if (degree == 0) {
    return {0.5};
  }
  std::vector<double> points{0, 1};
  if (degree > 1) {
    gsl_integration_fixed_workspace* rule =
        gsl_integration_fixed_alloc(gsl_integration_fixed_jacobi, degree - 1, 0, 1, 1, 1);
    points.insert(points.begin() + 1, rule->x, rule->x + rule->n);
    gsl_integration_fixed_free(rule);
  }
  return points;
}

double lobatto_point(unsigned degree, unsigned i) {
  return memoized(degree, [&] { return lobatto_points(degree); })[i];
}

/// A weighted mean of the nodes on the sides that have the same index but for one corner.
Eigen::RowVector4d recursive_node(const LatticeIndex& index, unsigned corners) {
  const unsigned degree = std::accumulate(index.begin(), index.end(), 0U);
  Eigen::RowVector4d sum = Eigen::RowVector4d::Zero();
  for (unsigned corner = 0; corner < index.size(); ++corner) {
    if (corners == 1U << corner) {
      return Eigen::RowVector4d::Unit(corner);
    }
    if ((corners >> corner) % 2 == 1) {
      LatticeIndex on_side = index;
      on_side[corner] = 0;
      sum +=
          lobatto_point(degree, degree - index[corner]) * recursive_node(on_side, corners & ~(1U << corner));
    }
  }
  return sum / sum.sum();
}

/// Appends factor · Pₙ(x/t) tⁿ times the factors of the later directions, for Jacobi's polynomials with the
/// weight (1 − x)^α. Here t is the sum of the weights up to this corner, and x = 2λ − t. Nothing is divided
/// by t.
void append_dubiner(const Vector& weights, Index corner, unsigned used, unsigned degree, Complex factor,
                    std::vector<Complex>& values) {
  if (corner == weights.size()) {
    values.push_back(factor);
    return;
  }
  const Complex t = weights.head(corner + 1).sum();
  const Complex x = 2.0 * weights[corner] - t;
  const double alpha = 2.0 * used + static_cast<double>(corner) - 1;
  Complex before = 1;
  Complex current = ((alpha + 2) * x + alpha * t) / 2.0;
  append_dubiner(weights, corner + 1, used, degree, factor, values);
  for (unsigned n = 1; used + n <= degree; ++n) {
    append_dubiner(weights, corner + 1, used + n, degree, factor * current, values);
    const double s = 2 * n + 2 + alpha;
    const Complex next =
        (s - 1) * (s * (s - 2) * x + alpha * alpha * t) * current - 2 * (n + alpha) * n * s * t * t * before;
    before = std::exchange(current, next / (2 * (n + 1) * (n + 1 + alpha) * (s - 2)));
  }
}

}  // namespace

std::vector<LatticeIndex> Simplex::lattice() const {
  if (degree == 0) {
    return {LatticeIndex{}};
  }
  std::vector<LatticeIndex> indices;
  for (const std::vector<unsigned>& part : parts_of_simplex(dimension)) {
    const auto count = static_cast<unsigned>(part.size());
    if (count == 1) {
      indices.emplace_back()[part[0]] = degree;
    }
    for (unsigned i = 1; count == 2 && i < degree; ++i) {
      indices.emplace_back()[part[0]] = degree - i;
      indices.back()[part[1]] = i;
    }
    if (count > 2 && count <= degree) {
      for (const LatticeIndex& inner : Simplex{count - 1, degree - count}.lattice()) {
        LatticeIndex& index = indices.emplace_back();
        for (unsigned i = 0; i < count; ++i) {
          index[part[i]] = inner[i] + 1;
        }
      }
    }
  }
  return indices;
}

const Barycentric& Simplex::nodes() const {
  return memoized(std::pair(dimension, degree), [&] {
    const std::vector<LatticeIndex> indices = lattice();
    Barycentric points(indices.size(), dimension + 1);
    for (Index i = 0; i < points.rows(); ++i) {
      points.row(i) = recursive_node(indices[i], (2U << dimension) - 1).head(points.cols());
    }
    return points;
  });
}

Barycentric Simplex::even_nodes() const {
  const std::vector<LatticeIndex> indices = lattice();
  return Barycentric::NullaryExpr(static_cast<Index>(indices.size()), dimension + 1,
                                  [&](Index i, Index corner) { return 1.0 * indices[i][corner] / degree; });
}

Barycentric Simplex::inner_nodes() const {
  return nodes().bottomRows((nodes().array() > 0).rowwise().all().count());
}

RealMatrix Simplex::dubiner(const Barycentric& points, int direction) const {
  // The imaginary part of a polynomial, a tiny imaginary step away, is its derivative with no cancellation.
  constexpr double step = 1e-30;
  RealMatrix table(points.rows(), lattice().size());
  std::vector<Complex> values;
  for (Index q = 0; q < points.rows(); ++q) {
    Vector weights = points.row(q).transpose();
    if (direction >= 0) {
      weights[0] -= Complex(0, step);
      weights[direction + 1] += Complex(0, step);
    }
    values.clear();
    append_dubiner(weights, 1, 0, degree, 1, values);
    for (Index i = 0; i < table.cols(); ++i) {
      table(q, i) = direction < 0 ? values[i].real() : values[i].imag() / step;
    }
  }
  return table;
}

RealMatrix Simplex::lagrange(const Barycentric& points, int direction) const {
  if (degree == 1 && direction < 0) {
    return points;
  }
  if (degree == 1) {  // without rounding, so that a straight cell's Jacobian is the same at all points
    return (Eigen::RowVectorXd::Unit(dimension + 1, direction + 1) -
            Eigen::RowVectorXd::Unit(dimension + 1, 0))
        .replicate(points.rows(), 1);
  }
  return real_product(dubiner(points, direction), memoized(std::pair(dimension, degree), [&]() -> RealMatrix {
                        return inverse_of(dubiner(nodes()));
                      }));
}

Barycentric barycentric(unsigned dimension, const std::vector<Point>& points) {
  Barycentric weights(points.size(), dimension + 1);
  for (Index q = 0; q < weights.rows(); ++q) {
    const auto coordinates = Eigen::RowVectorXd::Map(points[q].data(), dimension);
    weights.row(q) << 1 - coordinates.sum(), coordinates;
  }
  return weights;
}

std::vector<Point> cartesian(const Barycentric& points) {
  std::vector<Point> places(points.rows());
  for (Index q = 0; q < points.rows(); ++q) {
    Eigen::RowVectorXd::Map(places[q].data(), points.cols() - 1) = points.row(q).tail(points.cols() - 1);
  }
  return places;
}

Point collapsed(const Point& in_cube) {
  const auto [s, t, u] = in_cube;
  return {s * (1 - t) * (1 - u), t * (1 - u), u};
}

Point expanded(const Point& in_simplex) {
  const auto [x, y, z] = in_simplex;
  const auto share = [](double part, double whole) { return whole > 0 ? std::min(part / whole, 1.0) : 0; };
  return {share(x, 1 - y - z), share(y, 1 - z), z};
}

}  // namespace steklov
