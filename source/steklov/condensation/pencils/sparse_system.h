#pragma once

#include <steklov/discretization/sparse_pencil.h>

#include "steklov/condensation/pencils/mumps.h"

namespace steklov {

/// The full pencil in the form that MUMPS takes: each process has the lower triangle of its own rows,
/// numbered by DoF from 1. A constrained DoF has a 1 on the diagonal of A.
struct SparseSystem : MumpsPattern {
  SparseSystem(const SparsePencil& pencil, const Team& team);

  /// Adds interior DoFs to `boundary`, with zero rows in B. All processes call it with the same ones.
  void retain(const std::vector<unsigned>& dofs, const Team& team);

  std::vector<Complex> a;
  std::vector<double> b;
  bool is_real = true;

  /// The DoFs that B acts on and the retained ones, from 0 and ascending, and B on them. Every process has
  /// all of these.
  std::vector<unsigned> boundary;
  RealSparseMatrix boundary_matrix;

  /// A's columns on the boundary. Only the first process has them.
  rim::SparseMatrix coupling;
};

}  // namespace steklov
