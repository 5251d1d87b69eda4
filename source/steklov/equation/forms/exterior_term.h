#pragma once

#include <steklov/equation/equation.h>

#include <memory>
#include <optional>

#include "steklov/discretization/cell_table.h"

namespace steklov {

/// What the part of the domain beyond the mesh adds to the form a: further unknowns, and a term in the cells
/// with far faces. This base class is for a bounded domain, and adds nothing.
class ExteriorTerm {
 public:
  virtual ~ExteriorTerm() = default;

  /// The number of further unknowns.
  virtual Index size() const { return 0; }
  /// A cell's share, on its DoFs and then on the further unknowns.
  virtual Matrix cell_matrix(const CellTable& table, std::size_t cell) const {
    return Matrix::Zero(table.dofs(cell).size(), table.dofs(cell).size());
  }
  /// The term, for functions at all DoFs of a table with the same cells.
  virtual Matrix form(const CellTable& /*table*/, const Matrix& functions) const {
    return Matrix::Zero(functions.cols(), functions.cols());
  }
  /// The medium beyond the mesh, if there is one.
  virtual std::optional<Site> far_site() const { return std::nullopt; }
  /// The change of `form` when k²n goes there from one value to the other.
  virtual Matrix change(const CellTable& table, const Matrix& functions, Complex /*from*/,
                        Complex /*to*/) const {
    return ExteriorTerm::form(table, functions);
  }
};

std::shared_ptr<const ExteriorTerm> exterior_term(const CellTable& table, const Problem& problem);

/// The Trilinos matrices have no rows for the further unknowns.
[[noreturn]] inline void refuse_second_assembly_of_exterior() {
  throw ParameterError("Output/Full residual", "an exterior domain has no second assembly to check against");
}

}  // namespace steklov
