#pragma once

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/hp/mapping_collection.h>
#include <deal.II/hp/q_collection.h>
#include <deal.II/lac/affine_constraints.h>
#include <steklov/discretization/problem.h>

namespace steklov {

/// The deal.II objects of a mesh's finite element space. The numbering depends on the mesh alone, so
/// `Solution::eigenfunctions` are vectors of this DoFHandler, with the components of a vector field
/// interleaved. The collections go by active FE index.
template <int dim>
class DofSystem {
 public:
  /// `extra_degree` is added to every cell's degree.
  DofSystem(const Mesh& mesh, const BoundaryConditions& boundary, unsigned extra_degree = 0);

  const dealii::DoFHandler<dim>& dof_handler() const { return dof_handler_; }
  /// The constraints of hanging nodes, mixed degrees and Dirichlet parts.
  const dealii::AffineConstraints<double>& constraints() const { return constraints_; }
  const dealii::hp::MappingCollection<dim>& mappings() const { return mappings_; }
  const dealii::hp::QCollection<dim>& cell_quadratures() const { return cell_quadratures_; }
  const dealii::hp::QCollection<dim - 1>& face_quadratures() const { return face_quadratures_; }

  bool is_steklov(unsigned boundary_id) const { return not_steklov_.count(boundary_id) == 0; }
  bool is_dirichlet(unsigned boundary_id) const { return dirichlet_.count(boundary_id) > 0; }
  /// Whether the face with this index is a Dirichlet one inside the domain.
  bool is_sheet(unsigned face_index) const { return !sheets_.empty() && sheets_[face_index]; }

 private:
  void distribute(const Mesh& mesh, unsigned extra_degree);
  void constrain_dirichlet_dofs();

  std::set<unsigned> dirichlet_;
  std::set<unsigned> not_steklov_;
  std::vector<bool> sheets_;
  dealii::DoFHandler<dim> dof_handler_;
  dealii::AffineConstraints<double> constraints_;
  dealii::hp::MappingCollection<dim> mappings_;
  dealii::hp::QCollection<dim> cell_quadratures_;
  dealii::hp::QCollection<dim - 1> face_quadratures_;
};

}  // namespace steklov
