#pragma once

#include <memory>
#include <mutex>
#include <variant>

#include "steklov/correction/layout.h"

namespace steklov {

/// The pencil on the rows of a layout, after the static condensation of the cells' interiors. B does not see
/// those, so it has the same eigenvalues.
///
/// With M = −B and a real shift σ it is kept in real matrices, as
///     A + σM = H + (i − s) D,   where   D = Im A   and   H = Re A + sD + σM.
/// The sign s is that of D, so the imaginary part adds to H. That is positive definite if k is below the
/// first Dirichlet resonance and σ is to the right of the spectrum.
class CondensedPencil {
 public:
  /// The layout must outlive it. `mass` is M, on all unknowns. All processes make it together.
  CondensedPencil(const Layout& layout, const CellMatrices& cells, const RealSparseMatrix& mass,
                  bool keeps_interiors, const Progress& progress);

  /// It has none at first, and takes one only once.
  void set_shift(double shift);

  const Layout& layout() const { return layout_; }
  double shift() const { return shift_; }
  bool is_real() const { return imaginary_.size() == 0; }
  /// The factor of D in A + σM = H + factor·D.
  Complex imaginary_factor() const { return {-sign_, 1}; }

  /// The rows of H and of D, for a supervariable of this process's patches.
  Panel definite(unsigned supervariable) const { return panel_of(definite_.data(), supervariable); }
  Panel imaginary(unsigned supervariable) const { return panel_of(imaginary_.data(), supervariable); }
  const SparseRows& mass() const { return mass_; }
  /// H's diagonal on the same rows.
  Eigen::VectorXd diagonal() const;

  /// Gives back the memory of the matrices, after which only `extended` is left.
  void release_matrices();
  /// Takes combinations of a block's columns to values of all unknowns, on every process.
  Matrix extended(const Block& basis, const Matrix& combinations) const;

 private:
  /// Where a supervariable's panel starts.
  struct Start {
    std::size_t value = 0;
    std::size_t column = 0;
    unsigned n_columns = 0;
    unsigned n_rows = 0;
  };
  /// The values of a cell's interior unknowns from those of its others, which are in the order of their rows.
  struct Interior {
    std::vector<unsigned> unknowns;
    std::vector<unsigned> rows;
    std::variant<RealMatrix, Matrix> map;
  };

  Panel panel_of(const double* values, unsigned supervariable) const {
    const Start& start = starts_[supervariable];
    const unsigned* columns = columns_.data() + start.column;
    return {values + start.value, start.n_rows, {columns, columns + start.n_columns}};
  }
  void make_pattern();
  void add_cell(const CellMatrices& cells, unsigned position, Interior* interior);
  void copy_mass(const RealSparseMatrix& mass);

  const Layout& layout_;
  double shift_ = 0;
  double sign_ = 0;
  std::vector<Start> starts_;
  std::vector<unsigned> columns_;
  /// The values of all panels, in one column.
  Block definite_;
  /// It stays empty until a cell's matrix is not real.
  Block imaginary_;
  std::once_flag has_imaginary_;
  SparseRows mass_;
  /// An entry for each held cell, if they are kept.
  std::vector<Interior> interiors_;
};

}  // namespace steklov
