// K − k²Mn on a cell. The terms are known, so the factors at a point are a real matrix and one complex
// number.
#include "steklov/base/thread_buffer.h"
#include "steklov/discretization/elements/sum_factorization.h"
#include "steklov/discretization/integration.h"
#include "steklov/equation/forms/assembly.h"
#include "steklov/equation/helmholtz/helmholtz_equation.h"
#include "steklov/equation/sites.h"

namespace steklov {
namespace {

/// The integrand ∇φᵢ·D∇φⱼ + c φᵢφⱼ at the quadrature points of a cell, in reference coordinates.
template <int dim>
class ScalarIntegrand {
 public:
  struct Factors {
    Eigen::Matrix<double, dim, dim> d;
    Complex c;
  };

  ScalarIntegrand(const CellTable& table, const Problem& problem, std::size_t cell)
      : problem_(problem),
        element_(table.element(cell)),
        nodes_(table.nodes(cell).data()),
        map_(table, cell, element_.geometry),
        material_(table.cells[cell].material),
        has_coefficient_(problem.medium->has_coefficient()),
        index_(problem.medium->constant_index(material_, problem.wavenumber)) {
    if (index_ && !std::isfinite(index_->real() + index_->imag())) {
      index_.reset();  // leave the verdict to checked_index
    }
  }

  /// Whether the medium is the same all over the cell.
  bool is_constant() const { return index_ && !has_coefficient_; }

  template <int node_count = Eigen::Dynamic>
  Factors at(Index q) const {
    const MappedPoint<dim> mapped = node_count == Eigen::Dynamic
                                        ? map_.at<dim>(q)
                                        : map_point<dim, node_count>(nodes_, element_.geometry, q);
    const double determinant = mapped.jacobian.determinant();
    if (!(determinant > 0)) {
      refuse_tangled_cell(mapped.position, dim);
    }
    const double weight = element_.rule.weights[q] * determinant;
    const Eigen::Matrix<double, dim, dim> inverse = mapped.jacobian.inverse();
    Eigen::Matrix<double, dim, dim> scaled = weight * inverse;
    if (has_coefficient_) {
      scaled *=
          checked_coefficient(problem_, mapped.position, material_, dim).template topLeftCorner<dim, dim>();
    }
    const Complex index = index_ ? *index_ : checked_index(problem_, mapped.position, material_, dim);
    return {scaled * inverse.transpose(), -weight * problem_.wavenumber * problem_.wavenumber * index};
  }

 private:
  const Problem& problem_;
  const Element& element_;
  const double* nodes_;
  PointMap map_;
  unsigned material_;
  bool has_coefficient_;
  std::optional<Complex> index_;
};

/// Sums the matrix of a small element, whose sizes are all known to the compiler.
template <int dim, int size, int node_count>
[[gnu::flatten]] void sum_small_element(const Element& element, const ScalarIntegrand<dim>& integrand,
                                        Eigen::Map<Matrix> matrix) {
  using Column = Eigen::Matrix<double, size, 1>;
  Eigen::Matrix<double, size, size> real = Eigen::Matrix<double, size, size>::Zero();
  Eigen::Matrix<double, size, size> imaginary = real;
  const Tabulation& shapes = *element.shapes;
  for (Index q = 0; q < shapes.values.rows(); ++q) {
    const auto factors = integrand.template at<node_count>(q);
    const Eigen::Map<const Column> values(shapes.values.row(q).data());
    Eigen::Matrix<double, size, dim> gradients;
    for (int d = 0; d < dim; ++d) {
      gradients.col(d) = Eigen::Map<const Column>(shapes.derivatives[d].row(q).data());
    }
    const Eigen::Matrix<double, size, dim> fluxes = gradients.lazyProduct(factors.d);
    const Eigen::Matrix<double, size, size> mass = values.lazyProduct(values.transpose());
    real += fluxes.lazyProduct(gradients.transpose()) + factors.c.real() * mass;
    imaginary += factors.c.imag() * mass;
  }
  for (int i = 0; i < size * size; ++i) {
    matrix.data()[i] = {real.data()[i], imaginary.data()[i]};
  }
}

/// Combines the element's integrals, for a straight simplex of one medium.
template <int dim>
void sum_integrals(const Element& element, const ScalarIntegrand<dim>& integrand, Eigen::Map<Matrix> matrix) {
  const auto factors = integrand.at(0);
  const double weight = element.rule.weights[0];
  const Eigen::Matrix<double, dim, dim> d = factors.d / weight;
  const Complex c = factors.c / weight;
  const double* integrals = element.integrals.data();
  const Index size = matrix.size();
  for (Index i = 0; i < size; ++i) {
    double sum = 0;
#pragma GCC unroll 9
    for (int k = 0; k < dim * dim; ++k) {
      sum += d.data()[k] * integrals[i + size * (1 + k % dim + 4 * (1 + k / dim))];
    }
    matrix.data()[i] = sum + c * integrals[i];
  }
}

template <int dim>
void integrate(const CellTable& table, const Problem& problem, std::size_t cell, Eigen::Map<Matrix> matrix) {
  const Element& element = table.element(cell);
  const ScalarIntegrand<dim> integrand(table, problem, cell);
  if (element.basis.degree == 1 && !element.basis.is_simplex) {
    return sum_small_element<dim, 1 << dim, 1 << dim>(element, integrand, matrix);
  }
  if (element.basis.degree == 1 && element.geometry_basis.degree == 1) {
    return sum_small_element<dim, dim + 1, dim + 1>(element, integrand, matrix);
  }
  if (element.integrals.size() > 0 && element.basis.is_simplex && integrand.is_constant()) {
    return sum_integrals(element, integrand, matrix);
  }
  ThreadBuffer<RealMatrix> buffer;
  RealMatrix& factors = *buffer;
  factors.resize(element.geometry.values.rows(), dim * dim + 2);
  for (Index q = 0; q < factors.rows(); ++q) {
    const auto [d, c] =
        element.geometry.values.cols() == 1 << dim ? integrand.template at<1 << dim>(q) : integrand.at(q);
    for (int i = 0; i < dim * dim; ++i) {
      factors(q, i) = d.data()[i];
    }
    factors(q, dim * dim) = c.real();
    factors(q, dim * dim + 1) = c.imag();
  }
  std::vector<FormTerm> terms{{0, 0, false, factors.col(dim * dim).data()},
                              {0, 0, true, factors.col(dim * dim + 1).data()}};
  for (int i = 0; i < dim * dim; ++i) {
    terms.push_back({1 + i % dim, 1 + i / dim, false, factors.col(i).data()});
  }
  sum_terms(element, terms, matrix);
}

}  // namespace

void HelmholtzEquation::cell_matrix(const Space& space, const Problem& problem, std::size_t cell,
                                    Eigen::Map<Matrix> matrix) const {
  const CellTable& table = space.table();
  announce_cell(table, problem, cell);
  (table.dimension == 2 ? integrate<2> : integrate<3>)(table, problem, cell, matrix);
}

}  // namespace steklov
