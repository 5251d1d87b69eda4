#include "steklov/condensation/stored_cells.h"

#include <tbb/parallel_for.h>

#include <array>

#include "rim/simd.h"
#include "steklov/condensation/lower_triangle.h"
#include "steklov/condensation/substitution.h"

namespace steklov {
namespace {

/// y += C·x for the cell matrix C with this lower triangle.
template <int width>
void add_product(const Complex* triangle, const IndexView& unknowns, const Batch& x, Batch& y) {
  for (Index side = 0; side < Batch::RowsAtCompileTime; side += width) {
    const Complex* entry = triangle;
    for (Index j = 0; j < unknowns.size(); ++j) {
      rim::Pack<width> own;
      rim::Pack<width> turned;
      own.load(&x(side, unknowns[j]));
      turned.turn(own);
      rim::Pack<width> by_real{own.parts * entry->real()};
      rim::Pack<width> by_imaginary{own.parts * entry->imag()};
      ++entry;
      for (Index i = j + 1; i < unknowns.size(); ++i, ++entry) {
        rim::Pack<width> other;
        other.load(&x(side, unknowns[i]));
        by_real.parts += other.parts * entry->real();
        by_imaginary.parts += other.parts * entry->imag();
        other.parts = own.parts * entry->real() + turned.parts * entry->imag();
        other.add_to(&y(side, unknowns[i]));
      }
      turned.turn(by_imaginary);
      turned.parts += by_real.parts;
      turned.add_to(&y(side, unknowns[j]));
    }
  }
}

}  // namespace

StoredCells::StoredCells(const CellMatrices& cells) : cells_(cells), starts_(cells.n_cells() + 1) {
  for (std::size_t cell = 0; cell < cells.n_cells(); ++cell) {
    const Index size = cells.unknowns(cell).size();
    starts_[cell + 1] = starts_[cell] + size * (size + 1) / 2;
  }
  entries_ = allocate(starts_.back(), 1);
  const rim::SerialBlas serial;
  tbb::parallel_for(tbb::blocked_range<std::size_t>(0, cells.n_cells()), [&](const auto& range) {
    Matrix whole;
    for (std::size_t cell = range.begin(); cell < range.end(); ++cell) {
      const Index size = cells.unknowns(cell).size();
      whole.resize(size, size);
      cells.compute(cell, {whole.data(), size, size});
      Complex* target = entries_.data() + starts_[cell];
      for (Index j = 0; j < size; ++j) {
        target = std::copy_n(&whole(j, j), size - j, target);
      }
    }
  });
}

void StoredCells::compute(std::size_t cell, Eigen::Map<Matrix> matrix) const {
  const Complex* entry = entries_.data() + starts_[cell];
  for (Index j = 0; j < matrix.cols(); ++j) {
    for (Index i = j; i < matrix.rows(); ++i) {
      matrix(i, j) = matrix(j, i) = *entry++;
    }
  }
}

Matrix StoredCells::multiply(Matrix columns) const {
  in_batches(columns, [&](Batch& batch) {
    // A fixed number of shares keeps the order of the sums.
    std::array<Batch, 2> images;
    tbb::parallel_for(std::size_t{0}, images.size(), [&](std::size_t share) {
      images[share].setZero(batch.rows(), batch.cols());
      rim::with_widest_vectors([&](auto width) {
        const std::size_t last = n_cells() * (share + 1) / images.size();
        for (std::size_t cell = n_cells() * share / images.size(); cell < last; ++cell) {
          add_product<width>(entries_.data() + starts_[cell], unknowns(cell), batch, images[share]);
        }
      });
    });
    batch = images[0] + images[1];
  });
  return columns;
}

}  // namespace steklov
