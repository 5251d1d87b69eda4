#include "steklov/correction/block_iteration.h"

#include <tbb/parallel_for.h>

#include <random>

#include "rim/support/linear_algebra.h"
#include "steklov/base/factorizations.h"
#include "steklov/base/real_product.h"

namespace steklov {
namespace {

/// So many rows of all blocks stay in the cache.
constexpr Index rows_in_cache = 256;

void zero_block(Block& block, Index rows, Index columns) {
  block.resize(rows, columns);
  tbb::parallel_for(Index{0}, rows, rows_in_cache, [&](Index first) {
    block.middleRows(first, std::min(rows_in_cache, rows - first)).setZero();
  });
}

/// Adds factor·x to rows that have the real and the imaginary parts in turn.
template <typename Factors>
void add_complex(const Factors& factors, const double* x, Index rows, double* sum) {
  const auto view = [&](auto* data) {
    return Eigen::Map<Eigen::ArrayXXcd>(reinterpret_cast<Complex*>(const_cast<double*>(data)), factors.size(),
                                        rows);
  };
  view(sum) += view(x).colwise() * factors;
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
  const Index parts = pencil_.is_real() ? 1 : 2;
  return sums.reshaped(parts, sums.size() / parts).colwise().sum();
}

Eigen::VectorXd BlockIteration::rounding_errors() const {
  return rim::epsilon * products_of(vectors_, vectors_, pencil_.diagonal().data()).cwiseProduct(conditions_);
}

void BlockIteration::find_residuals(const Vector& values) {
  const Index width = vectors_.cols();
  const Eigen::ArrayXcd of_mass = values.array() - pencil_.shift();
  const Eigen::ArrayXd real_of_mass = of_mass.real();
  const Eigen::ArrayXcd of_imaginary = Eigen::ArrayXcd::Constant(values.size(), pencil_.imaginary_factor());
  residuals_.resize(layout_.n_complete_rows, width);
  tbb::parallel_for(std::size_t{0}, layout_.complete.size(), [&](std::size_t i) {
    const Panel panel = pencil_.definite(layout_.complete[i]);
    const Index first = layout_.first_row(layout_.complete[i]);
    double* sum = residuals_.row(first).data();
    std::fill_n(sum, panel.rows * width, 0);
    add_product(1, panel, vectors_, sum);
    thread_local std::vector<double> term;
    if (!pencil_.is_real()) {
      term.assign(panel.rows * width, 0);
      add_product(1, pencil_.imaginary(layout_.complete[i]), vectors_, term.data());
      add_complex(of_imaginary, term.data(), panel.rows, sum);
    }
    for (Index row = first; row < first + panel.rows; ++row, sum += width) {
      if (const Panel mass = row_of(pencil_.mass(), row); mass.columns.size() > 0) {
        term.assign(width, 0);
        add_product(1, mass, vectors_, term.data());
        if (pencil_.is_real()) {
          Eigen::ArrayXd::Map(sum, width) += real_of_mass * Eigen::ArrayXd::Map(term.data(), width);
        } else {
          add_complex(of_mass, term.data(), 1, sum);
        }
      }
    }
  });
}

ProjectedForms BlockIteration::projected_forms() const {
  const Index known = forms_.definite.rows();
  const Index width = vectors_.cols();
  const Index all = basis_.cols() + width;
  // The products of the search directions with H, D and M, against themselves and the basis.
  const RealMatrix sums =
      sum_over_rows(3 * width, all, [&](std::size_t from, std::size_t to, RealMatrix& sum) {
        const Index first = layout_.first_row(layout_.complete[from]);
        const Index count =
            layout_.first_row(layout_.complete[to - 1]) + layout_.size_of(layout_.complete[to - 1]) - first;
        thread_local Block images;
        thread_local RealMatrix term;
        const auto add_form = [&](Index form, const Block& basis, const Block& vectors, Index offset,
                                  Index rows) {
          term.resize(width, all);
          const auto multiply = [&](const Block& with, Index column) {
            multiply_real(static_cast<int>(width), static_cast<int>(with.cols()), static_cast<int>(rows),
                          images.data(), with.row(offset).data(), true, 0, term.col(column).data());
          };
          multiply(basis, 0);
          multiply(vectors, basis.cols());
          sum.middleRows(form * width, width) += term;
        };
        for (Index form = 0; form < (pencil_.is_real() ? 1 : 2); ++form) {
          images.setZero(count, width);
          for (std::size_t i = from; i < to; ++i) {
            const unsigned supervariable = layout_.complete[i];
            add_product(1, form == 0 ? pencil_.definite(supervariable) : pencil_.imaginary(supervariable),
                        vectors_, images.row(layout_.first_row(supervariable) - first).data());
          }
          add_form(form, basis_, vectors_, first, count);
        }
        std::vector<Index> boundary;
        images.setZero(count, width);
        for (Index row = first; row < first + count; ++row) {
          if (const Panel mass = row_of(pencil_.mass(), row); mass.columns.size() > 0) {
            add_product(1, mass, vectors_, images.row(static_cast<Index>(boundary.size())).data());
            boundary.push_back(row);
          }
        }
        if (!boundary.empty()) {
          add_form(2, basis_(boundary, Eigen::all), vectors_(boundary, Eigen::all), 0,
                   static_cast<Index>(boundary.size()));
        }
      });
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
  const std::optional<RitzStep> ritz = rayleigh_ritz(
      forms, known, in_basis_, is_real ? std::nullopt : std::optional(pencil_.imaginary_factor()),
      is_real ? width : width / 2);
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

  // Column j of these has what the old column j adds to each new one.
  RealMatrix combinations = RealMatrix::Zero(basis_.cols() + width, known + width);
  combinations.topRows(ritz->basis.cols()) = ritz->basis.transpose();
  combinations.bottomRows(width) = real_columns(ritz->vectors, is_real).transpose();
  RealMatrix of_basis = RealMatrix::Zero(combinations.rows(), basis_.cols());
  of_basis.leftCols(known) = combinations.leftCols(known);
  tbb::parallel_for(Index{0}, layout_.n_rows(), rows_in_cache, [&](Index first) {
    const Index count = std::min(rows_in_cache, layout_.n_rows() - first);
    thread_local Block result;
    result.resize(count, combinations.rows());
    const auto add = [&](const double* factors, const Block& block, double beta) {
      multiply_real(static_cast<int>(result.cols()), static_cast<int>(count), static_cast<int>(block.cols()),
                    factors, block.row(first).data(), false, beta, result.data());
    };
    add(combinations.col(known).data(), vectors_, 0);
    if (known > 0) {
      add(of_basis.data(), basis_, 1);
    }
    basis_.middleRows(first, count) = result.leftCols(basis_.cols());
    vectors_.middleRows(first, count) = result.rightCols(width);
  });
  return true;
}

bool BlockIteration::start(Block vectors, const Vector& values, std::uint64_t seed) {
  vectors_ = std::move(vectors);
  const Index width = vectors_.cols();
  const Index parts = pencil_.is_real() ? 1 : 2;
  const Index random = width - parts * values.size();
  // One step of inverse iteration, with the cycle for a solve. Its loads are white noise on the boundary for
  // the random vectors, which every process draws alike.
  Vector all_values = Vector::Zero(width / parts);
  all_values.head(values.size()) = values;
  vectors_.rightCols(random).setZero();
  find_residuals(all_values);
  tbb::parallel_for(Index{0}, layout_.n_complete_rows, [&](Index row) {
    if (row_of(pencil_.mass(), row).columns.size() > 0) {
      std::minstd_rand generator(
          std::mt19937_64::result_type{layout_.unknown_of_row[row]} * 0x9E3779B97F4A7C15U >> 33U ^ seed);
      std::uniform_real_distribution<double> noise(-1, 1);
      generator.discard(2);
      const double size = std::sqrt(pencil_.mass().coeff(row, row));
      for (Index column = width - random; column < width; ++column) {
        residuals_(row, column) = size * noise(generator);
      }
    }
  });
  zero_block(basis_, layout_.n_rows(), width);
  preconditioner_.improve(residuals_, basis_);
  vectors_ -= basis_;

  zero_block(basis_, layout_.n_rows(), 2 * width);
  forms_ = {};
  in_basis_ = Matrix();
  return take_ritz_pairs();
}

bool BlockIteration::step() {
  find_residuals(values_);
  zero_block(vectors_, vectors_.rows(), vectors_.cols());
  preconditioner_.improve(residuals_, vectors_);
  energies_ = products_of(residuals_, vectors_, nullptr).cwiseAbs();
  return take_ritz_pairs();
}

}  // namespace steklov
