#include "steklov/condensation/pencils/tree_pencil.h"

#include <rim/dense_pencil.h>

namespace steklov {
namespace {

/// Lets `change` work on the skeleton's vectors as on those of all unknowns.
void spread_out(const Skeleton& skeleton, Matrix& columns, const std::function<void(Batch&)>& change) {
  const std::vector<unsigned>& unknowns = skeleton.unknowns();
  Batch all(Batch::RowsAtCompileTime, skeleton.n_cell_unknowns());
  in_batches(columns, [&](Batch& batch) {
    for (Index i = 0; i < batch.cols(); ++i) {
      all.col(unknowns[i]) = batch.col(i);
    }
    change(all);
    for (Index i = 0; i < batch.cols(); ++i) {
      batch.col(i) = all.col(unknowns[i]);
    }
  });
}

class TreeFactorization : public rim::Factorization {
 public:
  TreeFactorization(const Skeleton& skeleton, Complex shift, const Progress& progress) : skeleton_(skeleton) {
    const Front root = skeleton.eliminate(shift, factors_, progress);
    std::transform(root.keys.begin(), root.keys.end(), std::back_inserter(delayed_), unknown_of);
    delayed_factors_ = rim::factorize_dense(root.matrix.full());
  }

  bool is_singular() const { return !delayed_factors_; }

  void solve(Matrix& columns) const override {
    const rim::SerialBlas serial;
    spread_out(skeleton_, columns, [&](Batch& batch) {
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
  const Skeleton& skeleton_;
  FactorTree factors_;
  std::vector<unsigned> delayed_;
  std::unique_ptr<rim::Factorization> delayed_factors_;
};

}  // namespace

TreePencil::TreePencil(Skeleton skeleton, double modulus, Progress progress)
    : skeleton_(std::move(skeleton)),
      modulus_(modulus),
      progress_(std::move(progress)),
      is_real_(skeleton_.is_real()) {}

Matrix TreePencil::multiply_a(const Matrix& columns) const {
  Matrix image = columns;
  spread_out(skeleton_, image, [&](Batch& batch) { skeleton_.multiply(batch); });
  return image;
}

std::unique_ptr<rim::Factorization> TreePencil::factorize(Complex shift) const {
  auto factorization = std::make_unique<TreeFactorization>(skeleton_, shift, progress_);
  if (factorization->is_singular()) {
    return nullptr;
  }
  return factorization;
}

std::optional<rim::Wedge> TreePencil::wedge() const {
  // λ = −xᴴAx / xᴴMx, so Re(λ·phase) < t wherever Re(A·phase) + tM is positive definite.
  const auto holds = [&](const rim::Wedge& trial) {
    return is_real_ ? skeleton_.is_definite(1, trial.tip)
                    : skeleton_.is_definite({1, -1 / trial.slope}, trial.tip) &&
                          skeleton_.is_definite({1, 1 / trial.slope}, trial.tip);
  };
  constexpr int attempts = 7;
  // The quotient of the constant function is a lower bound, and near the truth for small k.
  const double length = -boundary_matrix().sum();
  const Complex quotient = wedge_ ? 0 : multiply_a(Matrix::Ones(size(), 1)).sum() / length;
  rim::Wedge trial{1.5 * (std::abs(quotient.real()) + std::abs(quotient.imag())) + 0.25 * modulus_ / length,
                   1};
  for (int attempt = 0; !wedge_; ++attempt) {
    if (attempt == attempts || holds(trial)) {
      wedge_.emplace(attempt < attempts ? std::optional(trial) : std::nullopt);
    }
    trial = {4 * trial.tip, attempt == 0 ? 1 : 2 * trial.slope};
  }
  return *wedge_;
}

Matrix TreePencil::extend(const Matrix& columns) const {
  Matrix extended = Matrix::Zero(skeleton_.n_cell_unknowns(), columns.cols());
  extended(skeleton_.unknowns(), Eigen::all) = columns;
  in_batches(extended, [&](Batch& batch) { skeleton_.extend(batch); });
  return extended;
}

}  // namespace steklov
