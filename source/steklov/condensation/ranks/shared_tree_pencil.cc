#include "steklov/condensation/ranks/shared_tree_pencil.h"

#include "steklov/base/sorted.h"
#include "steklov/condensation/pencils/tree_pencil.h"

namespace steklov {

class SharedTreePencil::Shifted : public rim::Factorization {
 public:
  Shifted(const SharedTreePencil& pencil, int handle) : pencil_(pencil), handle_(handle) {}
  ~Shifted() override {
    if (pencil_.service_.can_issue()) {
      pencil_.service_.issue({Order::Kind::release, handle_});
      pencil_.factors_.erase(handle_);
    }
  }
  Shifted(const Shifted&) = delete;
  Shifted& operator=(const Shifted&) = delete;

  void solve(Matrix& columns) const override {
    pencil_.issue({Order::Kind::solve, handle_, columns.cols()}, &columns);
  }
  std::optional<Complex> log_determinant() const override {
    return pencil_.factors_.at(handle_).log_determinant;
  }

 private:
  const SharedTreePencil& pencil_;
  int handle_;
};

SharedTreePencil::SharedTreePencil(const Part& part, SchurExtractor::Factors factors, double unit,
                                   Progress progress)
    : part_(part),
      unit_(unit),
      progress_(std::move(progress)),
      skeleton_(part.n_cells() > 0
                    ? std::optional<Skeleton>(std::in_place, part, part.tree, factors, progress_, part.shared)
                    : std::nullopt),
      names_(skeleton_ ? part.names_of(skeleton_->unknowns()) : std::vector<unsigned>()),
      joint_(part.team, names_),
      boundary_matrix_(joint_.embedded(part.whole_b)),
      is_real_(!part.team.any(skeleton_ && !skeleton_->is_real())),
      service_(part.team, [this](const Order& order) { carry_out(order, nullptr); }) {
  for (const unsigned unknown : part.repeated) {
    repeated_.push_back(place_in(skeleton_->unknowns(), unknown));
  }
}

Matrix SharedTreePencil::multiply_a(const Matrix& columns) const {
  Matrix image = columns;
  issue({Order::Kind::multiply, 0, columns.cols()}, &image);
  return image;
}

std::unique_ptr<rim::Factorization> SharedTreePencil::factorize(Complex shift) const {
  const int handle = next_handle_++;
  return issue({Order::Kind::factorize, handle, 0, shift}) ? std::make_unique<Shifted>(*this, handle)
                                                           : nullptr;
}

std::optional<rim::Wedge> SharedTreePencil::wedge() const {
  if (!wedge_) {
    wedge_.emplace(find_wedge(*this, unit_, [&](Complex phase, double shift) {
      return issue({Order::Kind::test_definiteness, 0, 0, shift, phase});
    }));
  }
  return *wedge_;
}

Matrix SharedTreePencil::extend(const Matrix& columns) const {
  return skeleton_ ? skeleton_->extended(columns(joint_.own_places, Eigen::all)) : Matrix(0, columns.cols());
}

bool SharedTreePencil::issue(const Order& order, Matrix* columns) const {
  service_.issue(order);
  return carry_out(order, columns);
}

bool SharedTreePencil::carry_out(const Order& order, Matrix* columns) const {
  Matrix received(columns != nullptr ? 0 : size(), order.columns);
  Matrix& all = columns != nullptr ? *columns : received;
  switch (order.kind) {
    case Order::Kind::multiply:
      apply(all, false, [&](Batch& batch) {
        if (skeleton_) {
          skeleton_->multiply(batch);
        }
      });
      return true;
    case Order::Kind::solve:
      apply(all, true, [&factors = factors_.at(order.handle)](Batch& batch) {
        const rim::SerialBlas serial;
        factors.own.reduce_loads(batch);
        factors.interfaces->solve(batch);
        factors.own.substitute(batch);
      });
      return true;
    case Order::Kind::factorize:
      return factorize_together(order);
    case Order::Kind::release:
      factors_.erase(order.handle);
      return true;
    default:
      std::optional<std::vector<Front>> fronts =
          skeleton_ ? skeleton_->eliminate_if_definite(order.phase, order.shift.real())
                    : std::vector<Front>();
      return !part_.team.any(!fronts) &&
             InterfaceSystem(part_, names_, std::move(*fronts), order.shift).is_positive_definite();
  }
}

bool SharedTreePencil::factorize_together(const Order& order) const {
  Factors& factors = factors_[order.handle];
  factors.interfaces.emplace(
      part_, names_,
      skeleton_ ? skeleton_->eliminate(order.shift, factors.own, progress_) : std::vector<Front>(),
      order.shift);
  if (!factors.interfaces->factorize()) {
    factors_.erase(order.handle);
    return false;
  }
  const Complex own = factors.own.log_determinant();
  factors.log_determinant =
      Complex(part_.team.sum(own.real()), part_.team.sum(own.imag())) + factors.interfaces->log_determinant();
  return true;
}

void SharedTreePencil::apply(Matrix& columns, bool counts_once,
                             const std::function<void(Batch&)>& change) const {
  part_.team.broadcast(columns.data(), columns.size());
  Matrix own = columns(joint_.own_places, Eigen::all);
  const auto change_own = [&](Batch& batch) {
    const auto drop_repeats = [&] {
      if (counts_once) {
        batch(Eigen::all, repeated_).setZero();
      }
    };
    drop_repeats();
    change(batch);
    drop_repeats();
  };
  in_batches(own, change_own);
  columns.setZero();
  columns(joint_.own_places, Eigen::all) = own;
  part_.team.add_up(columns, false);
}

}  // namespace steklov
