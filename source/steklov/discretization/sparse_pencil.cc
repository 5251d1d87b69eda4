#include <deal.II/dofs/dof_tools.h>
#include <deal.II/hp/fe_values.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparsity_tools.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/lac/trilinos_vector.h>
#include <steklov/discretization/dof_system.h>
#include <steklov/discretization/sparse_pencil.h>

#include "steklov/base/dimension.h"
#include "steklov/base/processes.h"
#include "steklov/discretization/coefficients.h"
#include "steklov/discretization/trilinos_entries.h"

namespace steklov {
namespace {

using TrilinosMatrix = dealii::TrilinosWrappers::SparseMatrix;
using TrilinosVector = dealii::TrilinosWrappers::MPI::Vector;
using Dofs = std::vector<dealii::types::global_dof_index>;

/// K, Re Mn and Im Mn on one cell.
template <int dim>
std::array<RealMatrix, 3> cell_matrices(const dealii::FEValues<dim>& values, const Problem& problem) {
  const Index points = values.n_quadrature_points;
  const unsigned material = values.get_cell()->material_id();
  RealMatrix shapes(points, values.dofs_per_cell);
  RealMatrix gradients(dim * points, values.dofs_per_cell);
  RealMatrix fluxes = RealMatrix::Zero(gradients.rows(), gradients.cols());
  Vector weights(points);
  for (Index q = 0; q < points; ++q) {
    const Point point = to_point(values.quadrature_point(q));
    weights[q] = values.JxW(q) * checked_index(problem, point, material, dim);
    for (const unsigned i : values.dof_indices()) {
      shapes(q, i) = values.shape_value(i, q);
      std::copy_n(to_point(values.shape_grad(i, q)).begin(), dim, &gradients(dim * q, i));
    }
    const Eigen::Matrix<double, dim, dim> a =
        checked_coefficient(problem, point, material, dim).topLeftCorner(dim, dim);
    fluxes.middleRows<dim>(dim * q) = values.JxW(q) * a * gradients.middleRows<dim>(dim * q);
  }
  return {gradients.transpose() * fluxes, shapes.transpose() * weights.real().asDiagonal() * shapes,
          shapes.transpose() * weights.imag().asDiagonal() * shapes};
}

/// M∂ on one face, for the listed shape functions.
template <int dim>
RealMatrix face_matrix(const dealii::FEFaceValues<dim>& values, const std::vector<unsigned>& functions,
                       const Problem& problem) {
  RealMatrix shapes(values.n_quadrature_points, functions.size());
  for (const unsigned q : values.quadrature_point_indices()) {
    const double weight = values.JxW(q) * checked_weight(problem, to_point(values.quadrature_point(q)), dim);
    for (Index i = 0; i < shapes.cols(); ++i) {
      shapes(q, i) = std::sqrt(weight) * values.shape_value(functions[i], q);
    }
  }
  return shapes.transpose() * shapes;
}

void add(const RealMatrix& local, const Dofs& dofs, const dealii::AffineConstraints<double>& constraints,
         TrilinosMatrix& global) {
  const RealMatrix symmetric = (local + local.transpose()) / 2;
  // Given rows and columns apart, deal.II leaves the diagonal of constrained rows alone.
  constraints.distribute_local_to_global(
      dealii::FullMatrix<double>(dofs.size(), dofs.size(), symmetric.data()), dofs, dofs, global);
}

}  // namespace

struct SparsePencil::State {
  template <int dim>
  void allocate(const DofSystem<dim>& system) {
    const dealii::DoFHandler<dim>& dof_handler = system.dof_handler();
    communicator = dof_handler.get_communicator();
    owned = dof_handler.locally_owned_dofs();
    const dealii::IndexSet relevant = dealii::DoFTools::extract_locally_relevant_dofs(dof_handler);
    dealii::DynamicSparsityPattern pattern(relevant);
    dealii::DoFTools::make_sparsity_pattern(dof_handler, pattern, system.constraints(), false);
    dealii::SparsityTools::distribute_sparsity_pattern(pattern, owned, communicator, relevant);
    stiffness.reinit(owned, owned, pattern, communicator);
    for (TrilinosMatrix* matrix : {&real_mass, &imaginary_mass, &boundary_mass}) {
      matrix->reinit(stiffness);
    }
    for (const auto dof : owned) {
      unknown_of.push_back(system.constraints().is_constrained(dof) ? -1 : n_unknowns++);
    }
  }

  template <int dim>
  void assemble(const DofSystem<dim>& system, const Problem& problem) {
    const auto& elements = system.dof_handler().get_fe_collection();
    const auto flags = dealii::update_values | dealii::update_quadrature_points | dealii::update_JxW_values;
    dealii::hp::FEValues<dim> cell_values(system.mappings(), elements, system.cell_quadratures(),
                                          flags | dealii::update_gradients);
    dealii::hp::FEFaceValues<dim> face_values(system.mappings(), elements, system.face_quadratures(), flags);
    for (const auto& cell : system.dof_handler().active_cell_iterators()) {
      if (!cell->is_locally_owned()) {
        continue;
      }
      Dofs dofs(cell->get_fe().n_dofs_per_cell());
      cell->get_dof_indices(dofs);
      cell_values.reinit(cell);
      const std::array<RealMatrix, 3> local = cell_matrices(cell_values.get_present_fe_values(), problem);
      add(local[0], dofs, system.constraints(), stiffness);
      add(local[1], dofs, system.constraints(), real_mass);
      add(local[2], dofs, system.constraints(), imaginary_mass);
      for (const unsigned face : cell->face_indices()) {
        if (cell->at_boundary(face) && system.is_steklov(cell->face(face)->boundary_id())) {
          face_values.reinit(cell, face);
          add_face(face_values.get_present_fe_values(), dofs, system.constraints(), problem);
        }
      }
    }
    for (TrilinosMatrix* matrix : {&stiffness, &real_mass, &imaginary_mass, &boundary_mass}) {
      matrix->compress(dealii::VectorOperation::add);
    }
    norm_a = stiffness.linfty_norm() +
             wavenumber * wavenumber * (real_mass.linfty_norm() + imaginary_mass.linfty_norm());
    norm_b = boundary_mass.linfty_norm();
  }

  template <int dim>
  void add_face(const dealii::FEFaceValues<dim>& values, const Dofs& cell_dofs,
                const dealii::AffineConstraints<double>& constraints, const Problem& problem) {
    std::vector<unsigned> functions;
    Dofs dofs;
    for (const unsigned i : values.dof_indices()) {
      const auto points = values.quadrature_point_indices();
      if (std::any_of(points.begin(), points.end(),
                      [&](unsigned q) { return std::abs(values.shape_value(i, q)) > 1e-9; })) {
        functions.push_back(i);
        dofs.push_back(cell_dofs[i]);
      }
    }
    add(face_matrix(values, functions, problem), dofs, constraints, boundary_mass);
  }

  void require_whole() const {
    if (is_distributed) {
      throw std::logic_error("no process holds the whole of a distributed pencil");
    }
  }

  /// A linear combination of the matrices, on the unknowns, exactly symmetric.
  rim::SparseMatrix combine(const std::vector<std::pair<Complex, const TrilinosMatrix*>>& terms) const {
    require_whole();
    std::vector<Eigen::Triplet<Complex, long>> entries;
    for (const auto& [factor, matrix] : terms) {
      for_each_entry(*matrix, [&, factor = factor](long row, long column, double value) {
        if (value != 0 && factor != 0.0 && row >= column) {
          entries.emplace_back(unknown_of[row], unknown_of[column], factor * value);
        }
      });
    }
    rim::SparseMatrix lower(n_unknowns, n_unknowns);
    lower.setFromTriplets(entries.begin(), entries.end());
    return lower + rim::SparseMatrix(lower.triangularView<Eigen::StrictlyLower>().transpose());
  }

  Vector multiply(const TrilinosMatrix& matrix, const Vector& vector) const {
    require_whole();
    TrilinosVector source(owned, communicator);
    TrilinosVector image(owned, communicator);
    Vector result = Vector::Zero(vector.size());
    for (const Complex unit : {Complex(1), Complex(0, 1)}) {
      Eigen::Map<Eigen::VectorXd>(source.begin(), vector.size()) = (vector * std::conj(unit)).real();
      matrix.vmult(image, source);
      result += unit * Eigen::Map<Eigen::VectorXd>(image.begin(), vector.size());
    }
    return result;
  }

  MPI_Comm communicator = MPI_COMM_SELF;
  dealii::IndexSet owned;
  TrilinosMatrix stiffness;
  TrilinosMatrix real_mass;
  TrilinosMatrix imaginary_mass;
  TrilinosMatrix boundary_mass;
  double wavenumber = 0;
  bool is_distributed = false;
  double norm_a = 0;
  double norm_b = 0;
  std::vector<long> unknown_of;
  long n_unknowns = 0;
};

SparsePencil::SparsePencil(const Mesh& mesh, const Problem& problem, unsigned extra_degree) {
  start_mpi();
  state_ = std::make_shared<State>();
  state_->wavenumber = problem.wavenumber;
  state_->is_distributed = mesh.is_distributed();
  with_dimension(mesh.dimension(), [&](auto dim) {
    const DofSystem<dim> system(mesh, problem.boundary, extra_degree);
    state_->allocate(system);
    state_->assemble(system, problem);
  });
}

const TrilinosMatrix& SparsePencil::stiffness() const {
  return state_->stiffness;
}

const TrilinosMatrix& SparsePencil::real_mass() const {
  return state_->real_mass;
}

const TrilinosMatrix& SparsePencil::imaginary_mass() const {
  return state_->imaginary_mass;
}

const TrilinosMatrix& SparsePencil::boundary_mass() const {
  return state_->boundary_mass;
}

double SparsePencil::wavenumber() const {
  return state_->wavenumber;
}

rim::SparseMatrix SparsePencil::a() const {
  const double k2 = wavenumber() * wavenumber();
  return state_->combine({{1, &stiffness()}, {-k2, &real_mass()}, {Complex(0, -k2), &imaginary_mass()}});
}

rim::SparseMatrix SparsePencil::b() const {
  return state_->combine({{-1, &boundary_mass()}});
}

double SparsePencil::residual(Complex eigenvalue, const Matrix& eigenfunctions) const {
  const State& s = *state_;
  double largest = 0;
  for (const Vector u : eigenfunctions.colwise()) {
    const Vector mass = s.multiply(s.real_mass, u) + Complex(0, 1) * s.multiply(s.imaginary_mass, u);
    const Vector residual = s.multiply(s.stiffness, u) - s.wavenumber * s.wavenumber * mass +
                            eigenvalue * s.multiply(s.boundary_mass, u);
    largest = std::max(largest, residual.norm() / ((s.norm_a + std::abs(eigenvalue) * s.norm_b) * u.norm()));
  }
  return largest;
}

}  // namespace steklov
