#include "steklov/families/nedelec/surface_projection.h"

#include <tbb/parallel_for.h>

namespace steklov {
namespace {

RealSparseMatrix picker(const CellTable& table, const RealSparseMatrix& form, CellTable::Role role) {
  std::vector<Eigen::Triplet<double>> entries;
  for (Index unknown = 0; unknown < form.cols(); ++unknown) {
    if (table.roles[unknown] == role && form.col(unknown).nonZeros() > 0) {
      entries.emplace_back(unknown, entries.size(), 1);
    }
  }
  RealSparseMatrix columns(form.cols(), static_cast<Index>(entries.size()));
  columns.setFromTriplets(entries.begin(), entries.end());
  return columns;
}

RealSparseMatrix block_of(const RealSparseMatrix& form, const RealSparseMatrix& rows,
                          const RealSparseMatrix& columns) {
  return RealSparseMatrix(rows.transpose()) * RealSparseMatrix(form * columns);
}

}  // namespace

SurfaceProjection::SurfaceProjection(const CellTable& table, const RealSparseMatrix& form)
    : circulations_(picker(table, form, CellTable::Role::circulation)),
      potentials_(picker(table, form, CellTable::Role::potential)),
      mass_(block_of(form, circulations_, circulations_)),
      coupling_(block_of(form, potentials_, circulations_)),
      laplacian_(block_of(form, potentials_, potentials_)) {
  if (laplacian_.info() != Eigen::Success) {
    throw ParameterError("Equation/Model",
                         "a projection needs a boundary form that is definite on tangential fields");
  }
}

RealSparseMatrix SurfaceProjection::projected_form() const {
  const Index count = mass_.cols();
  if (count * count > std::numeric_limits<int>::max()) {
    throw InputError("the boundary has too many unknowns for 32-bit indices");
  }
  const int* unknowns = circulations_.innerIndexPtr();
  RealSparseMatrix form(circulations_.rows(), circulations_.rows());
  form.resizeNonZeros(count * count);
  for (Index j = 0; j <= form.cols(); ++j) {
    form.outerIndexPtr()[j] =
        static_cast<int>(count * (std::lower_bound(unknowns, unknowns + count, j) - unknowns));
  }
  Eigen::Map<RealMatrix> dense(form.valuePtr(), count, count);
  // L = Pᵀ F Δ Fᵀ P. Eigen would pass over F once for each column; here a pass serves many.
  constexpr Index width = 16;
  const RealSparseMatrix& factor = laplacian_.matrixL().nestedExpression();
  const RealSparseMatrix coupling = laplacian_.permutationP() * coupling_;
  const Eigen::VectorXd pivots = laplacian_.vectorD();
  tbb::parallel_for(Index{0}, (count + width - 1) / width, [&](Index batch) {
    const Index first = batch * width;
    const Index columns = std::min(width, count - first);
    Eigen::Matrix<double, width, Eigen::Dynamic> psi = RealMatrix::Zero(width, coupling.rows());
    psi.topRows(columns) = RealMatrix(coupling.middleCols(first, columns)).transpose();
    for (Index j = 0; j < psi.cols(); ++j) {
      for (RealSparseMatrix::InnerIterator entry(factor, j); entry && !psi.col(j).isZero(0); ++entry) {
        psi.col(entry.row()) -= entry.value() * psi.col(j);
      }
    }
    for (Index j = psi.cols() - 1; j >= 0; --j) {
      Eigen::Matrix<double, width, 1> sum = psi.col(j) / pivots[j];
      for (RealSparseMatrix::InnerIterator entry(factor, j); entry; ++entry) {
        sum -= entry.value() * psi.col(entry.row());
      }
      psi.col(j) = sum;
    }
    const Eigen::Matrix<double, width, Eigen::Dynamic> taken = psi * coupling;
    dense.middleCols(first, columns) =
        RealMatrix(mass_.middleCols(first, columns)) - taken.topRows(columns).transpose();
  });
  tbb::parallel_for(Index{0}, count, [&](Index j) {
    std::copy_n(unknowns, count, form.innerIndexPtr() + j * count);
    dense.col(j).head(j) = dense.row(j).head(j).transpose();
  });
  return form;
}

Matrix SurfaceProjection::gradient_part(const Matrix& products) const {
  const Matrix loads = potentials_.transpose() * products;
  Matrix psi(loads.rows(), loads.cols());
  psi.real() = RealMatrix(laplacian_.solve(RealMatrix(loads.real())));
  psi.imag() = RealMatrix(laplacian_.solve(RealMatrix(loads.imag())));
  return potentials_ * psi;
}

MinimizedForm minimized_over_potentials(const CellTable& table, RealSparseMatrix form) {
  form.prune([&](Index row, Index column, double /*value*/) {
    return table.roles[row] != CellTable::Role::offset && table.roles[column] != CellTable::Role::offset;
  });
  const RealSparseMatrix potentials = picker(table, form, CellTable::Role::potential);
  return {form, {potentials.innerIndexPtr(), potentials.innerIndexPtr() + potentials.cols()}};
}

}  // namespace steklov
