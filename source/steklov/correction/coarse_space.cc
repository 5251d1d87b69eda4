#include "steklov/correction/coarse_space.h"

#include <tbb/enumerable_thread_specific.h>
#include <tbb/parallel_for.h>

namespace steklov {
namespace {

Panel row_of_panel(const Panel& panel, Index row) {
  return {panel.values + row * panel.columns.size(), 1, panel.columns};
}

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

CoarseSpace::CoarseSpace(const CondensedPencil& pencil, SparseRows prolongation, bool may_aggregate)
    : pencil_(pencil), may_aggregate_(may_aggregate) {
  prolongation_.swap(prolongation);
  restriction_ = prolongation_.topRows(pencil.layout().n_owned_rows).transpose();
  definite_ = galerkin_matrix(
      [&](unsigned supervariable, Index row) { return row_of_panel(pencil.definite(supervariable), row); });
  mass_ = galerkin_matrix([&](unsigned supervariable, Index row) {
    return row_of(pencil.mass(), pencil.layout().first_row(supervariable) + row);
  });
}

SparseRows CoarseSpace::imaginary() const {
  if (pencil_.is_real()) {
    return {mass_.rows(), mass_.cols()};
  }
  return galerkin_matrix(
      [&](unsigned supervariable, Index row) { return row_of_panel(pencil_.imaginary(supervariable), row); });
}

bool CoarseSpace::factorize() {
  SparseRows matrix(mass_.rows(), mass_.cols());
  matrix.setIdentity();
  // A coarse function that lives in a cell's interior has been condensed, and gets no load.
  matrix.prune(
      [&](Index row, Index /*column*/, double /*value*/) { return definite_.row(row).nonZeros() == 0; });
  matrix += definite_ + pencil_.shift() * mass_;
  SparseRows().swap(definite_);
  SparseRows().swap(mass_);
  solver_ = make_coarse_solver(std::move(matrix), may_aggregate_);
  return solver_ != nullptr;
}

SparseRows CoarseSpace::galerkin_matrix(const std::function<Panel(unsigned, Index)>& row_of_matrix) const {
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
      const Panel row = row_of_matrix(supervariable, weight.col() - layout.first_row(supervariable));
      own.fine.add(weight.value(), row.values, row.columns);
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
  return RealSparseMatrix(lower.selfadjointView<Eigen::Lower>());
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
  solver_->solve(layout.communicator, coarse);
  add_product(prolongation_, coarse, x);
}

}  // namespace steklov
