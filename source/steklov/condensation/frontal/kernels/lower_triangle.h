#pragma once

#include <steklov/matrix_types.h>

namespace steklov {

/// The entries on and below the diagonal of some columns, in a full matrix or in a packed triangle.
struct LowerView {
  /// Entry i is row i. Those above the diagonal must not be touched.
  Complex* column(Index j) const { return data + j * stride - (is_packed ? j * (j + 1) / 2 : 0); }

  Complex* data;
  Index rows;
  Index columns;
  Index stride;
  bool is_packed;
};

/// A symmetric matrix in half the memory: each column from its diagonal down.
class LowerTriangle {
 public:
  LowerTriangle() = default;
  /// The entries are left uninitialized.
  explicit LowerTriangle(Index size);

  Index size() const { return size_; }
  LowerView view() { return {entries_.data(), size_, size_, size_, true}; }
  /// Column j. As in `LowerView`, entry i is row i, and those above the diagonal must not be touched.
  Complex* column(Index j) { return view().column(j); }
  const Complex* column(Index j) const { return entries_.data() + j * size_ - j * (j + 1) / 2; }

  /// All stored entries, in one column.
  Matrix& entries() { return entries_; }
  const Matrix& entries() const { return entries_; }
  /// The full matrix, with both triangles.
  Matrix full() const;

 private:
  Index size_ = 0;
  Matrix entries_;
};

/// An uninitialized matrix, on huge pages if it is large: touching small ones costs as much as filling them.
Matrix allocate(Index rows, Index columns);

}  // namespace steklov
