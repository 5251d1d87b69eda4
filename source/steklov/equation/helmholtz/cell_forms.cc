#include "steklov/equation/helmholtz/cell_forms.h"

#include <Eigen/LU>

#include "steklov/base/dimension.h"
#include "steklov/discretization/coefficients.h"
#include "steklov/discretization/elements/tensor_product.h"

namespace steklov {
namespace {

/// Functions and their derivatives on a grid, a column for each point.
template <int dim>
struct Sampled {
  Sampled(const Grid& grid, const CellFunctions& functions, bool with_derivatives) {
    std::vector<Matrix> tables = grid.evaluate(functions.degree, functions.offsets, with_derivatives);
    values = std::move(tables[0]);
    values.colwise() += functions.first;
    std::move(tables.begin() + 1, tables.end(), derivatives.begin());
  }

  /// These two are for the functions x + iy and z.
  Point position(Index q) const {
    return {values(0, q).real(), values(0, q).imag(), dim == 3 ? values(dim - 2, q).real() : 0};
  }
  Eigen::Matrix<double, dim, dim> jacobian(Index q) const {
    Eigen::Matrix<double, dim, dim> matrix;
    for (int d = 0; d < dim; ++d) {
      matrix.col(d) =
          Eigen::Matrix<double, dim, 1>::Map(reinterpret_cast<const double*>(derivatives[d].col(q).data()));
    }
    return matrix;
  }

  Matrix values;
  std::array<Matrix, dim> derivatives;
};

CellFunctions coordinates_of(const CellMap& map) {
  Matrix nodal = Matrix::Zero(map.dimension() - 1, map.nodes.rows());
  nodal.row(0).imag() = map.nodes.col(1);
  for (Index row = 0; row < nodal.rows(); ++row) {
    nodal.row(row).real() = map.nodes.col(2 * row);
  }
  return {map.degree, nodal.col(0), nodal.colwise() - nodal.col(0)};
}

template <int dim>
void add_volume_terms(const Problem& problem, unsigned material, const Grid& grid,
                      const Sampled<dim>& geometry, const Sampled<dim>& u, const Pairs& pairs,
                      CellForms& forms) {
  using Square = Eigen::Matrix<double, dim, dim>;
  const Eigen::VectorXd weights = grid.weights();
  const double k_squared = problem.wavenumber * problem.wavenumber;
  const std::optional<Complex> constant = problem.medium->constant_index(material, problem.wavenumber);
  const bool has_coefficient = problem.medium->has_coefficient();
  forms.gradient_squares = forms.value_squares = forms.magnitudes = Eigen::VectorXd::Zero(u.values.rows());
  for (Index q = 0; q < weights.size(); ++q) {
    const Square jacobian = geometry.jacobian(q);
    const Square inverse = jacobian.inverse();
    const double volume = weights[q] * std::abs(jacobian.determinant());
    const Point position = geometry.position(q);
    const Square a =
        has_coefficient
            ? Square(checked_coefficient(problem, position, material, dim).template topLeftCorner<dim, dim>())
            : Square::Identity();
    const double softness = has_coefficient ? a.inverse().cwiseAbs().rowwise().sum().maxCoeff() : 1;
    const Square metric = volume * inverse * a * inverse.transpose();
    const Complex mass =
        volume * k_squared *
        (constant && k_squared > 0 ? *constant : checked_index(problem, position, material, dim));
    const double mass_size = std::sqrt(std::norm(mass));
    const Complex* values = u.values.col(q).data();
    std::array<const Complex*, dim> derivatives{};
    for (int d = 0; d < dim; ++d) {
      forms.stiffness[d] += metric(d, d);
      derivatives[d] = u.derivatives[d].col(q).data();
    }
    for (Index pair = 0; pair < forms.a.size(); ++pair) {
      const auto [i, j] = pairs[pair];
      Complex sum = -mass * (values[i] * values[j]);
      double energy = 0;
      for (int d = 0; d < dim; ++d) {
        Complex flux = metric(d, 0) * derivatives[0][j];
        for (int e = 1; e < dim; ++e) {
          flux += metric(d, e) * derivatives[e][j];
        }
        sum += derivatives[d][i] * flux;
        energy += derivatives[d][i].real() * flux.real() + derivatives[d][i].imag() * flux.imag();
      }
      forms.a[pair] += sum;
      if (i == j) {
        const double square = values[i].real() * values[i].real() + values[i].imag() * values[i].imag();
        forms.gradient_squares[i] += softness * energy;
        forms.value_squares[i] += volume * k_squared * square;
        forms.magnitudes[i] += energy + mass_size * square;
      }
    }
  }
}

template <int dim>
void add_face_terms(const Problem& problem, int face, const Grid& grid, const Sampled<dim>& geometry,
                    const Sampled<dim>& u, const Pairs& pairs, CellForms& forms) {
  const Eigen::VectorXd weights = grid.weights();
  for (Index q = 0; q < weights.size(); ++q) {
    const Eigen::Matrix<double, dim, dim> jacobian = geometry.jacobian(q);
    const double area = weights[q] * (jacobian.determinant() * jacobian.inverse().row(face / 2)).norm();
    const double mass = area * checked_weight(problem, geometry.position(q), dim);
    const Complex* values = u.values.col(q).data();
    for (Index pair = 0; pair < forms.b.size(); ++pair) {
      forms.b[pair] += mass * values[pairs[pair].first] * values[pairs[pair].second];
    }
    forms.trace_squares += area * Vector::Map(values, forms.trace_squares.size()).cwiseAbs2();
  }
}

}  // namespace

CellForms::CellForms(const Problem& problem, const CellShape& shape, const CellMap& map, unsigned points,
                     const CellFunctions& functions, const Pairs& pairs)
    : a(Vector::Zero(static_cast<Index>(pairs.size()))),
      b(a),
      trace_squares(Eigen::VectorXd::Zero(functions.first.size())) {
  const CellFunctions coordinates = coordinates_of(map);
  with_dimension(map.dimension(), [&](auto dim) {
    const Grid grid(dim, points);
    add_volume_terms<dim>(problem, shape.material, grid, {grid, coordinates, true}, {grid, functions, true},
                          pairs, *this);
    for (int face = 0; face < 2 * dim; ++face) {
      if (shape.faces[face] == FaceKind::steklov) {
        const Grid side(dim, points, face);
        add_face_terms<dim>(problem, face, side, {side, coordinates, true}, {side, functions, false}, pairs,
                            *this);
      }
    }
  });
}

}  // namespace steklov
