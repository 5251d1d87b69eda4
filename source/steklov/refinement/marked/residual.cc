// The residual estimator of a(u, v) + λ b(u, v) = 0, from the weak form alone. At a point the form is
// f·v + F·∇v, so the equation's residual is div F − f, and the flux through a face is ν·F. Each term is
// divided by the largest modulus there, which makes it an energy.
#include <steklov/refinement/plugins.h>
#include <tbb/enumerable_thread_specific.h>
#include <tbb/parallel_for.h>

#include "rim/support/linear_algebra.h"
#include "steklov/base/dimension.h"
#include "steklov/base/memoized.h"
#include "steklov/base/side_by_side.h"
#include "steklov/discretization/inner_faces.h"
#include "steklov/discretization/integration.h"
#include "steklov/equation/preparation.h"
#include "steklov/equation/sites.h"
#include "steklov/mesh/reserved_parts.h"
#include "steklov/spectrum/normalization.h"
#include "steklov/spectrum/orders.h"

namespace steklov {
namespace {

/// A cell's field and geometry at some points of its reference cell.
struct Tabulations {
  Tabulations(const Element& element, const std::vector<Point>& points)
      : field(element.basis, points), geometry(element.geometry_basis, points) {}

  Tabulation field;
  Tabulation geometry;
};

/// The functions at such points. Each matrix has a row for each point, and a column for each component of
/// each function.
struct Fluxes {
  /// ν·F at a point.
  auto through(const Point& normal, Index q) const {
    return normal[0] * terms[1].row(q) + normal[1] * terms[2].row(q) + normal[2] * terms[3].row(q);
  }

  Matrix values;
  /// f, and then the components of F.
  std::array<Matrix, 4> terms;
  std::vector<Eigen::Matrix3d> inverse_jacobians;
  Eigen::VectorXd moduli;
};

/// The terms of the indicators for some eigenfunctions of one problem.
class ResidualTerms {
 public:
  /// The functions are scaled by the roots of their dual weights, so that squared residuals add up to
  /// eigenvalue errors.
  ResidualTerms(const Solution& solution, const Problem& problem, const std::vector<std::size_t>& entries)
      : table_(solution.space.table()), problem_(problem) {
    std::vector<Matrix> functions;
    std::vector<Complex> values;
    for (const std::size_t entry : entries) {
      const Matrix& own = solution.eigenfunctions[entry];
      functions.emplace_back(std::sqrt(dual_scaling(solution, entry).norm() / std::sqrt(own.cols())) * own);
      values.resize(values.size() + own.cols(), solution.spectrum.eigenvalues[entry].value);
    }
    functions_ = side_by_side(static_cast<Index>(table_.n_dofs), functions);
    eigenvalues_ = Vector::Map(values.data(), functions_.cols());
    for (std::size_t cell = 0; cell < table_.cells.size(); ++cell) {
      const unsigned material = table_.cells[cell].material;
      const auto [known, is_new] = constant_forms_.try_emplace(material);
      if (is_new && is_constant_in(problem, material)) {
        known->second = form_at(cell_samples(table_, cell).front().position, material);
      }
    }
  }

  /// (h/p)² times the squared residual of the equation. F is differentiated as a polynomial of the cell's
  /// degree.
  double of_cell(std::size_t cell) const {
    const Element& element = table_.element(cell);
    const Tabulations& own = tabulations(element, {}, [&] { return element.rule.points; });
    thread_local Fluxes fluxes;
    sample(cell, own, fluxes);
    const Basis& basis = element.basis;
    const RealMatrix& fit =
        memoized(std::tuple(basis.dimension, basis.is_simplex, basis.degree), [&]() -> RealMatrix {
          return rim::solve_small(own.field.values.cast<Complex>(),
                                  Matrix::Identity(own.field.values.rows(), own.field.values.rows()))
              .real();
        });
    Matrix& residuals = fluxes.terms[0];
    for (unsigned d = 0; d < table_.dimension; ++d) {
      const Matrix nodal = fit.lazyProduct(fluxes.terms[d + 1]);
      for (Index q = 0; q < residuals.rows(); ++q) {
        for (unsigned e = 0; e < table_.dimension; ++e) {
          residuals.row(q) -=
              fluxes.inverse_jacobians[q](e, d) * own.field.derivatives[e].row(q).lazyProduct(nodal);
        }
      }
    }
    double sum = 0;
    for (Index q = 0; q < residuals.rows(); ++q) {
      sum += element.rule.weights[q] / fluxes.inverse_jacobians[q].determinant() *
             residuals.row(q).squaredNorm() / fluxes.moduli[q];
    }
    return std::pow(table_.cells[cell].diameter / basis.degree, 2) * sum;
  }

  /// h/2p times the squared jump of the flux, which each of the two cells gets.
  double of_inner_face(const InnerFace& inner) const {
    if ((table_.cells[inner.cell].dirichlet_faces >> inner.face) % 2 == 1) {
      return 0;  // the flux rightly jumps across a Dirichlet sheet
    }
    const Element& element = table_.element(inner.cell);
    const Element& other = table_.element(inner.neighbour);
    thread_local std::array<Fluxes, 2> sides;
    sample_face(inner.cell, inner.face, sides[0]);
    const auto points_in_neighbour = [&] {
      return inner.in_neighbour(element.faces[inner.face].reference)
          .embed(gauss_rule(table_.dimension - 1, element.basis.is_simplex, element.basis.degree + 1).points);
    };
    sample(inner.neighbour,
           tabulations(other, {element.basis.degree, inner.doubled_corners}, points_in_neighbour), sides[1]);
    const std::vector<Sample> samples = face_samples(table_, inner.cell, element.faces[inner.face]);
    double sum = 0;
    double area = 0;
    for (Index q = 0; q < sides[0].values.rows(); ++q) {
      const auto& [position, weight, normal] = samples[q];
      sum += weight * (sides[0].through(normal, q) - sides[1].through(normal, q)).squaredNorm() /
             std::max(sides[0].moduli[q], sides[1].moduli[q]);
      area += weight;
    }
    return (table_.dimension == 2 ? area : std::sqrt(2 * area)) /
           (2 * std::max(element.basis.degree, other.basis.degree)) * sum;
  }

  /// h/p times the squared residual of the boundary condition.
  double of_boundary_face(std::size_t cell, unsigned face) const {
    const CellTable::Cell& own = table_.cells[cell];
    if ((own.dirichlet_faces >> face) % 2 == 1) {
      return 0;
    }
    Fluxes fluxes;
    sample_face(cell, face, fluxes);
    const auto [first, last] = table_.robin_faces.equal_range(cell);
    const auto robin =
        std::find_if(first, last, [&](const auto& entry) { return entry.second.face == face; });
    const std::vector<Sample> samples = face_samples(table_, cell, table_.element(cell).faces[face]);
    const Index components = table_.components;
    double sum = 0;
    for (Index q = 0; q < fluxes.values.rows(); ++q) {
      const auto& [position, weight, normal] = samples[q];
      Matrix residuals = fluxes.through(normal, q).reshaped(components, functions_.cols());
      const Matrix traces = fluxes.values.row(q).reshaped(components, functions_.cols());
      if ((own.steklov_faces >> face) % 2 == 1) {
        const Eigen::Matrix3d mass =
            boundary_mass_at(problem_, position, normal, own.material, table_.dimension);
        residuals +=
            mass.topLeftCorner(components, components).lazyProduct(traces) * eigenvalues_.asDiagonal();
      } else if (robin != last) {
        const Eigen::Matrix3d form =
            boundary_form_at(problem_, position, normal, own.material, table_.dimension);
        residuals += checked_robin(problem_, robin->second.part, position, table_.dimension) *
                     form.topLeftCorner(components, components).lazyProduct(traces);
      }
      sum += weight * residuals.squaredNorm() / fluxes.moduli[q];
    }
    return own.diameter / table_.element(cell).basis.degree * sum;
  }

 private:
  /// The degree of a face's rule and three of its corners name a set of points. The degree 0 stands for the
  /// cell's own rule.
  using PointsKey = std::pair<unsigned, decltype(InnerFace::doubled_corners)>;

  template <typename Points>
  const Tabulations& tabulations(const Element& element, const PointsKey& key, const Points& points) const {
    auto& known = tabulations_.local();
    const auto found = known.find({&element, key});
    return found != known.end() ? found->second
                                : known.try_emplace({&element, key}, element, points()).first->second;
  }

  Integrand::Table form_at(const Point& position, unsigned material) const {
    return problem_.equation->weak_form(site_at(problem_, position, material, table_.dimension)).matrix();
  }

  void sample_face(std::size_t cell, unsigned number, Fluxes& fluxes) const {
    const Element& element = table_.element(cell);
    const Element::Face& face = element.faces[number];
    // No rule has such a degree, so the key is this face's alone.
    const PointsKey key{std::numeric_limits<unsigned>::max() - number, {}};
    sample(cell, tabulations(element, key, [&] { return face.rule.points; }), fluxes);
  }

  void sample(std::size_t cell, const Tabulations& at, Fluxes& fluxes) const {
    with_dimension(table_.dimension, [&](auto dim) { sample<dim>(cell, at, fluxes); });
  }

  template <int dim>
  void sample(std::size_t cell, const Tabulations& at, Fluxes& fluxes) const {
    const Index count = at.field.values.rows();
    const Index components = table_.components;
    const unsigned material = table_.cells[cell].material;
    const Matrix nodal = table_.split_components(table_.gather(cell, functions_));
    thread_local std::array<Matrix, dim> slopes;
    fluxes.values.noalias() = at.field.values.lazyProduct(nodal);
    for (int d = 0; d < dim; ++d) {
      slopes[d].noalias() = at.field.derivatives[d].lazyProduct(nodal);
    }
    for (Matrix& term : fluxes.terms) {
      term.setZero(count, nodal.cols());
    }
    fluxes.inverse_jacobians.assign(count, Eigen::Matrix3d::Identity());
    fluxes.moduli.setZero(count);

    // A little way inside the cell, a coefficient that jumps at a face has this cell's value.
    constexpr double inset = 1e-7;
    const Eigen::Matrix<double, dim, 1> centre = table_.nodes(cell).rowwise().mean();
    const PointMap map(table_, cell, at.geometry);
    thread_local std::vector<Point> positions;
    positions.assign(count, {});
    for (Index q = 0; q < count; ++q) {
      const MappedPoint<dim> mapped = map.at<dim>(q);
      fluxes.inverse_jacobians[q].template topLeftCorner<dim, dim>() = mapped.jacobian.inverse();
      for (int d = 0; d < dim; ++d) {
        positions[q][d] = mapped.position[d] + inset * (centre[d] - mapped.position[d]);
      }
    }
    const std::optional<Integrand::Table>& constant = constant_forms_.at(material);
    if (!constant) {
      announce_points(problem_, material, count, [&](Index q) { return positions[q]; });
    }
    thread_local Integrand::Table varying;
    for (Index q = 0; q < count; ++q) {
      const Integrand::Table& form = constant ? *constant : (varying = form_at(positions[q], material));
      for (Index column = 0; column < nodal.cols(); ++column) {
        Eigen::Matrix<Complex, dim + 1, 1> slots = Eigen::Matrix<Complex, dim + 1, 1>::Zero();
        slots[0] = fluxes.values(q, column);
        for (int i = 0; i < dim * dim; ++i) {
          slots[1 + i % dim] += fluxes.inverse_jacobians[q](i / dim, i % dim) * slopes[i / dim](q, column);
        }
        const Index component = column % components;
        for (Index row = 0; row < form.rows(); ++row) {
          fluxes.terms[row % (dim + 1)](q, column - component + row / (dim + 1)) +=
              form.row(row)
                  .template segment<dim + 1>(component * (dim + 1))
                  .transpose()
                  .cwiseProduct(slots)
                  .sum();
        }
      }
      for (Index row = 0; row < form.rows(); ++row) {
        if (row % (dim + 1) != 0) {
          fluxes.moduli[q] = std::max(fluxes.moduli[q], std::abs(form(row, row).real()));
        }
      }
    }
  }

  const CellTable& table_;
  const Problem& problem_;
  Matrix functions_;
  Vector eigenvalues_;
  /// For each material its weak form, unless that varies.
  std::map<unsigned, std::optional<Integrand::Table>> constant_forms_;
  mutable tbb::enumerable_thread_specific<std::map<std::pair<const Element*, PointsKey>, Tabulations>>
      tabulations_;
};

template <bool with_equation>
class Residual : public Estimator {
 public:
  bool needs_enriched_solution() const override { return false; }
  bool needs_whole_mesh() const override { return true; }
  void check(const Mesh& mesh, const Problem& /*problem*/) const override {
    if (!corners_of_part(mesh, far_part).empty()) {
      throw ParameterError("Refinement/Estimator", "on an exterior domain, use 'dual weighted'");
    }
  }

  std::vector<double> indicators(const Mesh& mesh, const Problem& problem,
                                 const Assessment& assessment) const override {
    const Solution& solution = assessment.solution;
    const std::vector<InnerFace> faces = inner_faces(mesh);
    std::vector<double> sums(solution.space.n_cells());
    std::vector<double> jumps(faces.size());
    const auto add_terms = [&](const Problem& own, const std::vector<std::size_t>& entries,
                               const auto& /*places*/) {
      const ResidualTerms terms(solution, own, entries);
      tbb::parallel_for(std::size_t{0}, faces.size(),
                        [&](std::size_t i) { jumps[i] += terms.of_inner_face(faces[i]); });
      if (with_equation) {
        tbb::parallel_for(std::size_t{0}, sums.size(),
                          [&](std::size_t cell) { sums[cell] += terms.of_cell(cell); });
        for (const CellTable::BoundaryFace& face : solution.space.table().boundary_faces) {
          sums[face.cell] += terms.of_boundary_face(face.cell, face.face);
        }
      }
    };
    if (!assessment.reported.empty()) {
      for_each_order(solution, problem, assessment.reported, add_terms);
    }
    for (std::size_t i = 0; i < faces.size(); ++i) {
      sums[faces[i].cell] += jumps[i];
      sums[faces[i].neighbour] += jumps[i];
    }
    return sums;
  }
};

const Registration<Estimator, Residual<true>> residual("residual",
                                                       "the residuals of cells, faces and boundary.");
const Registration<Estimator, Residual<false>> kelly("Kelly", "the jumps of the normal flux alone.");

}  // namespace
}  // namespace steklov
