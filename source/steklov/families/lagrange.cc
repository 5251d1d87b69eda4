// Continuous Lagrange elements, one for each component: Q_p on quadrilaterals and hexahedra, and P_p on
// triangles and tetrahedra. A slot is the value or a derivative of a component.

#include "rim/support/linear_algebra.h"
#include "steklov/base/memoized.h"
#include "steklov/discretization/integration.h"
#include "steklov/equation/forms/assembly.h"
#include "steklov/equation/forms/cells_of_space.h"
#include "steklov/equation/forms/pull_back.h"
#include "steklov/equation/forms/robin.h"
#include "steklov/equation/sites.h"
#include "steklov/families/families.h"

namespace steklov {
namespace {

class Lagrange : public ElementFamily {
 public:
  Traits traits(const Equation& equation, unsigned dimension) const override {
    const unsigned components = equation.element(dimension).components;
    return {"Lagrange elements", components, components, components};
  }

  CellTable make_table(const Mesh& mesh, const BoundaryConditions& boundary, unsigned extra_degree,
                       unsigned components) const override {
    return table_of_nodes(mesh, boundary, extra_degree, components);
  }
  bool is_nodal() const override { return true; }
  Matrix nodal_values(const CellTable& table, std::size_t cell, const Matrix& dof_values) const override {
    return table.split_components(table.gather(cell, dof_values));
  }

  Matrix raised(const CellTable& table, std::size_t cell, const Matrix& lower) const override {
    const Basis& basis = table.element(cell).basis;
    const Matrix& embedding =
        memoized(std::tuple(basis.dimension, basis.is_simplex, basis.degree), [&]() -> Matrix {
          return Basis{basis.dimension, basis.is_simplex, basis.degree - 1}.evaluate(basis.nodes());
        });
    return table.join_components(rim::product(embedding, table.split_components(lower)));
  }

  std::vector<Index> places_on(const CellTable& table, std::size_t cell,
                               const Element::Face& face) const override {
    std::vector<Index> places;
    places.reserve(table.components * face.functions.size());
    for (unsigned component = 0; component < table.components; ++component) {
      for (const Index function : face.functions) {
        places.push_back(component * table.element(cell).basis.size() + function);
      }
    }
    return places;
  }

  Index slots(const CellTable& table) const override {
    return table.components * (table.dimension + Index{1});
  }

  SlotSampler slot_sampler(const CellTable& table) const override {
    std::vector<std::vector<Matrix>> shapes(table.elements.size());
    for (std::size_t i = 0; i < shapes.size(); ++i) {
      for (int direction = -1; direction < static_cast<int>(table.dimension); ++direction) {
        shapes[i].emplace_back(table.elements[i]->basis.evaluate(table.elements[i]->rule.points, direction));
      }
    }
    return [&table, shapes = std::move(shapes)](std::size_t cell, Index slot, const Matrix& local) {
      const Matrix& shape = shapes[table.cells[cell].element][slot % (table.dimension + 1)];
      return rim::product(shape, local.middleRows(slot / (table.dimension + 1) * shape.cols(), shape.cols()));
    };
  }

  void pull_back(const Integrand& form, const Eigen::Ref<const RealMatrix>& jacobian, double volume,
                 Entries entries) const override {
    const Integrand::Table pulled =
        jacobian.rows() == 2 ? steklov::pull_back<2>(form, Eigen::Matrix2d(jacobian).inverse(), volume)
                             : steklov::pull_back<3>(form, Eigen::Matrix3d(jacobian).inverse(), volume);
    entries = Eigen::RowVectorXcd::Map(pulled.data(), pulled.size());
  }

  void cell_matrix(const Space& space, const Problem& problem, std::size_t cell,
                   Eigen::Map<Matrix> matrix) const override {
    if (!space.table().cells[cell].has_constraints) {
      nodal_cell_matrix(space, problem, cell, matrix);
      return;
    }
    const Index dofs = space.table().dofs(cell).size();
    Matrix free(dofs, dofs);
    nodal_cell_matrix(space, problem, cell, {free.data(), dofs, dofs});
    matrix = constrained(space.table(), cell, std::move(free));
  }

  Vector energies(const Space& space, const Problem& problem, std::size_t cell,
                  const Matrix& local) const override {
    Matrix a(local.rows(), local.rows());
    nodal_cell_matrix(space, problem, cell, {a.data(), a.rows(), a.cols()});
    return local.conjugate().cwiseProduct(rim::product(a, local)).colwise().sum();
  }

  RealMatrix face_matrix(const CellTable& table, const Problem& problem, std::size_t cell,
                         const Element::Face& face) const override {
    const std::vector<Sample> samples = face_samples(table, cell, face);
    RealMatrix weights(samples.size(), Eigen::Matrix3d::SizeAtCompileTime);
    announce_points(problem, table.cells[cell].material, weights.rows(),
                    [&](Index q) { return samples[q].position; });
    for (Index q = 0; q < weights.rows(); ++q) {
      const auto& [position, area, normal] = samples[q];
      weights.row(q) =
          area *
          boundary_mass_at(problem, position, normal, table.cells[cell].material, table.dimension).reshaped();
    }
    const Index count = face.values.cols();
    RealMatrix mass = RealMatrix::Zero(table.components * count, table.components * count);
    for (Index b = 0; b < table.components; ++b) {
      for (Index a = b; a < table.components; ++a) {
        if (const auto factors = weights.col(a + 3 * b); (factors.array() != 0).any()) {
          const RealMatrix weighted = factors.asDiagonal() * face.values;
          mass.block(a * count, b * count, count, count) = RealMatrix(face.values.transpose() * weighted);
        }
      }
    }
    return mass.selfadjointView<Eigen::Lower>();
  }

  RealSparseMatrix boundary_matrix(const Space& space, const Problem& problem) const override {
    return on_unknowns(space.table(), sum_of_faces(space.table(), problem));
  }
};

}  // namespace

const ElementFamily& lagrange_family() {
  static const Lagrange family;
  return family;
}

const ElementFamily& family_of(const ElementType& element) {
  return element.family == ElementType::Family::nedelec ? nedelec_family() : lagrange_family();
}

}  // namespace steklov
