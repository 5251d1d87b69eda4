#include <deal.II/dofs/dof_tools.h>
#include <deal.II/hp/fe_values.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparsity_tools.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/lac/trilinos_vector.h>
#include <steklov/discretization/dof_system.h>
#include <steklov/discretization/sparse_pencil.h>

#include "steklov/base/deal_ii_versions.h"
#include "steklov/base/dimension.h"
#include "steklov/base/processes.h"
#include "steklov/discretization/boundary_parts.h"
#include "steklov/discretization/components.h"
#include "steklov/equation/forms/exterior_term.h"
#include "steklov/equation/forms/fe_values_matrices.h"
#include "steklov/equation/preparation.h"
#include "steklov/equation/revolution.h"
#include "steklov/mesh/reserved_parts.h"
#include "steklov/mesh/symmetry.h"

namespace steklov {
namespace {

using TrilinosMatrix = dealii::TrilinosWrappers::SparseMatrix;
using TrilinosVector = dealii::TrilinosWrappers::MPI::Vector;
using Dofs = std::vector<dealii::types::global_dof_index>;

/// Takes DoFs of the scalar space to those of all components, component by component.
Dofs of_all_components(const Dofs& scalar, unsigned components) {
  Dofs dofs(components * scalar.size());
  for (std::size_t i = 0; i < dofs.size(); ++i) {
    dofs[i] = components * scalar[i % scalar.size()] + i / scalar.size();
  }
  return dofs;
}

template <typename Cell>
Dofs scalar_dofs_of(const Cell& cell) {
  Dofs dofs(cell->get_fe().n_dofs_per_cell());
  cell->get_dof_indices(dofs);
  return dofs;
}

/// An empty matrix stands for 0.
void add(const RealMatrix& local, const Dofs& dofs, const dealii::AffineConstraints<double>& constraints,
         TrilinosMatrix& global) {
  if (local.size() == 0) {
    return;
  }
  const RealMatrix symmetric = (local + local.transpose()) / 2;
  // Given rows and columns apart, deal.II leaves the diagonal of constrained rows alone.
  constraints.distribute_local_to_global(
      dealii::FullMatrix<double>(dofs.size(), dofs.size(), symmetric.data()), dofs, dofs, global);
}

}  // namespace

struct SparsePencil::State {
  template <int dim>
  void allocate(const DofSystem<dim>& system, const dealii::AffineConstraints<double>& constraints) {
    const dealii::DoFHandler<dim>& dof_handler = system.dof_handler();
    mpi_comm = mpi_comm_of(dof_handler);
    owned = for_components(dof_handler.locally_owned_dofs(), components);
    const dealii::IndexSet relevant =
        for_components(dealii::DoFTools::extract_locally_relevant_dofs(dof_handler), components);
    dealii::DynamicSparsityPattern pattern(relevant);
    for (const auto& cell : dof_handler.active_cell_iterators()) {
      if (cell->is_locally_owned()) {
        constraints.add_entries_local_to_global(of_all_components(scalar_dofs_of(cell), components), pattern,
                                                false);
      }
    }
    dealii::SparsityTools::distribute_sparsity_pattern(pattern, owned, mpi_comm, relevant);
    stiffness.reinit(owned, owned, pattern, mpi_comm);
    for (TrilinosMatrix* matrix : {&*imaginary_stiffness, &real_mass, &imaginary_mass, &boundary_mass}) {
      matrix->reinit(stiffness);
    }
    for (const auto dof : owned) {
      unknown_of.push_back(constraints.is_constrained(dof) ? -1 : n_unknowns++);
    }
  }

  template <int dim>
  void assemble(const DofSystem<dim>& system, const dealii::AffineConstraints<double>& constraints,
                const Problem& problem, const BoundaryParts& parts) {
    const auto& elements = system.dof_handler().get_fe_collection();
    const auto flags = dealii::update_values | dealii::update_quadrature_points | dealii::update_JxW_values;
    dealii::hp::FEValues<dim> cell_values(system.mappings(), elements, system.cell_quadratures(),
                                          flags | dealii::update_gradients);
    dealii::hp::FEFaceValues<dim> face_values(system.mappings(), elements, system.face_quadratures(),
                                              flags | dealii::update_normal_vectors);
    for (const auto& cell : system.dof_handler().active_cell_iterators()) {
      if (!cell->is_locally_owned()) {
        continue;
      }
      const Dofs scalar_dofs = scalar_dofs_of(cell);
      const Dofs dofs = of_all_components(scalar_dofs, components);
      cell_values.reinit(cell);
      const std::array<RealMatrix, 4> local = cell_matrices(cell_values.get_present_fe_values(), problem);
      add(local[0], dofs, constraints, stiffness);
      add(local[1], dofs, constraints, *imaginary_stiffness);
      add(local[2], dofs, constraints, real_mass);
      add(local[3], dofs, constraints, imaginary_mass);
      for (const unsigned face : cell->face_indices()) {
        if (const FaceKind kind = parts.kind_of(cell->face(face));
            kind == FaceKind::steklov || kind == FaceKind::robin) {
          face_values.reinit(cell, face);
          add_face(face_values.get_present_fe_values(), scalar_dofs, constraints, problem,
                   kind == FaceKind::robin ? std::optional(parts.robin.at(cell->face(face)->boundary_id()))
                                           : std::nullopt);
        }
      }
    }
    for (TrilinosMatrix* matrix :
         {&stiffness, &*imaginary_stiffness, &real_mass, &imaginary_mass, &boundary_mass}) {
      matrix->compress(dealii::VectorOperation::add);
    }
    const double imaginary_norm = imaginary_stiffness->linfty_norm();
    if (imaginary_norm == 0) {
      imaginary_stiffness.reset();
    }
    norm_a = stiffness.linfty_norm() + imaginary_norm +
             wavenumber * wavenumber * (real_mass.linfty_norm() + imaginary_mass.linfty_norm());
    norm_b = boundary_mass.linfty_norm();
  }

  template <int dim>
  void add_face(const dealii::FEFaceValues<dim>& values, const Dofs& cell_dofs,
                const dealii::AffineConstraints<double>& constraints, const Problem& problem,
                std::optional<unsigned> robin_part) {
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
    const unsigned material = values.get_cell()->material_id();
    const auto add_to = [&](TrilinosMatrix& global, Complex part) {
      const auto form_at = [&](const Point& point, const Point& normal) -> Eigen::Matrix3d {
        return robin_part ? (checked_robin(problem, *robin_part, point, dim) / part).real() *
                                boundary_form_at(problem, point, normal, material, dim)
                          : boundary_mass_at(problem, point, normal, material, dim);
      };
      add(face_matrix(values, functions, problem, form_at), of_all_components(dofs, components), constraints,
          global);
    };
    add_to(robin_part ? stiffness : boundary_mass, 1);
    if (robin_part) {
      add_to(*imaginary_stiffness, {0, 1});
    }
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
      if (matrix == nullptr || factor == 0.0) {
        continue;
      }
      for (const auto& entry : *matrix) {
        if (entry.value() != 0 && entry.row() >= entry.column()) {
          entries.emplace_back(unknown_of[entry.row()], unknown_of[entry.column()], factor * entry.value());
        }
      }
    }
    rim::SparseMatrix lower(n_unknowns, n_unknowns);
    lower.setFromTriplets(entries.begin(), entries.end());
    return lower + rim::SparseMatrix(lower.triangularView<Eigen::StrictlyLower>().transpose());
  }

  Vector multiply(const TrilinosMatrix& matrix, const Vector& vector) const {
    require_whole();
    TrilinosVector source(owned, mpi_comm);
    TrilinosVector image(owned, mpi_comm);
    Vector result = Vector::Zero(vector.size());
    for (const Complex unit : {Complex(1), Complex(0, 1)}) {
      Eigen::Map<Eigen::VectorXd>(source.begin(), vector.size()) = (vector * std::conj(unit)).real();
      matrix.vmult(image, source);
      result += unit * Eigen::Map<Eigen::VectorXd>(image.begin(), vector.size());
    }
    return result;
  }

  MPI_Comm mpi_comm = MPI_COMM_SELF;
  dealii::IndexSet owned;
  TrilinosMatrix stiffness;
  std::unique_ptr<TrilinosMatrix> imaginary_stiffness = std::make_unique<TrilinosMatrix>();
  TrilinosMatrix real_mass;
  TrilinosMatrix imaginary_mass;
  TrilinosMatrix boundary_mass;
  unsigned components = 1;
  double wavenumber = 0;
  bool is_distributed = false;
  double norm_a = 0;
  double norm_b = 0;
  std::vector<long> unknown_of;
  long n_unknowns = 0;
};

SparsePencil::SparsePencil(const Mesh& mesh, const Problem& problem, unsigned extra_degree) {
  prepare_problem(mesh, problem);
  if (!traits_of(problem, mesh.dimension()).has_second_assembly) {
    throw ParameterError("Equation/Model", "the pencil of Trilinos matrices needs Lagrange elements");
  }
  if (!azimuthal_order(problem)) {
    symmetry_of(mesh).require_single_pencil("Output/Full residual");
  }
  if (!corners_of_part(mesh, far_part).empty()) {
    refuse_second_assembly_of_exterior();
  }
  start_mpi();
  state_ = std::make_shared<State>();
  state_->components = components_of(problem, mesh.dimension());
  state_->wavenumber = problem.wavenumber;
  state_->is_distributed = mesh.is_distributed();
  with_dimension(mesh.dimension(), [&](auto dim) {
    const DofSystem<dim> system(mesh, problem.boundary, extra_degree);
    dealii::AffineConstraints<double> storage;
    const auto& constraints = for_components(system, state_->components, storage);
    state_->allocate(system, constraints);
    state_->assemble(system, constraints, problem, BoundaryParts(mesh, problem.boundary));
  });
}

const TrilinosMatrix& SparsePencil::stiffness() const {
  return state_->stiffness;
}

const TrilinosMatrix* SparsePencil::imaginary_stiffness() const {
  return state_->imaginary_stiffness.get();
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
  return state_->combine({{1, &stiffness()},
                          {Complex(0, 1), imaginary_stiffness()},
                          {-k2, &real_mass()},
                          {Complex(0, -k2), &imaginary_mass()}});
}

rim::SparseMatrix SparsePencil::b() const {
  return state_->combine({{-1, &boundary_mass()}});
}

double SparsePencil::residual(Complex eigenvalue, const Matrix& eigenfunctions) const {
  const State& s = *state_;
  double largest = 0;
  for (const Vector u : eigenfunctions.colwise()) {
    const Vector mass = s.multiply(s.real_mass, u) + Complex(0, 1) * s.multiply(s.imaginary_mass, u);
    Vector residual = s.multiply(s.stiffness, u) - s.wavenumber * s.wavenumber * mass +
                      eigenvalue * s.multiply(s.boundary_mass, u);
    if (s.imaginary_stiffness) {
      residual += Complex(0, 1) * s.multiply(*s.imaginary_stiffness, u);
    }
    largest = std::max(largest, residual.norm() / ((s.norm_a + std::abs(eigenvalue) * s.norm_b) * u.norm()));
  }
  return largest;
}

}  // namespace steklov
