#include "steklov/discretization/unfolded_cells.h"

#include <numeric>
#include <utility>

namespace steklov {
namespace {

/// The form, with each ψ moved to the unknown `first` + 2i.
RealSparseMatrix moved(const MinimizedForm& form, Index first, Index size) {
  std::vector<Index> targets(form.matrix.rows());
  std::iota(targets.begin(), targets.end(), 0);
  for (const unsigned unknown : form.free) {
    targets[unknown] = std::exchange(first, first + 2);
  }
  RealSparseMatrix move(size, form.matrix.rows());
  move.reserve(Eigen::VectorXi::Ones(move.cols()));
  for (Index j = 0; j < move.cols(); ++j) {
    move.insert(targets[j], j) = 1;
  }
  return move * form.matrix * move.transpose();
}

}  // namespace

UnfoldedCells::UnfoldedCells(const CellMatrices& cells, const MinimizedForm& form, double tau)
    : cells_(cells), unfolded_(cells.n_cells()) {
  const auto given = static_cast<Index>(cells.n_unknowns());
  const Index size = given + 2 * static_cast<Index>(form.free.size());
  b_ = moved(form, given, size);
  RealSparseMatrix term = tau * (moved(form, given + 1, size) - b_);
  std::vector<unsigned> chi_of(given, 0);
  for (std::size_t i = 0; i < form.free.size(); ++i) {
    chi_of[form.free[i]] = given + 2 * i;
  }
  // Each entry goes to the first cell that has both its unknowns.
  std::vector<int> place(size, -1);
  for (std::size_t cell = 0; cell < unfolded_.size(); ++cell) {
    auto& [unknowns, entries] = unfolded_[cell];
    const IndexView own = cells.unknowns(cell);
    unknowns.assign(own.begin(), own.end());
    for (const unsigned unknown : own) {
      if (chi_of[unknown] > 0) {
        unknowns.insert(unknowns.end(), {chi_of[unknown], chi_of[unknown] + 1});
      }
    }
    for (std::size_t i = 0; i < unknowns.size(); ++i) {
      place[unknowns[i]] = static_cast<int>(i);
    }
    for (const unsigned column : unknowns) {
      for (RealSparseMatrix::InnerIterator entry(term, column); entry; ++entry) {
        if (place[entry.row()] >= 0 && entry.value() != 0) {
          entries.emplace_back(place[entry.row()], place[column], std::exchange(entry.valueRef(), 0));
        }
      }
    }
    for (const unsigned unknown : unknowns) {
      place[unknown] = -1;
    }
  }
}

IndexView UnfoldedCells::unknowns(std::size_t cell) const {
  const std::vector<unsigned>& all = unfolded_[cell].unknowns;
  return {all.data(), all.data() + all.size()};
}

void UnfoldedCells::compute(std::size_t cell, Eigen::Map<Matrix> matrix) const {
  const auto size = static_cast<Index>(cells_.unknowns(cell).size());
  Matrix own(size, size);
  cells_.compute(cell, {own.data(), size, size});
  matrix.setZero();
  matrix.topLeftCorner(size, size) = own;
  for (const Eigen::Triplet<double>& entry : unfolded_[cell].entries) {
    matrix(entry.row(), entry.col()) += entry.value();
  }
}

}  // namespace steklov
