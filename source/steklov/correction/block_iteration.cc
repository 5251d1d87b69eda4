#include "steklov/correction/block_iteration.h"

#include <tbb/parallel_for.h>

#include <numeric>
#include <random>

#include "rim/support/linear_algebra.h"
#include "steklov/base/factorizations.h"
#include "steklov/base/real_product.h"

namespace steklov {
namespace {

/// So many rows of all blocks stay in the cache.
constexpr Index rows_in_cache = 256;

using Rows = Eigen::Ref<const RowMajorMatrix>;

/// result = beta·result + as many of the block's rows from `first` on, times a matrix that is stored by rows.
void combine(const double* matrix, const Block& block, Index first, double beta,
             Eigen::Ref<RowMajorMatrix> result) {
  multiply_real(static_cast<int>(result.cols()), static_cast<int>(result.rows()),
                static_cast<int>(block.cols()), matrix, block.row(first).data(), false, beta, result.data());
}

/// Adds factor·x to rows that have the real and the imaginary parts in turn.
template <typename Factors>
void add_complex(const Factors& factors, const double* x, Index rows, double* sum) {
  Eigen::ArrayXXcd::Map(reinterpret_cast<Complex*>(sum), factors.size(), rows) +=
      Eigen::ArrayXXcd::Map(reinterpret_cast<const Complex*>(x), factors.size(), rows).colwise() * factors;
}

}  // namespace

RealMatrix BlockIteration::sum_over_rows(
    Index rows, Index columns, const std::function<void(std::size_t, std::size_t, RealMatrix&)>& body) const {
  constexpr std::size_t shares = 64;  // a fixed number, so that the sum does not depend on the threads
  std::vector<RealMatrix> sums(shares, RealMatrix::Zero(rows, columns));
  const rim::SerialBlas serial;
  tbb::parallel_for(std::size_t{0}, shares, [&](std::size_t share) {
    const std::size_t end = layout_.n_owned * (share + 1) / shares;
    for (std::size_t first = layout_.n_owned * share / shares, last = first; first < end; first = last) {
      for (Index count = 0; last < end && count < rows_in_cache; ++last) {
        count += layout_.size_of(layout_.complete[last]);
      }
      body(first, last, sums[share]);
    }
  });
  for (std::size_t share = 1; share < shares; ++share) {
    sums[0] += sums[share];
  }
  layout_.communicator.add_up(sums[0].data(), sums[0].size());
  return sums[0];
}

Eigen::VectorXd BlockIteration::products_of(const Block& first, const Block& second,
                                            const double* weights) const {
  const RealMatrix sums =
      sum_over_rows(first.cols(), 1, [&](std::size_t from, std::size_t to, RealMatrix& sum) {
        const Index end =
            layout_.first_row(layout_.complete[to - 1]) + layout_.size_of(layout_.complete[to - 1]);
        for (Index row = layout_.first_row(layout_.complete[from]); row < end; ++row) {
          sum.col(0) += (weights != nullptr ? weights[row] : 1) *
                        first.row(row).cwiseProduct(second.row(row)).transpose();
        }
      });
  return sums.reshaped(parts(), sums.size() / parts()).colwise().sum();
}

void BlockIteration::find_ritz_vectors(const std::vector<Index>& which) {
  const RealMatrix combinations = real_columns(in_basis_(Eigen::all, which), pencil_.is_real());
  RealMatrix factors = RealMatrix::Zero(combinations.cols(), basis_.cols());
  factors.leftCols(combinations.rows()) = combinations.transpose();
  vectors_.set_size(layout_.n_rows(), factors.rows());
  const rim::SerialBlas serial;
  tbb::parallel_for(Index{0}, layout_.n_rows(), rows_in_cache, [&](Index first) {
    combine(factors.data(), basis_, first, 0,
            vectors_.middleRows(first, std::min(rows_in_cache, layout_.n_rows() - first)));
  });
}

Block BlockIteration::take_vectors() {
  std::vector<Index> all(values_.size());
  std::iota(all.begin(), all.end(), 0);
  residuals_ = Block();
  find_ritz_vectors(all);
  basis_ = Block();
  return std::move(vectors_);
}

void BlockIteration::find_residuals(const Vector& values) {
  const Index width = vectors_.cols();
  const Eigen::ArrayXcd of_mass = values.array() - pencil_.shift();
  const Eigen::ArrayXd real_of_mass = of_mass.real();
  const Eigen::ArrayXcd of_imaginary = Eigen::ArrayXcd::Constant(values.size(), pencil_.imaginary_factor());
  residuals_.set_size(layout_.n_complete_rows, width);
  tbb::parallel_for(std::size_t{0}, layout_.complete.size(), [&](std::size_t i) {
    const Panel panel = pencil_.definite(layout_.complete[i]);
    const Index first = layout_.first_row(layout_.complete[i]);
    double* sum = residuals_.row(first).data();
    multiply(panel, vectors_, sum);
    thread_local std::vector<double> term;
    if (!pencil_.is_real()) {
      term.resize(panel.rows * width);
      multiply(pencil_.imaginary(layout_.complete[i]), vectors_, term.data());
      add_complex(of_imaginary, term.data(), panel.rows, sum);
    }
    for (Index row = first; row < first + panel.rows; ++row, sum += width) {
      if (const Panel mass = row_of(pencil_.mass(), row); mass.columns.size() > 0) {
        term.resize(width);
        multiply(mass, vectors_, term.data());
        if (pencil_.is_real()) {
          Eigen::ArrayXd::Map(sum, width) += real_of_mass * Eigen::ArrayXd::Map(term.data(), width);
        } else {
          add_complex(of_mass, term.data(), 1, sum);
        }
      }
    }
  });
}

RealMatrix BlockIteration::forms_between(const Block& right, const std::vector<const Block*>& left) const {
  const Index width = right.cols();
  const Index all = std::accumulate(left.begin(), left.end(), Index{0},
                                    [](Index sum, const Block* block) { return sum + block->cols(); });
  return sum_over_rows(3 * width, all, [&](std::size_t from, std::size_t to, RealMatrix& sum) {
    const Index first = layout_.first_row(layout_.complete[from]);
    const Index count =
        layout_.first_row(layout_.complete[to - 1]) + layout_.size_of(layout_.complete[to - 1]) - first;
    thread_local RowMajorMatrix images;
    thread_local RealMatrix term;
    const auto add_form = [&](Index form, Index rows, const auto& rows_of) {
      term.resize(width, all);
      Index column = 0;
      for (const Block* block : left) {
        const Rows own = rows_of(*block);
        multiply_real(static_cast<int>(width), static_cast<int>(own.cols()), static_cast<int>(rows),
                      images.data(), own.data(), true, 0, term.col(column).data());
        column += own.cols();
      }
      sum.middleRows(form * width, width) += term;
    };
    for (Index form = 0; form < (pencil_.is_real() ? 1 : 2); ++form) {
      images.resize(count, width);
      for (std::size_t i = from; i < to; ++i) {
        const unsigned supervariable = layout_.complete[i];
        multiply(form == 0 ? pencil_.definite(supervariable) : pencil_.imaginary(supervariable), right,
                 images.row(layout_.first_row(supervariable) - first).data());
      }
      add_form(form, count, [&](const Block& block) { return block.middleRows(first, count); });
    }
    std::vector<Index> boundary;
    images.resize(count, width);
    for (Index row = first; row < first + count; ++row) {
      if (const Panel mass = row_of(pencil_.mass(), row); mass.columns.size() > 0) {
        multiply(mass, right, images.row(static_cast<Index>(boundary.size())).data());
        boundary.push_back(row);
      }
    }
    if (!boundary.empty()) {
      add_form(2, static_cast<Index>(boundary.size()),
               [&](const Block& block) { return block(boundary, Eigen::all); });
    }
  });
}

ProjectedForms BlockIteration::projected_forms() const {
  const Index known = forms_.definite.rows();
  const Index width = vectors_.cols();
  const RealMatrix sums = forms_between(vectors_, {&basis_, &vectors_});
  const auto whole = [&](const RealMatrix& on_basis, Index form) {
    const auto own = sums.middleRows(form * width, width);
    RealMatrix matrix(known + width, known + width);
    matrix << on_basis, own.leftCols(known).transpose(), own.leftCols(known),
        (own.rightCols(width) + own.rightCols(width).transpose()) / 2;
    return matrix;
  };
  return {whole(forms_.definite, 0), whole(forms_.imaginary, 1), whole(forms_.mass, 2)};
}

bool BlockIteration::take_ritz_pairs() {
  const bool is_real = pencil_.is_real();
  const Index width = vectors_.cols();
  const Index known = forms_.definite.rows();
  const ProjectedForms forms = projected_forms();
  const rim::SerialBlas serial;
  const std::optional<RitzStep> ritz =
      rayleigh_ritz(forms, known, in_basis_,
                    is_real ? std::nullopt : std::optional(pencil_.imaginary_factor()), values_.size());
  if (layout_.communicator.any(!ritz)) {
    return false;
  }
  values_ = pencil_.shift() - ritz->inverse_distances.array().inverse();
  forms_ = forms.on(ritz->basis);
  in_basis_ = ritz->vectors_in_basis;
  // The left eigenvectors are the conjugates of the right ones.
  const Matrix pairing =
      rim::product(in_basis_, rim::product(Matrix(forms_.mass), in_basis_), rim::Form::transposed);
  conditions_ = solution_of(pairing, Matrix(Matrix::Identity(pairing.rows(), pairing.cols())))
                    .cwiseAbs()
                    .rowwise()
                    .sum();

  RowMajorMatrix of_basis = RowMajorMatrix::Zero(basis_.cols(), basis_.cols());
  of_basis.topLeftCorner(known, ritz->basis.cols()) = ritz->basis.topRows(known);
  RowMajorMatrix of_directions = RowMajorMatrix::Zero(width, basis_.cols());
  of_directions.leftCols(ritz->basis.cols()) = ritz->basis.bottomRows(width);
  tbb::parallel_for(Index{0}, layout_.n_rows(), rows_in_cache, [&](Index first) {
    thread_local RowMajorMatrix result;
    result.resize(std::min(rows_in_cache, layout_.n_rows() - first), basis_.cols());
    combine(of_directions.data(), vectors_, first, 0, result);
    if (known > 0) {
      combine(of_basis.data(), basis_, first, 1, result);
    }
    basis_.middleRows(first, result.rows()) = result;
  });
  // The forms on the basis follow from the earlier ones, unless that has cost them digits.
  constexpr double harmless = 1e3;
  if (ritz->magnification > harmless) {
    const RealMatrix sums = forms_between(basis_, {&basis_});
    const auto form = [&](Index number) -> RealMatrix {
      const auto own = sums.block(number * basis_.cols(), 0, ritz->basis.cols(), ritz->basis.cols());
      return (own + own.transpose()) / 2;
    };
    forms_ = {form(0), form(1), form(2)};
  }
  return true;
}

bool BlockIteration::start(Block vectors, const Vector& values, std::uint64_t seed) {
  vectors_ = std::move(vectors);
  const Index width = vectors_.cols();
  const Index random = width - parts() * values.size();
  // One step of inverse iteration, with the cycle for a solve. Its loads are white noise on the boundary for
  // the random vectors, which every process draws alike.
  values_ = Vector::Zero(width / parts());
  values_.head(values.size()) = values;
  vectors_.rightCols(random).setZero();
  find_residuals(values_);
  tbb::parallel_for(Index{0}, layout_.n_complete_rows, [&](Index row) {
    if (row_of(pencil_.mass(), row).columns.size() > 0) {
      // Knuth's multiplicative hash parts the seeds of neighbouring unknowns.
      constexpr std::uint64_t golden_ratio = 0x9E3779B97F4A7C15U;
      std::minstd_rand generator(((golden_ratio * layout_.unknown_of_row[row]) >> 33U) ^ seed);
      std::uniform_real_distribution<double> noise(-1, 1);
      generator.discard(2);
      const double size = std::sqrt(pencil_.mass().coeff(row, row));
      for (Index column = width - random; column < width; ++column) {
        residuals_(row, column) = size * noise(generator);
      }
    }
  });
  basis_.set_size(layout_.n_rows(), 2 * width);
  basis_.set_zero(layout_.n_rows(), width);
  preconditioner_.improve(residuals_, basis_);
  vectors_ -= basis_;

  basis_.set_zero(layout_.n_rows(), 2 * width);
  energies_.setZero(values_.size());
  active_.clear();
  forms_ = {};
  in_basis_ = Matrix();
  return take_ritz_pairs();
}

bool BlockIteration::step(std::vector<Index> active) {
  for (Index j = values_.size() - 1; parts() * active.size() % Block::column_multiple != 0; --j) {
    if (std::count(active.begin(), active.end(), j) == 0) {
      active.push_back(j);
    }
  }
  find_ritz_vectors(active);
  if (active_.empty()) {
    const Eigen::VectorXd sizes = products_of(vectors_, vectors_, pencil_.diagonal().data());
    rounding_ = rim::epsilon * sizes.maxCoeff();
  }
  active_ = std::move(active);
  find_residuals(values_(active_));
  vectors_.set_zero(vectors_.rows(), vectors_.cols());
  preconditioner_.improve(residuals_, vectors_);
  energies_(active_) = products_of(residuals_, vectors_, nullptr).cwiseAbs();
  return take_ritz_pairs();
}

}  // namespace steklov
