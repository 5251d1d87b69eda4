#include "steklov/condensation/pencils/tree_pencil.h"

#include <rim/dense_pencil.h>

#include "steklov/condensation/frontal/restriction.h"

namespace steklov {
namespace {

class TreeFactorization : public rim::Factorization {
 public:
  TreeFactorization(const Skeleton& skeleton, Complex shift, const Progress& progress) {
    const Front root = std::move(skeleton.eliminate(shift, factors_, progress).front());
    std::transform(root.keys.begin(), root.keys.end(), std::back_inserter(delayed_), unknown_of);
    delayed_factors_ = rim::factorize_dense(root.matrix.full());
  }

  bool is_singular() const { return !delayed_factors_; }

  void solve(Matrix& columns) const override {
    const rim::SerialBlas serial;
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
  std::vector<unsigned> delayed_;
  std::unique_ptr<rim::Factorization> delayed_factors_;
};

}  // namespace

std::optional<rim::Wedge> find_wedge(const rim::Pencil& pencil, double unit,
                                     const std::function<bool(Complex phase, double shift)>& is_definite) {
  // λ = −xᴴAx / xᴴMx, so Re(λ·phase) < t wherever Re(A·phase) + tM is positive definite.
  const auto holds = [&](const rim::Wedge& trial) {
    return pencil.traits().real_spectrum ? is_definite(1, trial.tip)
                                         : is_definite({1, -1 / trial.slope}, trial.tip) &&
                                               is_definite({1, 1 / trial.slope}, trial.tip);
  };
  constexpr int attempts = 7;
  constexpr double least_tip = 0.04;  // well below the first gap of a disk, and well above rounding
  // The quotient of the constant function is a lower bound, and near the truth for small k.
  const Matrix ones = Matrix::Ones(pencil.size(), 1);
  const double length = -pencil.multiply_b(ones).sum().real();
  const Complex quotient = pencil.multiply_a(ones).sum() / length;
  rim::Wedge trial{1.5 * (std::abs(quotient.real()) + std::abs(quotient.imag())) + least_tip * unit, 1};
  for (int attempt = 0; attempt < attempts; ++attempt) {
    if (holds(trial)) {
      return trial;
    }
    trial = {4 * trial.tip, attempt == 0 ? 1 : 2 * trial.slope};
  }
  return std::nullopt;
}

TreePencil::TreePencil(Skeleton skeleton, double unit, Progress progress)
    : skeleton_(std::move(skeleton)),
      unit_(unit),
      progress_(std::move(progress)),
      is_real_(skeleton_.is_real()) {
  support(boundary_matrix());  // throws if there is none
}

Matrix TreePencil::multiply_a(const Matrix& columns) const {
  Matrix image = columns;
  in_batches(image, [&](Batch& batch) { skeleton_.multiply(batch); });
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
  if (!wedge_) {
    wedge_.emplace(find_wedge(*this, unit_, [&](Complex phase, double shift) {
      return skeleton_.eliminate_if_definite(phase, shift).has_value();
    }));
  }
  return *wedge_;
}

}  // namespace steklov
