#pragma once

#include <rim/sparse_pencil.h>
#include <steklov/condensation/cell_tree.h>
#include <steklov/matrix_types.h>

#include "steklov/driver/embedded_run.h"

namespace steklov {

class CellsOfSpace;

/// The pencil A = K − k²Mn, B = −M∂ of a run's last mesh, for a caller who builds a problem of their own.
class EmbeddedPencil {
 public:
  /// The node and the component of each unknown. Those that have none, as a far sphere's harmonics and edge
  /// elements do, have NaN and −1.
  struct Places {
    /// A column for each unknown.
    RealMatrix points;
    std::vector<int> components;
  };

  /// S = A_bb − A_bi A_ii⁻¹ A_ib, B in its rows and columns, and their unknowns.
  struct Boundary {
    Matrix schur_complement;
    RealSparseMatrix b;
    std::vector<unsigned> unknowns;
  };

  /// It solves only if the settings refine the mesh by the solutions. Throws InputError.
  explicit EmbeddedPencil(const EmbeddedRun::Request& request);

  /// The warnings about the parameters, the mesh and a refinement.
  const std::vector<std::string>& warnings() const { return warnings_; }
  double wavenumber() const;

  rim::SparseMatrix a() const;
  RealSparseMatrix b() const;
  /// The mass matrix Mn, weighted by n. Throws InputError for an exterior domain, whose A is not linear in
  /// it.
  rim::SparseMatrix index_mass() const;
  Places places() const;
  /// Throws InputError if it does not fit in memory.
  Boundary boundary(const Progress& progress) const;

 private:
  std::shared_ptr<const CellsOfSpace> cells_;
  CellTree tree_;
  std::vector<std::string> warnings_;
};

}  // namespace steklov
