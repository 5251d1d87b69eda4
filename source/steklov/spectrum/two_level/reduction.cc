#include "steklov/spectrum/two_level/reduction.h"

#include <tbb/parallel_for.h>

#include "steklov/base/tasks.h"
#include "steklov/base/text.h"
#include "steklov/condensation/frontal/restriction.h"
#include "steklov/discretization/interpolation.h"
#include "steklov/spectrum/cost.h"
#include "steklov/spectrum/two_level/ritz_list.h"
#include "steklov/spectrum/two_level/start.h"

namespace steklov {
namespace {

using CellCentre = std::pair<Eigen::Vector3d, unsigned>;

/// Recursive coordinate bisection.
void sort_in_space(CellCentre* first, CellCentre* last) {
  if (last - first <= 4) {
    return;
  }
  Eigen::Vector3d low = first->first;
  Eigen::Vector3d high = low;
  std::for_each(first, last, [&](const CellCentre& cell) {
    low = low.cwiseMin(cell.first);
    high = high.cwiseMax(cell.first);
  });
  Index axis = 0;
  (high - low).maxCoeff(&axis);
  CellCentre* middle = first + (last - first) / 2;
  std::nth_element(first, middle, last,
                   [&](const CellCentre& a, const CellCentre& b) { return a.first[axis] < b.first[axis]; });
  constexpr Index worth_a_task = 4096;
  for_both_halves(last - first > worth_a_task,
                  [&](int side) { sort_in_space(side == 0 ? first : middle, side == 0 ? middle : last); });
}

std::vector<unsigned> cells_in_space_order(const CellTable& table) {
  std::vector<CellCentre> centres;
  for (unsigned cell = 0; cell < table.cells.size(); ++cell) {
    centres.emplace_back(table.nodes(cell).rowwise().mean(), cell);
  }
  sort_in_space(centres.data(), centres.data() + centres.size());
  std::vector<unsigned> order(centres.size());
  std::transform(centres.begin(), centres.end(), order.begin(),
                 [](const CellCentre& cell) { return cell.second; });
  return order;
}

/// The coarse space has the unknowns of an exterior map as they are.
SparseRows prolongation(const CellsOfSpace& cells, const CellTable& coarse, const Layout& layout) {
  const CellTable& fine = cells.space().table();
  SparseRows matrix = interpolation(fine, coarse, layout.unknown_of_row);
  if (coarse.expansion.rows() > 0) {
    matrix = matrix * coarse.expansion;
  }
  const Index columns = matrix.cols();
  std::vector<Eigen::Triplet<double>> ones;
  for (std::size_t unknown = fine.n_local_unknowns(); unknown < cells.n_unknowns(); ++unknown) {
    if (layout.row_of_unknown[unknown] != Layout::none) {
      ones.emplace_back(layout.row_of_unknown[unknown], columns + unknown - fine.n_local_unknowns(), 1);
    }
  }
  if (cells.exterior().size() > 0) {
    SparseRows further(matrix.rows(), columns + cells.exterior().size());
    further.setFromTriplets(ones.begin(), ones.end());
    matrix.conservativeResize(further.rows(), further.cols());
    matrix = matrix + further;
  }
  return matrix;
}

/// A shift to the right of the spectrum. It allows for the lower degree's error, and is near enough to keep
/// the eigenvalues' relative gaps wide.
double shift_beyond(const rim::Result& spectrum, const rim::Settings& search) {
  const Complex first = spectrum.eigenvalues.front().value;
  constexpr double least = 1e-3;
  return first.real() + 0.2 * std::max(first.real() - spectrum.region.re_min, least * search.unit) +
         0.1 * std::abs(first - search.origin);
}

bool is_good_start(const rim::Result& spectrum, const rim::Settings& search) {
  if (!spectrum.complete || spectrum.eigenvalues.empty()) {
    return false;
  }
  // Behind the skin of a conductor the values cluster far from the real axis, and no real shift parts them.
  constexpr double far = 20;
  const Complex first = spectrum.eigenvalues.front().value;
  return std::abs(first.imag()) < far * std::max(first.real() - spectrum.region.re_min, search.unit / far);
}

/// Its pencil has a row for each unknown of the Steklov boundary, and then one for each of the real vectors
/// that the iteration has ended with. The latter say how to extend a vector.
class TwoLevelReduction : public Reduction {
 public:
  TwoLevelReduction(const Communicator& communicator, const CellsOfSpace& cells, const Space& coarse,
                    const Solution* lower, const SolveOptions& options)
      : refines_vectors_(options.eigenfunctions && !options.rounds_interior &&
                         options.search.harmless_error == 0),
        b_(cells.boundary_matrix()),
        boundary_(support(b_)),
        layout_(communicator, cells, cells_in_space_order(cells.space().table()), boundary_,
                cells.space().table().n_local_unknowns()),
        pencil_(layout_, cells, -b_, options.eigenfunctions, options.search.progress),
        coarse_(std::in_place, pencil_, prolongation(cells, coarse.table(), layout_),
                takes_aggregates(cells.space())) {
    b_ = restricted(b_, boundary_);
    const rim::Settings& search = options.search;
    const CoarseEigenpairs start =
        lower != nullptr
            ? eigenpairs_of_lower_degree(*lower, cells.space().table(), layout_)
            : eigenpairs_of_aggregates(
                  pencil_, *coarse_,
                  coarse_search(search, count_from_right(cells.space(), cells.problem(), search)));
    if (communicator.any(!is_good_start(start.spectrum, search))) {
      return;
    }
    whole_ = start.spectrum.region;
    take_vectors(
        start, RitzList::block_size_for(search.count > 0 ? search.count
                                                         : start.functions.cols() - RitzList::least_guards));
    pencil_.set_shift(communicator.max(shift_beyond(start.spectrum, search)));
  }

  rim::Result search(const rim::Settings& settings) override {
    rim::Result result;
    if (vectors_.cols() > 0) {
      const TwoLevelSchwarz preconditioner(pencil_, *coarse_);
      if (preconditioner.is_definite()) {
        result = iterate(preconditioner, settings);
      }
    }
    coarse_.reset();
    pencil_.release_matrices();
    return result;
  }
  bool is_real() const override { return pencil_.is_real(); }
  RealSparseMatrix boundary_matrix() const override {
    RealSparseMatrix b = b_;
    b.conservativeResize(b.rows() + vectors_.cols(), b.cols() + vectors_.cols());
    b.makeCompressed();
    return b;
  }
  Matrix extend(const Matrix& vectors) const override {
    return pencil_.extended(vectors_, vectors.bottomRows(vectors_.cols()));
  }

 private:
  Index parts() const { return is_real() ? 1 : 2; }

  /// Puts the first eigenfunctions into a block of this size.
  void take_vectors(const CoarseEigenpairs& start, Index size) {
    values_.resize(std::min(start.functions.cols(), size - RitzList::least_guards));
    Index next = 0;
    for (const rim::Eigenvalue& found : start.spectrum.eigenvalues) {
      for (unsigned copy = 0; copy < found.multiplicity && next < values_.size(); ++copy) {
        values_[next++] = found.value;
      }
    }
    Block low(start.functions.rows(), parts() * size);
    low.leftCols(parts() * values_.size()) =
        real_columns(start.functions.leftCols(values_.size()), is_real());
    // Each process may have found other vectors for a multiple value.
    layout_.communicator.broadcast(values_.data(), values_.size());
    layout_.communicator.broadcast(low.data(), low.size());
    vectors_.set_zero(layout_.n_rows(), low.cols());
    add_product(start.prolongation, low, vectors_);
  }

  /// The Ritz vectors as vectors of this pencil.
  Matrix ritz_vectors() const {
    const auto n_boundary = static_cast<Index>(boundary_.size());
    Block real(n_boundary + vectors_.cols(), vectors_.cols());
    for (Index i = 0; i < n_boundary; ++i) {
      if (const unsigned row = layout_.row_of_unknown[boundary_[i]]; row < layout_.n_owned_rows) {
        real.row(i) = vectors_.row(row);
      }
    }
    layout_.communicator.add_up(real.data(), real.size());
    real.bottomRows(vectors_.cols()).setIdentity();
    Matrix vectors = real(Eigen::all, Eigen::seq(0, Eigen::last, parts())).cast<Complex>();
    if (!is_real()) {
      vectors.imag() = real(Eigen::all, Eigen::seq(1, Eigen::last, 2));
    }
    return vectors;
  }

  rim::Result iterate(const TwoLevelSchwarz& preconditioner, const rim::Settings& search) {
    const Index first_size = vectors_.cols() / parts();
    BlockIteration iteration(pencil_, preconditioner);
    rim::Statistics statistics{1};
    // Most solves take under ten steps. Beyond this many, elimination would have been the quicker.
    constexpr int most_steps = 100;
    for (int steps = 0; iteration.start(std::move(vectors_), values_, search.seed + steps);) {
      RitzList list(search, refines_vectors_, pencil_.shift(), iteration);
      const Index size = iteration.values().size();
      const auto must_grow = [&] {
        return list.lacks_guards() && (!list.has_room_for_guards() || size < 2 * first_size);
      };
      while (!list.has_converged() && !must_grow()) {
        if (search.progress) {
          search.progress(text("correction: step ", steps + 1));
        }
        if (++steps > most_steps || !iteration.step(list.unsettled())) {
          return {};
        }
        statistics.solves += iteration.active().size();
        list.note_step(iteration);
      }
      values_ = iteration.values();
      vectors_ = iteration.take_vectors();
      if (list.has_converged()) {
        rim::Result result = list.result(whole_, ritz_vectors());
        result.statistics = statistics;
        return result;
      }
      if (size > 4 * first_size) {
        return {};
      }
      Block wider(vectors_.rows(), parts() * RitzList::block_size_for(size));
      wider.leftCols(vectors_.cols()) = vectors_;
      vectors_ = std::move(wider);
    }
    return {};
  }

  /// An experiment wants more of its eigenfunctions than a picture.
  bool refines_vectors_;
  RealSparseMatrix b_;
  std::vector<unsigned> boundary_;
  Layout layout_;
  CondensedPencil pencil_;
  std::optional<CoarseSpace> coarse_;
  /// A region that holds the right end of the spectrum.
  rim::Region whole_;
  /// The values of the first vectors.
  Vector values_;
  Block vectors_;
};

}  // namespace

bool takes_aggregates(const Space& space) {
  return space.n_components() == 1 && !space.table().has_far_faces();
}

std::unique_ptr<Reduction> reduce_to_two_levels(const Communicator& communicator, const CellsOfSpace& cells,
                                                const Space& coarse, const Solution* lower,
                                                const SolveOptions& options) {
  return std::make_unique<TwoLevelReduction>(communicator, cells, coarse, lower, options);
}

}  // namespace steklov
