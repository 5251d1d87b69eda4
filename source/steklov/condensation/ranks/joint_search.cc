#include "steklov/condensation/ranks/joint_search.h"

#include <rim/solve.h>

#include <map>

namespace steklov {
namespace {

struct Call {
  enum class Kind { multiply, factorize, solve, release, wedge, finish } kind = Kind::finish;
  /// The number of a factorization.
  int handle = 0;
  Index columns = 0;
  Complex shift{};
};

void announce(const Communicator& communicator, Call call) {
  communicator.broadcast(&call, 1);
}

class AnnouncedFactorization : public rim::Factorization {
 public:
  AnnouncedFactorization(const Communicator& communicator, int handle,
                         std::unique_ptr<rim::Factorization> factors)
      : communicator_(communicator), handle_(handle), factors_(std::move(factors)) {}
  ~AnnouncedFactorization() override {
    // An exception may be this process's alone, and then the others would never join the call.
    if (std::uncaught_exceptions() == 0) {
      announce(communicator_, {Call::Kind::release, handle_});
    }
  }

  void solve(Matrix& columns) const override {
    announce(communicator_, {Call::Kind::solve, handle_, columns.cols()});
    factors_->solve(columns);
  }
  std::optional<Complex> log_determinant() const override { return factors_->log_determinant(); }

 private:
  Communicator communicator_;
  int handle_;
  std::unique_ptr<rim::Factorization> factors_;
};

class AnnouncedPencil : public rim::Pencil {
 public:
  AnnouncedPencil(const Communicator& communicator, const rim::Pencil& pencil)
      : communicator_(communicator), pencil_(pencil) {}

  Index size() const override { return pencil_.size(); }
  rim::Traits traits() const override { return pencil_.traits(); }
  Matrix multiply_b(const Matrix& columns) const override { return pencil_.multiply_b(columns); }
  Matrix multiply_a(const Matrix& columns) const override {
    announce(communicator_, {Call::Kind::multiply, 0, columns.cols()});
    return pencil_.multiply_a(columns);
  }
  std::unique_ptr<rim::Factorization> factorize(Complex shift) const override {
    announce(communicator_, {Call::Kind::factorize, ++last_handle_, 0, shift});
    auto factors = pencil_.factorize(shift);
    return factors ? std::make_unique<AnnouncedFactorization>(communicator_, last_handle_, std::move(factors))
                   : nullptr;
  }
  std::optional<rim::Wedge> wedge() const override {
    announce(communicator_, {Call::Kind::wedge});
    return pencil_.wedge();
  }

 private:
  Communicator communicator_;
  const rim::Pencil& pencil_;
  mutable int last_handle_ = 0;
};

void follow(const Communicator& communicator, const rim::Pencil& pencil) {
  std::map<int, std::unique_ptr<rim::Factorization>> factors;
  Call call;
  for (communicator.broadcast(&call, 1); call.kind != Call::Kind::finish; communicator.broadcast(&call, 1)) {
    Matrix columns = Matrix::Zero(pencil.size(), call.columns);
    if (call.kind == Call::Kind::multiply) {
      pencil.multiply_a(columns);
    } else if (call.kind == Call::Kind::factorize) {
      factors[call.handle] = pencil.factorize(call.shift);
    } else if (call.kind == Call::Kind::solve) {
      factors.at(call.handle)->solve(columns);
    } else if (call.kind == Call::Kind::release) {
      factors.erase(call.handle);
    } else {
      pencil.wedge();
    }
  }
}

}  // namespace

rim::Result search_together(const Communicator& communicator, const rim::Pencil& pencil,
                            const rim::Settings& settings) {
  rim::Result result;
  if (communicator.is_first()) {
    result = rim::solve(AnnouncedPencil(communicator, pencil), settings);
    announce(communicator, {Call::Kind::finish});
  } else {
    follow(communicator, pencil);
  }
  share_result(communicator, pencil.size(), result);
  return result;
}

void share_result(const Communicator& communicator, Index rows, rim::Result& result) {
  std::size_t count = result.eigenvalues.size();
  communicator.broadcast(&count, 1);
  result.eigenvalues.resize(count);
  communicator.broadcast(&result.complete, 1);
  communicator.broadcast(&result.region, 1);
  for (rim::Eigenvalue& eigenvalue : result.eigenvalues) {
    communicator.broadcast(&eigenvalue.value, 1);
    communicator.broadcast(&eigenvalue.multiplicity, 1);
    for (double* figure : {&eigenvalue.error_bound, &eigenvalue.residual, &eigenvalue.condition}) {
      communicator.broadcast(figure, 1);
    }
    Index columns = eigenvalue.vectors.cols();
    communicator.broadcast(&columns, 1);
    eigenvalue.vectors.resize(rows, columns);
    communicator.broadcast(eigenvalue.vectors.data(), eigenvalue.vectors.size());
  }
}

}  // namespace steklov
