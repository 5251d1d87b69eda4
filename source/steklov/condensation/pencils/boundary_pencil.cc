#include <rim/dense_pencil.h>
#include <steklov/condensation/boundary_pencil.h>
#include <tbb/parallel_for.h>

#include "steklov/base/real_product.h"
#include "steklov/condensation/frontal/kernels/lower_triangle.h"
#include "steklov/condensation/frontal/kernels/substitution.h"
#include "steklov/condensation/frontal/kernels/symmetric_kernels.h"
#include "steklov/condensation/pencils/wedge.h"

namespace steklov {
namespace {

class SymmetricFactorization : public rim::Factorization {
 public:
  explicit SymmetricFactorization(Matrix lower) : lower_(std::move(lower)) {}

  void solve(Matrix& columns) const override {
    in_batches(columns, [&](Batch& batch) {
      substitute_forward(lower_, batch);
      substitute_backward(lower_, batch);
    });
  }

  std::optional<Complex> log_determinant() const override {
    return 2.0 * lower_.diagonal().array().log().sum();
  }

 private:
  Matrix lower_;
};

}  // namespace

BoundaryPencil::BoundaryPencil(SchurExtractor extractor, double modulus)
    : extractor_(std::move(extractor)),
      modulus_(modulus),
      is_real_((extractor_.schur_complement().imag().array() == 0).all()),
      row_sizes_(extractor_.schur_complement().rows()) {
  const Matrix& s = extractor_.schur_complement();
  const Eigen::Map<const RealMatrix> parts(reinterpret_cast<const double*>(s.data()), 2 * s.rows(), s.cols());
  tbb::parallel_for(Index{0}, s.cols(), [&](Index j) { row_sizes_[j] = parts.col(j).cwiseAbs().maxCoeff(); });
}

Index BoundaryPencil::size() const {
  return extractor_.schur_complement().rows();
}

Matrix BoundaryPencil::multiply_a(const Matrix& columns) const {
  return rim::product(extractor_.schur_complement(), columns);
}

Matrix BoundaryPencil::multiply_b(const Matrix& columns) const {
  return symmetric_times(extractor_.boundary_matrix(), columns);
}

std::unique_ptr<rim::Factorization> BoundaryPencil::factorize(Complex shift) const {
  const Matrix& s = extractor_.schur_complement();
  const RealSparseMatrix& b = extractor_.boundary_matrix();
  Matrix shifted = allocate(size(), size());
  std::vector<double> scales(size());
  const auto fill = [&](bool with_upper) {
    tbb::parallel_for(Index{0}, size(), [&](Index j) {
      const Index rows = with_upper ? size() : size() - j;
      shifted.col(j).tail(rows) = s.col(j).tail(rows);
      scales[j] = row_sizes_[j];
      for (RealSparseMatrix::InnerIterator entry(b, j); entry; ++entry) {
        scales[j] = std::max(scales[j], magnitude(shift * entry.value()));
        if (with_upper || entry.row() >= j) {
          shifted(entry.row(), j) -= shift * entry.value();
        }
      }
    });
  };
  fill(false);
  if (factorize_columns(shifted, scales.data()) == size()) {
    return std::make_unique<SymmetricFactorization>(std::move(shifted));
  }
  fill(true);  // a pivot was unstable: LU takes twice the work, but pivots
  return rim::factorize_dense(std::move(shifted));
}

std::optional<rim::Region> BoundaryPencil::enclosure() const {
  const RealSparseMatrix mass = -extractor_.boundary_matrix();
  if ((mass.diagonal().array() == 0).any()) {
    return std::nullopt;  // a resonance has left interior unknowns in the pencil, and the spectrum far-flung
  }
  const auto bound = [&](Complex phase) -> std::optional<double> {
    const auto holds = [&](double t) { return is_definite(extractor_, phase, t); };
    double t = 8 * modulus_ / mass.sum();  // about the first gap of a disk
    for (int attempt = 0; attempt < 12; ++attempt, t *= 4) {
      if (holds(t)) {
        // A tight bound keeps the shifts near the eigenvalues, which is worth two more small factorizations.
        for (const double factor : {2.0, M_SQRT2}) {
          if (attempt > 1 && size() <= 1000 && holds(t / factor)) {
            t /= factor;
          }
        }
        return t;
      }
    }
    return std::nullopt;
  };
  const std::array<Complex, 3> phases{Complex(1), Complex(0, -1), Complex(0, 1)};
  std::array<std::optional<double>, 3> bounds{0, 0, 0};
  if (is_real_ || size() > 4000) {  // each trial holds a matrix of its own
    std::transform(phases.begin(), phases.begin() + (is_real_ ? 1 : 3), bounds.begin(), bound);
  } else {
    const rim::SerialBlas serial;
    tbb::parallel_for(0, 3, [&](int side) { bounds[side] = bound(phases[side]); });
  }
  const auto [right, top, bottom] = bounds;
  if (!right || !top || !bottom) {
    return std::nullopt;
  }
  return rim::Region{0, *right, 0 - *bottom, *top};
}

rim::Traits BoundaryPencil::traits() const {
  return {true, is_real_, true, 2};
}

}  // namespace steklov
