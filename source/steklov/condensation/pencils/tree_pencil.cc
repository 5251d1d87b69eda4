#include "steklov/condensation/pencils/tree_pencil.h"

#include "steklov/base/sorted.h"
#include "steklov/condensation/pencils/wedge.h"
#include "steklov/condensation/ranks/interface_system.h"

namespace steklov {

class TreePencil::Shifted : public rim::Factorization {
 public:
  Shifted(const TreePencil& pencil, Complex shift)
      : pencil_(pencil),
        interfaces_(pencil.part_, pencil.b_, pencil.global_indices_,
                    pencil.skeleton_ ? pencil.skeleton_->eliminate(shift, own_, pencil.search_.progress)
                                     : std::vector<Front>(),
                    shift),
        is_singular_(!interfaces_.factorize()) {
    const Complex own = own_.log_determinant();
    log_determinant_ =
        Complex(pencil.part_.communicator.sum(own.real()), pencil.part_.communicator.sum(own.imag())) +
        interfaces_.log_determinant();
  }

  bool is_singular() const { return is_singular_; }
  std::optional<Complex> log_determinant() const override { return log_determinant_; }

  void solve(Matrix& columns) const override {
    const rim::SerialBlas serial;
    pencil_.apply(columns, [&](Batch& batch) {
      // One part alone brings the load of a shared row, and returns its value.
      batch(Eigen::all, pencil_.repeated_).setZero();
      own_.reduce_loads(batch);
      interfaces_.solve(batch);
      own_.substitute(batch);
      batch(Eigen::all, pencil_.repeated_).setZero();
    });
  }

 private:
  const TreePencil& pencil_;
  FactorTree own_;
  InterfaceSystem interfaces_;
  bool is_singular_;
  Complex log_determinant_;
};

TreePencil::TreePencil(const Part& part, SchurExtractor::Factors factors, const rim::Settings& search)
    : part_(part),
      search_(search),
      b_(part.whole_b()),
      skeleton_(part.tree.order.empty()
                    ? std::nullopt
                    : std::optional<Skeleton>(std::in_place, part.cells, part.tree, part.own_entries(b_),
                                              factors, search_.progress, part.shared)),
      global_indices_(skeleton_ ? part.global_indices_of(skeleton_->unknowns()) : std::vector<unsigned>()),
      joint_(part.communicator, global_indices_),
      boundary_matrix_(joint_.embedded(b_)),
      is_real_(!part.communicator.any(skeleton_ && !skeleton_->is_real())) {
  for (const unsigned unknown : part.repeated) {
    repeated_.push_back(place_in(skeleton_->unknowns(), unknown));
  }
}

Matrix TreePencil::multiply_a(const Matrix& columns) const {
  Matrix image = columns;
  apply(image, [&](Batch& batch) {
    if (skeleton_) {
      skeleton_->multiply(batch);
    }
  });
  return image;
}

std::unique_ptr<rim::Factorization> TreePencil::factorize(Complex shift) const {
  auto factors = std::make_unique<Shifted>(*this, shift);
  return factors->is_singular() ? nullptr : std::move(factors);
}

std::optional<rim::Wedge> TreePencil::wedge() const {
  if (!wedge_) {
    // The quotient of the constant function is a lower bound, and near the truth for small k.
    const Matrix ones = Matrix::Ones(size(), 1);
    Complex quotient = -multiply_a(ones).sum() / multiply_b(ones).sum().real();
    part_.communicator.broadcast(&quotient, 1);
    const double lead =
        search_.origin == 0.0 ? 1.5 * (std::abs(quotient.real()) + std::abs(quotient.imag())) : 0;
    wedge_.emplace(
        find_wedge(search_, lead, is_real_, [&](Complex phase, double t) { return is_definite(phase, t); }));
  }
  return *wedge_;
}

bool TreePencil::is_definite(Complex phase, double shift) const {
  std::optional<std::vector<Front>> fronts =
      skeleton_ ? skeleton_->eliminate_if_definite(phase, shift) : std::vector<Front>();
  return !part_.communicator.any(!fronts) &&
         InterfaceSystem(part_, b_, global_indices_, std::move(*fronts), shift).is_positive_definite();
}

Eigen::VectorXd TreePencil::diagonal_sizes() const {
  Matrix sizes = Matrix::Zero(size(), 1);
  if (skeleton_) {
    sizes(joint_.own_places, 0) = skeleton_->diagonal_sizes().cast<Complex>();
  }
  part_.communicator.add_up(sizes);
  return sizes.real() - search_.unit * Eigen::VectorXd(boundary_matrix_.diagonal());
}

Matrix TreePencil::extend(const Matrix& columns) const {
  return part_.completed(skeleton_
                             ? skeleton_->extended(columns(joint_.own_places, Eigen::all))
                             : Matrix::Zero(static_cast<Index>(part_.global_indices.size()), columns.cols()));
}

void TreePencil::apply(Matrix& columns, const std::function<void(Batch&)>& change) const {
  if (part_.communicator.size() == 1) {  // its rows are all rows, and need no copy
    in_batches(columns, change);
    return;
  }
  part_.communicator.broadcast(columns.data(), columns.size());
  Matrix own = columns(joint_.own_places, Eigen::all);
  in_batches(own, change);
  columns.setZero();
  columns(joint_.own_places, Eigen::all) = own;
  part_.communicator.add_up(columns, false);
}

}  // namespace steklov
