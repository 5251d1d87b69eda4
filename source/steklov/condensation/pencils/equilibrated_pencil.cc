#include "steklov/condensation/pencils/equilibrated_pencil.h"

namespace steklov {
namespace {

class EquilibratedFactorization : public rim::Factorization {
 public:
  EquilibratedFactorization(std::unique_ptr<rim::Factorization> given, const Eigen::VectorXd& factors)
      : given_(std::move(given)), inverses_(factors.cwiseInverse()) {}

  void solve(Matrix& columns) const override {
    columns = inverses_.asDiagonal() * columns;
    given_->solve(columns);
    columns = inverses_.asDiagonal() * columns;
  }
  std::optional<Complex> log_determinant() const override {
    const std::optional<Complex> given = given_->log_determinant();
    return given ? std::optional(*given - 2 * inverses_.array().log().sum()) : std::nullopt;
  }

 private:
  std::unique_ptr<rim::Factorization> given_;
  Eigen::VectorXd inverses_;
};

}  // namespace

EquilibratedPencil::EquilibratedPencil(const rim::Pencil& pencil, const Eigen::VectorXd& sizes)
    : pencil_(pencil), factors_(sizes.unaryExpr([](double size) {
        return size > 0 ? std::exp2(-std::round(std::log2(size) / 2)) : 1;
      })) {}

std::unique_ptr<rim::Factorization> EquilibratedPencil::factorize(Complex shift) const {
  std::unique_ptr<rim::Factorization> given = pencil_.factorize(shift);
  return given ? std::make_unique<EquilibratedFactorization>(std::move(given), factors_) : nullptr;
}

}  // namespace steklov
