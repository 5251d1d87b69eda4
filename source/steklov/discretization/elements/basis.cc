#include "steklov/discretization/elements/basis.h"

#include <deal.II/base/polynomial.h>
#include <deal.II/base/quadrature_lib.h>
#include <gsl/gsl_integration.h>

#include "steklov/base/dimension.h"
#include "steklov/base/memoized.h"
#include "steklov/mesh/simplex/simplex.h"

namespace steklov {
namespace {

struct LineBasis {
  std::vector<double> nodes;
  std::vector<dealii::Polynomials::Polynomial<double>> functions;
};

const LineBasis& line_basis(unsigned degree) {
  return memoized(degree, [&] {
    const dealii::QGaussLobatto<1> lobatto(degree + 1);
    LineBasis basis{{}, dealii::Polynomials::generate_complete_Lagrange_basis(lobatto.get_points())};
    for (const dealii::Point<1>& point : lobatto.get_points()) {
      basis.nodes.push_back(point[0]);
    }
    return basis;
  });
}

Eigen::RowVectorXd tensor_row(const LineBasis& line, unsigned dimension, const Point& point, int direction) {
  Eigen::VectorXd row = Eigen::VectorXd::Ones(1);
  for (int d = 0; d < static_cast<int>(dimension); ++d) {
    Eigen::RowVectorXd factors(line.functions.size());
    for (Index i = 0; i < factors.size(); ++i) {
      std::array<double, 2> derivatives{};
      line.functions[i].value(point[d], 1, derivatives.data());
      factors[i] = derivatives[d == direction ? 1 : 0];
    }
    row = (row * factors).eval().reshaped().eval();
  }
  return row;
}

template <int dim>
Rule to_rule(const dealii::Quadrature<dim>& quadrature) {
  Rule rule{{}, quadrature.get_weights()};
  for (const dealii::Point<dim>& point : quadrature.get_points()) {
    rule.points.push_back(to_point(point));
  }
  return rule;
}

/// Stroud's conical product: along direction d the Gauss-Jacobi rule takes in the factor (1 − x)^d of Duffy's
/// map.
Rule conical_rule(unsigned dimension, unsigned count) {
  Rule rule{{Point{}}, {1}};
  for (unsigned d = 0; d < dimension; ++d) {
    const std::unique_ptr<gsl_integration_fixed_workspace, decltype(&gsl_integration_fixed_free)> line(
        gsl_integration_fixed_alloc(gsl_integration_fixed_jacobi, count, 0, 1, d, 0),
        gsl_integration_fixed_free);
    Rule longer;
    for (unsigned q = 0; q < count; ++q) {
      for (std::size_t i = 0; i < rule.points.size(); ++i) {
        longer.points.emplace_back(rule.points[i])[d] = line->x[q];
        longer.weights.push_back(rule.weights[i] * line->weights[q]);
      }
    }
    rule = std::move(longer);
  }
  std::transform(rule.points.begin(), rule.points.end(), rule.points.begin(), collapsed);
  return rule;
}

}  // namespace

Index Basis::size() const {
  Index count = 1;
  for (unsigned d = 1; d <= dimension; ++d) {
    count = is_simplex ? count * (degree + d) / d : count * (degree + 1);
  }
  return count;
}

std::vector<Point> Basis::nodes() const {
  return is_simplex ? cartesian(Simplex{dimension, degree}.nodes())
                    : tensor_grid(dimension, line_basis(degree).nodes);
}

RealMatrix Basis::evaluate(const std::vector<Point>& points, int direction) const {
  if (is_simplex) {
    return Simplex{dimension, degree}.lagrange(barycentric(dimension, points), direction);
  }
  const LineBasis& line = line_basis(degree);
  RealMatrix table(points.size(), size());
  for (Index q = 0; q < table.rows(); ++q) {
    table.row(q) = tensor_row(line, dimension, points[q], direction);
  }
  return table;
}

const RealMatrix& simplex_to_cube(unsigned dimension, unsigned degree) {
  return memoized(std::pair(dimension, degree), [&] {
    std::vector<Point> nodes = Basis{dimension, false, degree}.nodes();
    std::transform(nodes.begin(), nodes.end(), nodes.begin(), collapsed);
    return Basis{dimension, true, degree}.evaluate(nodes);
  });
}

LineValues line_values(unsigned degree, double x) {
  LineValues values(degree + 1);
  if (degree == 1) {
    values << 1 - x, x;
    return values;
  }
  const LineBasis& line = line_basis(degree);
  for (unsigned i = 0; i <= degree; ++i) {
    values[i] = line.functions[i].value(x);
  }
  return values;
}

RealMatrix on_grid(unsigned degree, const RealMatrix& nodal,
                   const std::vector<Eigen::VectorXd>& coordinates) {
  // Offsets from the first node keep the digits of a small cell.
  RealMatrix values = nodal.rowwise() - nodal.row(0);
  // Each product sums over the direction that runs fastest, and makes its points the slowest.
  for (const Eigen::VectorXd& along : coordinates) {
    RealMatrix line(degree + 1, along.size());
    for (Index i = 0; i < along.size(); ++i) {
      line.col(i) = line_values(degree, along[i]);
    }
    const Eigen::Map<const RealMatrix> tensor(values.data(), line.rows(), values.size() / line.rows());
    values = tensor.transpose().lazyProduct(line).eval();
  }
  return values.reshaped(nodal.cols(), Eigen::AutoSize).transpose().rowwise() + nodal.row(0);
}

RealMatrix legendre_moments(unsigned degree) {
  const Rule rule = gauss_rule(1, false, degree + 1);
  RealMatrix moments(degree + 1, degree + 1);
  for (unsigned j = 0; j <= degree; ++j) {
    for (unsigned q = 0; q <= degree; ++q) {
      moments(j, q) = rule.weights[q] * std::sqrt(2.0 * j + 1) * std::legendre(j, 2 * rule.points[q][0] - 1);
    }
  }
  return moments;
}

Rule gauss_rule(unsigned dimension, bool is_simplex, unsigned count) {
  if (dimension == 1) {
    return to_rule(dealii::QGauss<1>(count));
  }
  if (is_simplex) {  // deal.II has rules with fewer points, of low orders
    if (dimension == 2 && count <= 3) {
      return to_rule(dealii::QGaussSimplex<2>(count));
    }
    return dimension == 3 && count <= 5 ? to_rule(dealii::QWitherdenVincentSimplex<3>(count))
                                        : conical_rule(dimension, count);
  }
  return with_dimension(dimension, [&](auto dim) { return to_rule(dealii::QGauss<dim>(count)); });
}

std::vector<Point> tensor_grid(unsigned dimension, const std::vector<double>& coordinates) {
  std::vector<Point> points(1);
  for (unsigned d = 0; d < dimension; ++d) {
    std::vector<Point> longer;
    for (const double coordinate : coordinates) {
      for (Point point : points) {
        point[d] = coordinate;
        longer.push_back(point);
      }
    }
    points = std::move(longer);
  }
  return points;
}

ReferenceFace::ReferenceFace(unsigned dimension, bool is_simplex, unsigned face) : number(face) {
  if (is_simplex) {
    const std::vector<Point> corners = Basis{dimension, true, 1}.nodes();
    const unsigned opposite = opposite_corner(dimension, face);
    origin = corners[(opposite + 1) % (dimension + 1)];
    for (unsigned d = 0; d < dimension; ++d) {
      for (unsigned t = 0; t + 1 < dimension; ++t) {
        tangents[t][d] = corners[(opposite + 2 + t) % (dimension + 1)][d] - origin[d];
      }
      normal[d] = opposite == 0 ? 1 : -corners[opposite][d];
    }
    return;
  }
  const unsigned axis = face / 2;
  origin[axis] = face % 2;
  normal[axis] = face % 2 == 0 ? -1 : 1;
  for (unsigned d = 0; d + 1 < dimension; ++d) {
    tangents[d][d < axis ? d : d + 1] = 1;
  }
}

std::vector<Point> ReferenceFace::embed(const std::vector<Point>& points) const {
  std::vector<Point> embedded(points.size());
  for (std::size_t q = 0; q < points.size(); ++q) {
    for (std::size_t d = 0; d < origin.size(); ++d) {
      embedded[q][d] = origin[d] + points[q][0] * tangents[0][d] + points[q][1] * tangents[1][d];
    }
  }
  return embedded;
}

}  // namespace steklov
