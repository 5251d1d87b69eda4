#pragma once

#include <steklov/discretization/space.h>

#include <optional>

#include "steklov/discretization/elements/element.h"
#include "steklov/discretization/unfolded_cells.h"

namespace steklov {

class Integrand;

/// What the rest of a run needs to know of an equation in its elements.
struct Traits {
  /// The elements' name for messages and results.json, as in "edge elements".
  std::string elements;
  /// The number of unknowns at a node: inside the domain, and among those that b sees.
  unsigned components = 1;
  unsigned trace_components = 1;
  /// The number of families of waves along a flat boundary.
  unsigned surface_waves = 1;
  /// Cells may have hanging nodes and their own degrees, and dual-weighted indicators. p4est may spread them.
  bool refines_locally = true;
  /// `SparsePencil` assembles the same forms independently.
  bool has_second_assembly = true;
  /// b couples all unknowns of the boundary. The tree pencil takes it as `UnfoldedCells`.
  bool has_dense_boundary_form = false;
  /// Infinitely many eigenvalues lie near 0: a surface gradient with the wavenumber m has λw ≈ k²n/m.
  bool accumulates_at_zero = false;
  /// The field is singular in ways that the exponents of the singular edges do not show.
  bool has_unseen_singularities = false;
  /// Below the first Dirichlet resonance a + σb is definite for a large σ.
  bool is_coercive = true;
};

/// All that differs between kinds of finite element. They live in `families/`, and nothing else asks which it
/// has. A *slot* is a number that a weak form may take of a function at a point, such as a derivative of one
/// component. Several threads call the members at once.
class ElementFamily {
 public:
  virtual ~ElementFamily() = default;

  virtual Traits traits(const Equation& equation, unsigned dimension) const = 0;
  /// The problem whose singular exponents at corners and edges govern the error.
  virtual Problem problem_of_singularities(const Problem& problem) const { return problem; }

  /// Numbers the DoFs and the unknowns. Throws InputError for a mesh that does not suit.
  virtual CellTable make_table(const Mesh& mesh, const BoundaryConditions& boundary, unsigned extra_degree,
                               unsigned components) const = 0;
  /// The DoFs are values at the nodes, and neighbours share them.
  virtual bool is_nodal() const = 0;
  /// A cell's values at its nodes, from values of all DoFs. There is a row for each node, and a column for
  /// each Cartesian component of each function.
  virtual Matrix nodal_values(const CellTable& table, std::size_t cell, const Matrix& dof_values) const = 0;
  /// Takes values of a cell's DoFs for the degree below its own to those for its own degree.
  virtual Matrix raised(const CellTable& table, std::size_t cell, const Matrix& lower) const = 0;
  /// The places among a cell's DoFs of the functions whose trace on the face is not 0.
  virtual std::vector<Index> places_on(const CellTable& table, std::size_t cell,
                                       const Element::Face& face) const = 0;

  virtual Index slots(const CellTable& table) const = 0;
  /// Gives one slot at a cell's quadrature points, for functions with these values of the cell's DoFs.
  using SlotSampler = std::function<Matrix(std::size_t cell, Index slot, const Matrix& local)>;
  virtual SlotSampler slot_sampler(const CellTable& table) const = 0;
  /// An integrand in the slots of the reference cell, times the volume element, column by column.
  using Entries = Eigen::Ref<Eigen::RowVectorXcd, 0, Eigen::InnerStride<>>;
  virtual void pull_back(const Integrand& form, const Eigen::Ref<const RealMatrix>& jacobian, double volume,
                         Entries entries) const = 0;

  /// The matrix of the form a on a cell's unknowns.
  virtual void cell_matrix(const Space& space, const Problem& problem, std::size_t cell,
                           Eigen::Map<Matrix> matrix) const = 0;
  /// a(ū, u) on a cell, for functions with these values of its DoFs.
  virtual Vector energies(const Space& space, const Problem& problem, std::size_t cell,
                          const Matrix& local) const = 0;
  /// The matrix of the form b on one face, without any projection, for the functions of `places_on`.
  virtual RealMatrix face_matrix(const CellTable& table, const Problem& problem, std::size_t cell,
                                 const Element::Face& face) const = 0;
  /// B = −b on the unknowns; on a distributed space, only the terms of this process's cells.
  virtual RealSparseMatrix boundary_matrix(const Space& space, const Problem& problem) const = 0;
  /// The sparse form of which a dense b is the minimum.
  virtual MinimizedForm minimized_form(const Space& space, const Problem& problem) const {
    return {boundary_matrix(space, problem), {}};
  }
  /// Functions at all DoFs, less the part that b ignores. On them b is the sum of the face matrices. Empty if
  /// b ignores none.
  virtual std::optional<Matrix> as_seen_by_boundary_form(const Space& /*space*/, const Problem& /*problem*/,
                                                         const Matrix& /*functions*/) const {
    return std::nullopt;
  }
};

const ElementFamily& family_of(const ElementType& element);

}  // namespace steklov
