#pragma once

#include <rim/types.h>
#include <steklov/types.h>

#include <Eigen/SparseCore>

namespace steklov {

using rim::Index;
using rim::Matrix;
using rim::Vector;
using RealMatrix = Eigen::MatrixXd;
using RealSparseMatrix = Eigen::SparseMatrix<double>;

/// A list of indices that somebody else owns.
class IndexView {
 public:
  IndexView(const unsigned* first, const unsigned* last) : first_(first), last_(last) {}
  const unsigned* begin() const { return first_; }
  const unsigned* end() const { return last_; }
  Index size() const { return last_ - first_; }
  unsigned operator[](Index i) const { return first_[i]; }

 private:
  const unsigned* first_;
  const unsigned* last_;
};

}  // namespace steklov
