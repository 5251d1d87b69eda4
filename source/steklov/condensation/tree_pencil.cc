#include "steklov/condensation/tree_pencil.h"

#include <rim/dense_pencil.h>
#include <tbb/enumerable_thread_specific.h>
#include <tbb/parallel_for.h>

#include "rim/linear_algebra.h"
#include "steklov/condensation/elimination.h"
#include "steklov/condensation/symmetric_kernels.h"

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
    mirror_lower(root.matrix);
    delayed_factors_ = rim::factorize_dense(std::move(root.matrix));
  }

  bool is_singular() const { return !delayed_factors_; }

  void solve(Matrix& columns) const override {
    const rim::SerialBlas serial;
    factors_.reduce_loads(columns);
    Matrix top = columns(delayed_, Eigen::all);
    delayed_factors_->solve(top);
    columns(delayed_, Eigen::all) = top;
    factors_.substitute(columns);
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
      b_by_cell_(cells.n_cells()) {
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
  // A complex A makes a real vector complex, unless the vector is made to hide it.
  const Matrix generic = Eigen::ArrayXd::LinSpaced(size(), 1, 2).sqrt().cast<Complex>();
  is_real_ = (TreePencil::multiply_a(generic).imag().array() == 0).all();
}

Matrix TreePencil::multiply_a(const Matrix& columns) const {
  const rim::SerialBlas serial;
  Matrix image = Matrix::Zero(columns.rows(), columns.cols());
  tbb::enumerable_thread_specific<Matrix> parts(image);
  tbb::parallel_for(tbb::blocked_range<std::size_t>(0, cells_.n_cells()), [&](const auto& range) {
    Matrix local;
    for (std::size_t cell = range.begin(); cell < range.end(); ++cell) {
      const IndexView unknowns = cells_.unknowns(cell);
      local.resize(unknowns.size(), unknowns.size());
      cells_.compute(cell, {local.data(), local.rows(), local.cols()});
      const Matrix part = rim::product(local, Matrix(columns(unknowns, Eigen::all)));
      parts.local()(unknowns, Eigen::all) += part;
    }
  });
  parts.combine_each([&](const Matrix& part) { image += part; });
  return image;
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
