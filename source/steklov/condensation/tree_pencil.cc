#include "steklov/condensation/tree_pencil.h"

#include <rim/dense_pencil.h>

#include "steklov/condensation/elimination.h"

namespace steklov {
namespace {

using Entries = std::vector<Eigen::Triplet<double>>;

class ShiftedCells : public CellMatrices {
 public:
  ShiftedCells(const CellMatrices& cells, const std::vector<Entries>& b, Complex shift)
      : cells_(cells), b_(b), shift_(shift) {}

  std::size_t n_cells() const override { return cells_.n_cells(); }
  std::size_t n_unknowns() const override { return cells_.n_unknowns(); }
  IndexView unknowns(std::size_t cell) const override { return cells_.unknowns(cell); }
  RealSparseMatrix boundary_matrix() const override { return cells_.boundary_matrix(); }
  void compute(std::size_t cell, Eigen::Map<Matrix> matrix) const override {
    cells_.compute(cell, matrix);
    for (const auto& entry : b_[cell]) {
      matrix(entry.row(), entry.col()) -= shift_ * entry.value();
    }
  }

 private:
  const CellMatrices& cells_;
  const std::vector<Entries>& b_;
  Complex shift_;
};

class TreeFactorization : public rim::Factorization {
 public:
  TreeFactorization(const CellMatrices& cells, const CellTree& tree, const Progress& progress) {
    Front root = eliminate(cells, tree, {}, &factors_, progress);
    std::transform(root.keys.begin(), root.keys.end(), std::back_inserter(delayed_), unknown_of);
    delayed_factors_ = rim::factorize_dense(root.matrix.full());
  }

  bool is_singular() const { return !delayed_factors_; }

  void solve(Matrix& columns) const override {
    in_batches(columns, [&](Batch& batch) {
      factors_.reduce_loads(batch);
      Matrix top = batch(Eigen::all, delayed_).transpose();
      delayed_factors_->solve(top);
      batch(Eigen::all, delayed_) = top.transpose();
      factors_.substitute(batch);
    });
  }

  std::optional<Complex> log_determinant() const override {
    return factors_.log_determinant() + *delayed_factors_->log_determinant();
  }

 private:
  FactorTree factors_;
  /// The unknowns whose pivots were unstable even at the root.
  std::vector<unsigned> delayed_;
  std::unique_ptr<rim::Factorization> delayed_factors_;
};

}  // namespace

TreePencil::TreePencil(const CellMatrices& cells, CellTree tree, Progress progress)
    : cells_(cells),
      tree_(std::move(tree)),
      progress_(std::move(progress)),
      b_(cells.boundary_matrix()),
      b_by_cell_(cells.n_cells()),
      is_real_(cells_.is_real()) {
  RealSparseMatrix unplaced = b_;
  std::vector<int> place(size(), -1);
  for (std::size_t cell = 0; cell < cells.n_cells(); ++cell) {
    const IndexView unknowns = cells.unknowns(cell);
    for (int i = 0; i < unknowns.size(); ++i) {
      place[unknowns[i]] = i;
    }
    for (const unsigned column : unknowns) {
      for (RealSparseMatrix::InnerIterator entry(unplaced, column); entry; ++entry) {
        if (place[entry.row()] >= 0 && entry.value() != 0) {
          b_by_cell_[cell].emplace_back(place[entry.row()], place[column],
                                        std::exchange(entry.valueRef(), 0));
        }
      }
    }
    std::for_each(unknowns.begin(), unknowns.end(), [&](unsigned unknown) { place[unknown] = -1; });
  }
}

std::unique_ptr<rim::Factorization> TreePencil::factorize(Complex shift) const {
  auto factorization =
      std::make_unique<TreeFactorization>(ShiftedCells(cells_, b_by_cell_, shift), tree_, progress_);
  if (factorization->is_singular()) {
    return nullptr;
  }
  return factorization;
}

}  // namespace steklov
