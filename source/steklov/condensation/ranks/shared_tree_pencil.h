#pragma once

#include <rim/pencil.h>

#include <map>
#include <optional>

#include "steklov/base/service.h"
#include "steklov/condensation/frontal/skeleton.h"
#include "steklov/condensation/ranks/interface_system.h"

namespace steklov {

/// `TreePencil` over several processes. Each has the skeleton of its part, and MUMPS factorizes what is left
/// on the interfaces. All processes make it. As a pencil it serves the first, within `lead`.
class SharedTreePencil : public rim::Pencil {
 public:
  /// The part must outlive it. `unit` is the size of the eigenvalues.
  SharedTreePencil(const Part& part, SchurExtractor::Factors factors, double unit, Progress progress);

  void lead(const std::function<void()>& work) const { service_.lead(work); }

  Index size() const override { return joint_.size(); }
  Matrix multiply_a(const Matrix& columns) const override;
  Matrix multiply_b(const Matrix& columns) const override { return boundary_matrix_ * columns; }
  std::unique_ptr<rim::Factorization> factorize(Complex shift) const override;
  rim::Traits traits() const override { return {true, is_real_, false, Batch::RowsAtCompileTime}; }
  std::optional<rim::Wedge> wedge() const override;

  /// These two are for any process, at any time.
  const RealSparseMatrix& boundary_matrix() const { return boundary_matrix_; }
  /// From vectors of the pencil to values of the part's unknowns.
  Matrix extend(const Matrix& columns) const;

 private:
  class Shifted;
  struct Order {
    enum class Kind { multiply, factorize, solve, release, test_definiteness } kind;
    /// Of a factorization.
    int handle = 0;
    Index columns = 0;
    Complex shift{};
    Complex phase{};
  };
  struct Factors {
    FactorTree own;
    std::optional<InterfaceSystem> interfaces;
    Complex log_determinant;
  };

  /// Only the first process has the columns, which get the answer. False for a singular or an indefinite
  /// matrix.
  bool issue(const Order& order, Matrix* columns = nullptr) const;
  bool carry_out(const Order& order, Matrix* columns) const;
  bool factorize_together(const Order& order) const;
  /// Lets `change` work on this part's rows, and adds the parts up. With `counts_once` only one part brings
  /// and returns a shared row.
  void apply(Matrix& columns, bool counts_once, const std::function<void(Batch&)>& change) const;

  const Part& part_;
  double unit_;
  Progress progress_;
  /// Empty without cells.
  std::optional<Skeleton> skeleton_;
  /// Of the skeleton's unknowns.
  std::vector<unsigned> names_;
  /// The places in it of `Part::repeated`.
  std::vector<unsigned> repeated_;
  JointNumbering joint_;
  RealSparseMatrix boundary_matrix_;
  bool is_real_;
  Service<Order> service_;
  mutable std::map<int, Factors> factors_;
  mutable int next_handle_ = 0;
  mutable std::optional<std::optional<rim::Wedge>> wedge_;
};

}  // namespace steklov
