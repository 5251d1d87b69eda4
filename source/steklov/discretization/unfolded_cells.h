#pragma once

#include <steklov/discretization/cell_matrices.h>

// A boundary form b(c) = min over ψ of m(c, ψ) is dense, although m is sparse. With two more unknowns χ and ν
// for each ψ, the pencil
//     a(u) + τ [m(c, χ) − m(c, ν)] + λ m(c, χ)
// is a sum over the cells. It is stationary in ν where m(c, ν) = b(c), and m(c, χ) − b(c) is a definite form
// in the distance of χ from ν. So it has the eigenpairs of a + λb, and one more eigenvalue, at −τ.
namespace steklov {

struct MinimizedForm {
  /// The matrix of −m, on all unknowns.
  RealSparseMatrix matrix;
  /// The unknowns that stand for ψ.
  std::vector<unsigned> free;
};

/// χ and ν follow the given cells' unknowns, which keep their numbers.
class UnfoldedCells : public CellMatrices {
 public:
  /// The cells must outlive it. Their B is never asked for.
  UnfoldedCells(const CellMatrices& cells, const MinimizedForm& form, double tau);

  std::size_t n_cells() const override { return cells_.n_cells(); }
  std::size_t n_unknowns() const override { return b_.rows(); }
  IndexView unknowns(std::size_t cell) const override;
  void compute(std::size_t cell, Eigen::Map<Matrix> matrix) const override;
  RealSparseMatrix boundary_matrix() const override { return b_; }

 private:
  struct Cell {
    std::vector<unsigned> unknowns;
    /// The cell's share of the term with τ, by places in `unknowns`.
    std::vector<Eigen::Triplet<double>> entries;
  };

  const CellMatrices& cells_;
  RealSparseMatrix b_;
  std::vector<Cell> unfolded_;
};

}  // namespace steklov
