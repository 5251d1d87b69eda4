#include "steklov/correction/coarse_solver.h"

#include <dlfcn.h>
#include <tbb/parallel_for.h>

#include <Eigen/CholmodSupport>

#include "rim/support/blas_threads.h"
#include "steklov/correction/aggregation.h"

namespace steklov {
namespace {

/// CHOLMOD may have been built to start four OpenMP threads for each small loop, which then spin beside ours.
/// This keeps the calling thread from starting any.
class WithoutOpenMp {
 public:
  WithoutOpenMp() : before_(get_ != nullptr ? get_() : 0) { allow(0); }
  ~WithoutOpenMp() { allow(before_); }
  WithoutOpenMp(const WithoutOpenMp&) = delete;
  WithoutOpenMp& operator=(const WithoutOpenMp&) = delete;

 private:
  void allow(int levels) const {
    if (set_ != nullptr) {
      set_(levels);
    }
  }

  int (*get_)() = reinterpret_cast<int (*)()>(dlsym(RTLD_DEFAULT, "omp_get_max_active_levels"));
  void (*set_)(int) = reinterpret_cast<void (*)(int)>(dlsym(RTLD_DEFAULT, "omp_set_max_active_levels"));
  int before_;
};

struct Workspace {
  Workspace() {
    cholmod_start(&common);
    common.print = 0;
  }
  ~Workspace() { cholmod_finish(&common); }
  Workspace(const Workspace&) = delete;
  Workspace& operator=(const Workspace&) = delete;

  /// Its only failures with a sound matrix are for the size.
  void check() const {
    if (common.status < CHOLMOD_OK) {
      throw std::bad_alloc();
    }
  }

  cholmod_common common{};
};

class Cholesky : public CoarseSolver {
 public:
  explicit Cholesky(const SparseRows& symmetric) {
    const RealSparseMatrix lower = symmetric.triangularView<Eigen::Lower>();
    cholmod_sparse matrix = Eigen::viewAsCholmod(lower.selfadjointView<Eigen::Lower>());
    workspace_.common.supernodal = CHOLMOD_SUPERNODAL;
    workspace_.common.quick_return_if_not_posdef = 1;
    factor_.reset(cholmod_analyze(&matrix, &workspace_.common));
    workspace_.check();
    const WithoutOpenMp alone;
    cholmod_factorize(&matrix, factor_.get(), &workspace_.common);
    workspace_.check();
  }

  bool is_definite() const { return factor_->minor == factor_->n; }

  void solve(const Communicator& communicator, Block& columns) const override {
    // CHOLMOD solves in one thread, so the threads and the processes share out the columns. With fewer than
    // eight, the time goes to reading the factor.
    const Index shares = (columns.cols() + 7) / 8;
    const rim::SerialBlas serial;
    tbb::parallel_for(Index{0}, shares, [&](Index share) {
      const Index first = share * columns.cols() / shares;
      auto own = columns.middleCols(first, (share + 1) * columns.cols() / shares - first);
      if (share % communicator.size() == communicator.rank()) {
        own = solution_for(own);
      } else {
        own.setZero();
      }
    });
    communicator.add_up(columns.data(), columns.size());
  }

 private:
  RealMatrix solution_for(RealMatrix loads) const {
    Workspace own;
    cholmod_dense given = Eigen::viewAsCholmod(loads);
    cholmod_dense* solution = cholmod_solve(CHOLMOD_A, factor_.get(), &given, &own.common);
    own.check();
    loads = RealMatrix::Map(static_cast<const double*>(solution->x), loads.rows(), loads.cols());
    cholmod_free_dense(&solution, &own.common);
    return loads;
  }

  Workspace workspace_;
  std::unique_ptr<cholmod_factor, std::function<void(cholmod_factor*)>> factor_{
      nullptr, [this](cholmod_factor* factor) { cholmod_free_factor(&factor, &workspace_.common); }};
};

/// Gauss-Seidel sweeps before and after a solve on the aggregates.
class AggregationCycle : public CoarseSolver {
 public:
  explicit AggregationCycle(SparseRows&& symmetric)
      : prolongation_(aggregation_prolongation(symmetric)),
        restriction_(prolongation_.transpose()),
        diagonal_(symmetric.diagonal()) {
    matrix_.swap(symmetric);
    next_ = make_coarse_solver(galerkin_product(matrix_, prolongation_), true);
  }

  bool is_definite() const { return next_ && (diagonal_.array() > 0).all(); }

  void solve(const Communicator& communicator, Block& columns) const override {
    Block x(columns.rows(), columns.cols());
    sweep(false, columns, x);
    Block residuals(columns.rows(), columns.cols());
    tbb::parallel_for(Index{0}, matrix_.rows(), [&](Index row) {
      add_product(-1, row_of(matrix_, row), x, columns.row(row).data(), residuals.row(row).data());
    });
    Block coarse(restriction_.rows(), columns.cols());
    add_product(restriction_, residuals, coarse);
    next_->solve(communicator, coarse);
    add_product(prolongation_, coarse, x);
    sweep(true, columns, x);
    columns = std::move(x);
  }

 private:
  void sweep(bool backwards, const Block& loads, Block& x) const {
    Eigen::RowVectorXd residual(x.cols());
    for (Index i = 0; i < matrix_.rows(); ++i) {
      const Index row = backwards ? matrix_.rows() - 1 - i : i;
      add_product(-1, row_of(matrix_, row), x, loads.row(row).data(), residual.data());
      x.row(row) += residual / diagonal_[row];
    }
  }

  SparseRows matrix_;
  SparseRows prolongation_;
  SparseRows restriction_;
  Eigen::VectorXd diagonal_;
  std::unique_ptr<CoarseSolver> next_;
};

template <typename Solver>
std::unique_ptr<CoarseSolver> if_definite(std::unique_ptr<Solver> solver) {
  return solver->is_definite() ? std::move(solver) : nullptr;
}

}  // namespace

std::unique_ptr<CoarseSolver> make_coarse_solver(SparseRows&& matrix, bool may_aggregate) {
  if (may_aggregate && matrix.rows() > quick_to_factorize) {
    return if_definite(std::make_unique<AggregationCycle>(std::move(matrix)));
  }
  return if_definite(std::make_unique<Cholesky>(matrix));
}

}  // namespace steklov
