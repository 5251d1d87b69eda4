// Nédélec's edge elements (Numer. Math. 35, 1980). With the Jacobian J of a cell's map, u = J⁻ᵀû
// and curl u = J curl û / det J, so the slots are the components of û and of its curl.
#include "steklov/base/real_product.h"
#include "steklov/discretization/integration.h"
#include "steklov/equation/forms/assembly.h"
#include "steklov/equation/sites.h"
#include "steklov/families/families.h"
#include "steklov/families/nedelec/hexahedral_element.h"
#include "steklov/families/nedelec/surface_projection.h"
#include "steklov/families/nedelec/tetrahedral_element.h"

namespace steklov {
namespace {

const EdgeElement& element_of(const CellTable& table, std::size_t cell) {
  const Basis& basis = table.element(cell).basis;
  if (basis.is_simplex) {
    return TetrahedralEdgeElement::of_degree(basis.degree);
  }
  return HexahedralEdgeElement::of_degree(basis.degree);
}

/// The slot of an `Integrand` whose unit field has a 1 in this slot of the edge element, and nowhere else.
Index full_slot(int slot) {
  return slot < 3 ? 4 * slot : 4 * ((slot + 2) % 3) + 1 + (slot + 1) % 3;
}

void require_curl_alone(const Integrand::Table& form) {
  // ∂ⱼuᵢ must count as minus ∂ᵢuⱼ.
  double excess = 0;
  for (Index i = 0; i < 3; ++i) {
    for (Index j = 0; j <= i; ++j) {
      excess += (form.col(4 * i + 1 + j) + form.col(4 * j + 1 + i)).squaredNorm();
    }
  }
  if (excess > 1e-26 * form.squaredNorm()) {
    throw ParameterError("Equation/Model",
                         "with edge elements the weak form may use only the value and the curl");
  }
}

/// The medium that governs the potential of a singular field: ∇·(|n|∇φ) = 0.
class PotentialMedium : public Medium {
 public:
  explicit PotentialMedium(Problem problem) : problem_(std::move(problem)) {}

  Complex refractive_index(const Point& /*point*/, unsigned /*material*/,
                           double /*wavenumber*/) const override {
    return 1;
  }
  bool has_coefficient() const override { return true; }
  Tensor coefficient(const Point& point, unsigned material) const override {
    constexpr double least = 1e-6;  // n may vanish at a point
    const double a = std::max(least, std::abs(checked_index(problem_, point, material, 3)));
    return {{{a, 0, 0}, {0, a, 0}, {0, 0, a}}};
  }

 private:
  Problem problem_;
};

class Nedelec : public ElementFamily {
 public:
  Traits traits(const Equation& equation, unsigned /*dimension*/) const override {
    // A trace has two components, and the projection leaves one.
    const bool projects = equation.ignores_surface_gradients();
    Traits traits{"edge elements", 3, projects ? 1U : 2U, 1};
    traits.refines_locally = traits.has_second_assembly = traits.is_coercive = false;
    traits.has_unseen_singularities = true;
    traits.has_dense_boundary_form = projects;
    traits.accumulates_at_zero = !projects;
    return traits;
  }

  /// The singular part of the field is the gradient of a singular potential, whose energy falls at the same
  /// rate (Costabel and Dauge, Arch. Ration. Mech. Anal. 151, 2000).
  Problem problem_of_singularities(const Problem& problem) const override {
    return {0, std::make_shared<PotentialMedium>(problem), problem.boundary};
  }

  CellTable make_table(const Mesh& mesh, const BoundaryConditions& boundary, unsigned extra_degree,
                       unsigned components) const override {
    if (mesh.dimension() != 3 || components != 3) {
      throw ParameterError("Equation/Model", "edge elements need three dimensions and three components");
    }
    if (mesh.has_mixed_degrees() || mesh.is_distributed() || has_hanging_nodes(mesh)) {
      throw InputError(
          "edge elements need one degree for all cells, and a mesh that has no hanging nodes and is not "
          "distributed");
    }
    CellTable nodes = table_of_nodes(mesh, boundary, extra_degree, 1);
    return mesh.has_triangles() ? edge_table_of_tetrahedra(std::move(nodes))
                                : edge_table_of_hexahedra(std::move(nodes));
  }
  bool is_nodal() const override { return false; }

  /// The values at the nodes are fitted to those at the quadrature points.
  Matrix nodal_values(const CellTable& table, std::size_t cell, const Matrix& dof_values) const override {
    const Element& element = table.element(cell);
    const EdgeElement& edges = element_of(table, cell);
    const Matrix dofs = table.gather(cell, dof_values);
    Matrix values = Matrix::Zero(element.geometry.values.rows(), 3 * dofs.cols());
    if (dofs.cols() == 0) {
      return Matrix::Zero(element.basis.size(), 0);
    }
    const std::array<Matrix, 3> covariant{edges.evaluate(0, dofs), edges.evaluate(1, dofs),
                                          edges.evaluate(2, dofs)};
    const PointMap map(table, cell, element.geometry);
    for (Index q = 0; q < values.rows(); ++q) {
      const Eigen::Matrix3d inverse = map.at<3>(q).jacobian.inverse();
      for (Index column = 0; column < values.cols(); ++column) {
        for (int d = 0; d < 3; ++d) {
          values(q, column) += inverse(d, column % 3) * covariant[d](q, column / 3);
        }
      }
    }
    return edges.to_nodes(values);
  }

  Matrix raised(const CellTable& table, std::size_t cell, const Matrix& lower) const override {
    return element_of(table, cell).raised(lower);
  }

  std::vector<Index> places_on(const CellTable& table, std::size_t cell,
                               const Element::Face& face) const override {
    return element_of(table, cell).face_dofs(face.reference.number);
  }

  Index slots(const CellTable& /*table*/) const override { return EdgeElement::slots; }
  SlotSampler slot_sampler(const CellTable& table) const override {
    return [&table](std::size_t cell, Index slot, const Matrix& local) {
      return element_of(table, cell).evaluate(static_cast<int>(slot), local);
    };
  }

  void pull_back(const Integrand& form, const Eigen::Ref<const RealMatrix>& jacobian, double volume,
                 Entries entries) const override {
    require_curl_alone(form.matrix());
    const Eigen::Matrix3d map = jacobian;
    const std::array<Eigen::Matrix3d, 2> maps{map.inverse().transpose(), map / map.determinant()};
    Eigen::Matrix<Complex, EdgeElement::slots, EdgeElement::slots> result;
    for (const int s : {0, 3}) {
      for (const int t : {0, 3}) {
        const Eigen::Matrix3cd block = Eigen::Matrix3cd::NullaryExpr([&](Index i, Index j) {
          return volume *
                 form.matrix()(full_slot(s + static_cast<int>(i)), full_slot(t + static_cast<int>(j)));
        });
        result.block<3, 3>(s, t) = maps[s / 3].transpose().lazyProduct(block).eval().lazyProduct(maps[t / 3]);
      }
    }
    entries = Eigen::RowVectorXcd::Map(result.data(), result.size());
  }

  void cell_matrix(const Space& space, const Problem& problem, std::size_t cell,
                   Eigen::Map<Matrix> matrix) const override {
    const CellTable& table = space.table();
    const Matrix integrands = reference_integrands(
        table, problem, cell, [&](const Site& at) { return problem.equation->weak_form(at); });
    if (!(integrands.col(0).norm() > 0)) {
      throw ParameterError(problem.medium->index_key(space.material(cell)),
                           "k²n is 0 all over a cell, where every gradient then solves the equation");
    }
    matrix = element_of(table, cell).form(integrands, table.constraints.at(cell).weights);
  }

  Vector energies(const Space& space, const Problem& problem, std::size_t cell,
                  const Matrix& local) const override {
    const Matrix integrands = reference_integrands(
        space.table(), problem, cell, [&](const Site& at) { return problem.equation->weak_form(at); });
    std::array<Matrix, EdgeElement::slots> values;
    Vector sums = Vector::Zero(local.cols());
    for (int s = 0; s < EdgeElement::slots; ++s) {
      values[s] = element_of(space.table(), cell).evaluate(s, local);
      for (int t = 0; t <= s; ++t) {
        const RealMatrix products = values[s].conjugate().cwiseProduct(values[t]).real();
        sums += (s == t ? 1 : 2) * (products.transpose() * integrands.col(s + EdgeElement::slots * t));
      }
    }
    return sums;
  }

  RealMatrix face_matrix(const CellTable& table, const Problem& problem, std::size_t cell,
                         const Element::Face& face) const override {
    const EdgeElement& element = element_of(table, cell);
    const std::vector<Sample> samples = face_samples(table, cell, face);
    Eigen::Matrix<double, 3, 2> directions;
    directions << Eigen::Vector3d(face.reference.tangents[0].data()),
        Eigen::Vector3d(face.reference.tangents[1].data());
    const PointMap map(table, cell, face.geometry);
    RealMatrix weights(samples.size(), 4);
    for (Index q = 0; q < weights.rows(); ++q) {
      const auto& [position, area, normal] = samples[q];
      const Eigen::Matrix<double, 3, 2> tangents = map.at<3>(q).jacobian * directions;
      // The tangential field whose products with the tangents are the two components of û.
      const Eigen::Matrix<double, 3, 2> duals = tangents * (tangents.transpose() * tangents).inverse();
      const Eigen::Matrix2d mass =
          duals.transpose() * boundary_mass_at(problem, position, normal, table.cells[cell].material, 3) *
          duals;
      weights.row(q) = area * mass.reshaped();
    }
    const RealMatrix& first = element.face_values(face.reference.number, 0);
    const RealMatrix& second = element.face_values(face.reference.number, 1);
    const auto flux = [&](Index a) -> RealMatrix {
      return weights.col(a).asDiagonal() * first + weights.col(a + 2).asDiagonal() * second;
    };
    const RealMatrix mass =
        real_product(first.transpose(), flux(0)) + real_product(second.transpose(), flux(1));
    return mass.selfadjointView<Eigen::Lower>();
  }

  RealSparseMatrix boundary_matrix(const Space& space, const Problem& problem) const override {
    const RealSparseMatrix b = on_unknowns(space.table(), sum_of_faces(space.table(), problem));
    return problem.equation->ignores_surface_gradients()
               ? SurfaceProjection(space.table(), b).projected_form()
               : b;
  }

  MinimizedForm minimized_form(const Space& space, const Problem& problem) const override {
    return minimized_over_potentials(space.table(),
                                     on_unknowns(space.table(), sum_of_faces(space.table(), problem)));
  }

  std::optional<Matrix> as_seen_by_boundary_form(const Space& space, const Problem& problem,
                                                 const Matrix& functions) const override {
    if (!problem.equation->ignores_surface_gradients()) {
      return std::nullopt;
    }
    const CellTable& table = space.table();
    const RealSparseMatrix b = sum_of_faces(table, problem);
    const Matrix products = table.expansion.transpose() * Matrix(b * functions);
    return functions - space.to_dofs(SurfaceProjection(table, on_unknowns(table, b)).gradient_part(products));
  }
};

}  // namespace

const ElementFamily& nedelec_family() {
  static const Nedelec family;
  return family;
}

}  // namespace steklov
