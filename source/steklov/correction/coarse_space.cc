#include "steklov/correction/coarse_space.h"

#include <dlfcn.h>
#include <tbb/enumerable_thread_specific.h>
#include <tbb/parallel_for.h>

#include <Eigen/CholmodSupport>

#include "rim/support/blas_threads.h"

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

/// A sparse vector that is summed in a dense one.
class Accumulator {
 public:
  explicit Accumulator(Index size) : values_(size), is_used_(size) {}

  void add(double factor, const double* values, IndexView places) {
    for (Index k = 0; k < places.size(); ++k) {
      if (std::exchange(is_used_[places[k]], 1) == 0) {
        used_.push_back(places[k]);
      }
      values_[places[k]] += factor * values[k];
    }
  }
  /// Hands each place and its value to the body, and starts anew.
  template <typename Body>
  void drain(const Body& body) {
    for (const unsigned place : used_) {
      is_used_[place] = 0;
      body(place, std::exchange(values_[place], 0));
    }
    used_.clear();
  }

 private:
  std::vector<double> values_;
  std::vector<char> is_used_;
  std::vector<unsigned> used_;
};

}  // namespace

class CoarseSpace::Cholesky {
 public:
  explicit Cholesky(const RealSparseMatrix& lower) {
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

  /// Threads may call it at once.
  RealMatrix solve(RealMatrix loads) const {
    Workspace own;
    cholmod_dense given = Eigen::viewAsCholmod(loads);
    cholmod_dense* solution = cholmod_solve(CHOLMOD_A, factor_.get(), &given, &own.common);
    own.check();
    loads = RealMatrix::Map(static_cast<const double*>(solution->x), loads.rows(), loads.cols());
    cholmod_free_dense(&solution, &own.common);
    return loads;
  }

 private:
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

  Workspace workspace_;
  std::unique_ptr<cholmod_factor, std::function<void(cholmod_factor*)>> factor_{
      nullptr, [this](cholmod_factor* factor) { cholmod_free_factor(&factor, &workspace_.common); }};
};

CoarseSpace::CoarseSpace(const CondensedPencil& pencil, SparseRows prolongation) : pencil_(pencil) {
  prolongation_.swap(prolongation);
  restriction_ = prolongation_.topRows(pencil.layout().n_owned_rows).transpose();
  matrix_ = galerkin_matrix();
}

CoarseSpace::~CoarseSpace() = default;

bool CoarseSpace::factorize() {
  factor_ = std::make_unique<Cholesky>(matrix_);
  RealSparseMatrix().swap(matrix_);
  return factor_->is_definite();
}

RealSparseMatrix CoarseSpace::galerkin_matrix() const {
  const Layout& layout = pencil_.layout();
  std::vector<unsigned> supervariable_of;
  for (std::size_t i = 0; i < layout.n_owned; ++i) {
    supervariable_of.resize(supervariable_of.size() + layout.size_of(layout.complete[i]), layout.complete[i]);
  }
  const Index size = prolongation_.cols();
  struct Scratch {
    Accumulator fine;
    Accumulator coarse;
    std::vector<Eigen::Triplet<double>> entries;
  };
  tbb::enumerable_thread_specific<Scratch> scratches([&] {
    return Scratch{Accumulator(layout.n_rows()), Accumulator(size), {}};
  });
  tbb::parallel_for(Index{0}, size, [&](Index j) {
    Scratch& own = scratches.local();
    for (SparseRows::InnerIterator weight(restriction_, j); weight; ++weight) {
      const unsigned supervariable = supervariable_of[weight.col()];
      const Panel panel = pencil_.definite(supervariable);
      own.fine.add(weight.value(),
                   panel.values + (weight.col() - layout.first_row(supervariable)) * panel.columns.size(),
                   panel.columns);
    }
    own.fine.drain([&](unsigned row, double value) {
      const Panel weights = row_of(prolongation_, row);
      own.coarse.add(value, weights.values, weights.columns);
    });
    own.coarse.drain([&](unsigned i, double value) {
      if (i >= j) {
        own.entries.emplace_back(i, j, value);
      }
    });
  });
  std::vector<Eigen::Triplet<double>> entries;
  for (const Scratch& own : scratches) {
    entries.insert(entries.end(), own.entries.begin(), own.entries.end());
  }
  entries = layout.communicator.gather(entries);
  RealSparseMatrix lower(size, size);
  lower.setFromTriplets(entries.begin(), entries.end());
  // A coarse function that lives in a cell's interior has been condensed, and gets no load.
  std::vector<Eigen::Triplet<double>> ones;
  for (Index j = 0; j < size; ++j) {
    if (lower.coeff(j, j) == 0) {
      ones.emplace_back(j, j, 1);
    }
  }
  RealSparseMatrix unused(size, size);
  unused.setFromTriplets(ones.begin(), ones.end());
  return lower + unused;
}

void CoarseSpace::correct(const Block& loads, Block& x) const {
  const Layout& layout = pencil_.layout();
  residuals_.set_size(layout.n_owned_rows, x.cols());
  tbb::parallel_for(std::size_t{0}, layout.n_owned, [&](std::size_t i) {
    const Panel panel = pencil_.definite(layout.complete[i]);
    const Index first = layout.first_row(layout.complete[i]);
    add_product(-1, panel, x, loads.row(first).data(), residuals_.row(first).data());
  });
  Block coarse(restriction_.rows(), x.cols());
  add_product(restriction_, residuals_, coarse);
  layout.communicator.add_up(coarse.data(), coarse.size());

  // CHOLMOD solves in one thread, so the threads and the processes share out the columns. With fewer than
  // eight, the time goes to reading the factor.
  const Index shares = (x.cols() + 7) / 8;
  const rim::SerialBlas serial;
  tbb::parallel_for(Index{0}, shares, [&](Index share) {
    const Index first = share * x.cols() / shares;
    auto columns = coarse.middleCols(first, (share + 1) * x.cols() / shares - first);
    if (share % layout.communicator.size() == layout.communicator.rank()) {
      columns = factor_->solve(columns);
    } else {
      columns.setZero();
    }
  });
  layout.communicator.add_up(coarse.data(), coarse.size());
  add_product(prolongation_, coarse, x);
}

}  // namespace steklov
