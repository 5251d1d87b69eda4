#pragma once

#include <steklov/condensation/schur_extractor.h>

#include <optional>

#include "steklov/condensation/frontal/factor_tree.h"
#include "steklov/condensation/ranks/part.h"

namespace steklov {

/// The way to a dense boundary pencil, which lives on one process. Each process eliminates all but its
/// boundary and its interfaces. The first gets these fronts, and has them as the cells of a small problem
/// with the same Schur complement.
class GatheredFronts : public CellMatrices {
 public:
  /// All processes make it together. The part must outlive it.
  GatheredFronts(const Part& part, SchurExtractor::Factors factors, const Progress& progress);

  /// Only the first process has cells.
  std::size_t n_cells() const override { return sizes_.size(); }
  std::size_t n_unknowns() const override { return joint_->global_indices.size(); }
  IndexView unknowns(std::size_t cell) const override;
  void compute(std::size_t cell, Eigen::Map<Matrix> matrix) const override;
  RealSparseMatrix boundary_matrix() const override { return joint_->embedded(b_); }
  const BoundaryMatrix& whole_b() const { return b_; }
  /// Neighbouring ranks merge first.
  CellTree tree() const;
  void release_cells() { entries_ = std::vector<Complex>(); }

  /// Extends values of the gathered unknowns to those of the part's cells. All processes call it together.
  Matrix extend(const Matrix& values) const;

 private:
  const Part& part_;
  BoundaryMatrix b_;
  std::unique_ptr<FactorTree> factors_;
  std::vector<unsigned> own_unknowns_;
  std::optional<JointNumbering> joint_;
  /// The sizes, unknowns and entries of the fronts that are not empty, one front after the other.
  std::vector<Index> sizes_;
  std::vector<unsigned> places_;
  std::vector<Complex> entries_;
};

}  // namespace steklov
