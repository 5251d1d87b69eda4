#include "steklov/discretization/elements/basis.h"

#include <deal.II/base/polynomial.h>
#include <deal.II/base/quadrature_lib.h>

#include "steklov/base/dimension.h"
#include "steklov/base/memoized.h"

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

Eigen::RowVectorXd triangle_row(unsigned degree, const Point& point, int direction) {
  // The barycentric coordinates, and their derivatives along the direction.
  const Eigen::Vector3d b(1 - point[0] - point[1], point[0], point[1]);
  const Eigen::Vector3d db(-1, direction == 0 ? 1 : 0, direction == 1 ? 1 : 0);
  if (degree == 1) {
    return direction < 0 ? b : db;
  }
  Eigen::RowVectorXd row(6);
  for (int i = 0; i < 3; ++i) {
    const int j = (i + 1) % 3;
    row[i] = direction < 0 ? b[i] * (2 * b[i] - 1) : db[i] * (4 * b[i] - 1);
    row[3 + i] = direction < 0 ? 4 * b[i] * b[j] : 4 * (db[i] * b[j] + b[i] * db[j]);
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

}  // namespace

Index Basis::size() const {
  const Index line = degree + 1;
  return is_triangle ? line * (line + 1) / 2 : line * (dimension > 1 ? line : 1) * (dimension > 2 ? line : 1);
}

std::vector<Point> Basis::nodes() const {
  if (!is_triangle) {
    return tensor_grid(dimension, line_basis(degree).nodes);
  }
  std::vector<Point> nodes{{0, 0}, {1, 0}, {0, 1}, {0.5, 0}, {0.5, 0.5}, {0, 0.5}};
  nodes.resize(size());
  return nodes;
}

RealMatrix Basis::evaluate(const std::vector<Point>& points, int direction) const {
  const LineBasis& line = line_basis(degree);
  RealMatrix table(points.size(), size());
  for (Index q = 0; q < table.rows(); ++q) {
    table.row(q) = is_triangle ? triangle_row(degree, points[q], direction)
                               : tensor_row(line, dimension, points[q], direction);
  }
  return table;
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

Rule gauss_rule(unsigned dimension, bool is_triangle, unsigned count) {
  if (dimension == 1) {
    return to_rule(dealii::QGauss<1>(count));
  }
  if (is_triangle) {
    return to_rule(dealii::QGaussSimplex<2>(count));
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

ReferenceFace::ReferenceFace(unsigned dimension, bool is_triangle, unsigned face) : number(face) {
  if (is_triangle) {
    const std::vector<Point> corners = Basis{2, true, 1}.nodes();
    origin = corners[face];
    tangents[0] = {corners[(face + 1) % 3][0] - origin[0], corners[(face + 1) % 3][1] - origin[1]};
    normal = {tangents[0][1], -tangents[0][0]};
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
