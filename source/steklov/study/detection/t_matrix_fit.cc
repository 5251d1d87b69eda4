#include "steklov/study/detection/t_matrix_fit.h"

#include <utility>

#include "rim/support/linear_algebra.h"
#include "steklov/base/text.h"
#include "steklov/study/detection/triangular.h"

namespace steklov {
namespace {

/// This order has 3,321 entries, whose fit takes about a minute.
constexpr int greatest_order = 40;

OrderScales born_weights(int order, double x) {
  const auto j = bessel_j(order, x);
  OrderScales weights;
  for (int m = 0; m <= order; ++m) {  // Lommel's integral
    weights.push_back(x * std::sqrt((j(m) * j(m) - j(m - 1) * j(m + 1)) / 2));
  }
  return weights;
}

int order_of(TEntry entry) {
  return std::max(entry.m, entry.n);
}

/// The place of τₘₘ among the entries, which is the last of its order.
Index diagonal_entry(int m) {
  return (Index{m} + 1) * (2 * m + 1) - 1;
}

/// The share of an echo's norm that has the order m. A room is smooth to the antennas, but measured echoes
/// have a long tail.
double echo_share(int m) {
  constexpr double width = 4;
  return 1 / (1 + std::pow(m / width, 2)) / std::sqrt(width * M_PI / 2);
}

double norm_of(const ReducedData& data) {
  return std::sqrt(data.values.squaredNorm() + data.unexplained);
}

Matrix as_matrix(const std::vector<TEntry>& entries, const Vector& values, int order) {
  Matrix tau = Matrix::Zero(2 * order + 1, 2 * order + 1);
  for (Index i = 0; i < values.size() && order_of(entries[i]) <= order; ++i) {
    const auto [m, n] = entries[i];
    tau(order - n, order - m) = entries[i].sign() * values[i];
    tau(order + m, order + n) = values[i];
  }
  return tau;
}

Vector standard_normal(Index size, std::mt19937_64& random) {
  std::normal_distribution<double> normal(0, M_SQRT1_2);
  Vector values(size);
  for (Complex& value : values) {
    value = {normal(random), normal(random)};
  }
  return values;
}

/// What the data alone say of each entry: squared estimates, and their variances.
struct Sightings {
  /// The likeliest c² for a profile's squares, and the logarithm of that likelihood.
  std::pair<double, double> best_scale(const Eigen::ArrayXd& profile) const {
    // It starts from above, where the iteration is quick. No entry is far larger than its prior deviation.
    double scale =
        ((squares - variances).max(variances / 100) / profile * (squares / variances).min(1e3)).sum() /
        (squares / variances).min(1e3).sum();
    constexpr int steps = 12;
    for (int step = 0; step < steps && scale > 0; ++step) {
      const Eigen::ArrayXd total = scale * profile + variances;
      scale *= (squares / total * profile / total).sum() / (profile / total).sum();
    }
    const Eigen::ArrayXd total = scale * profile + variances;
    return {scale, -(total.log() + squares / total).sum()};
  }

  Eigen::ArrayXd squares;
  Eigen::ArrayXd variances;
};

}  // namespace

TMatrixFit::TMatrixFit(const ScatteringData& data, double radius, const Progress& progress,
                       Allowance allowance)
    : wavenumber_(data.wavenumber),
      radius_(radius),
      systematic_error_(allowance.systematic_error),
      greatest_reach_(allowance.greatest_reach),
      reach_(radius),
      noise_(allowance.noise) {
  // Orders are added while the highest still matter. A small scatterer in a large disk ends early.
  for (int order = std::min(static_cast<int>(std::min(wavenumber_ * radius, 1e3)) + 6, 12);;
       order += order / 3) {
    order = std::min(order, greatest_order);
    if (progress) {
      progress(text("fitting the T matrix up to order ", order));
    }
    scales_ = scales(order);
    const ReducedData reduced(data, scales_);
    entries_ = reduced.entries;
    unit_echo_ = Eigen::VectorXd::NullaryExpr(order + 1, [&](Index index) {
      const auto m = static_cast<int>(index);
      // An entry stands for the orders m and −m.
      return (m == 0 ? 1 : M_SQRT2) * echo_share(m) * norm_of(reduced) /
             reduced.design.col(diagonal_entry(m)).norm();
    });
    fit(reduced);
    double outermost = 0;
    for (const Index entry : active_) {
      if (order_of(entries_[entry]) == order) {
        outermost = std::max(outermost, deviations_[entry] * reduced.design.col(entry).norm() / noise_);
      }
    }
    // Below the noise, the next order is several times smaller still. A near field without noise falls so
    // slowly that a high order has to do with nine digits.
    const double share = outermost * noise_ / norm_of(reduced);
    constexpr int high_order = 20;
    constexpr double harmless_share = 1e-4;  // what is left out counts as noise
    is_cut_short_ = outermost > 1 && share > harmless_share;
    if (outermost <= 1 || (order > high_order && share < 1e-9) || order == greatest_order) {
      return;
    }
  }
}

OrderScales TMatrixFit::scales(int order) const {
  return born_weights(order, wavenumber_ * radius_);
}

Eigen::VectorXd TMatrixFit::profile(const std::vector<TEntry>& entries, double reach, double diagonal) const {
  const int order = order_of(entries.back());
  const OrderScales own = born_weights(order, wavenumber_ * reach);
  const OrderScales of_disk = order == this->order() ? scales_ : scales(order);
  // Low orders show where the bulk of a scatterer lies, and high ones feel its outermost edge. For a rod that
  // touches the centre, the edge is a quarter farther out than ρ.
  constexpr double to_edge = 1.35;
  const int last = std::min(tail_after_.value_or(order), order);
  const OrderScales tail =
      last < order ? born_weights(order, wavenumber_ * std::max(reach, std::min(to_edge * reach, radius_)))
                   : own;
  const auto ratio = [&](int signed_order) {
    const int m = std::abs(signed_order);
    return (m <= last ? own[m] : tail[m] * own[last] / tail[last]) / of_disk[m];
  };
  Eigen::VectorXd deviations(entries.size());
  for (Index i = 0; i < deviations.size(); ++i) {
    constexpr long double least = 1e-60;  // squares of ratios of these must not underflow
    deviations[i] = static_cast<double>(std::max(least, ratio(entries[i].m) * ratio(entries[i].n))) /
                    (entries[i].m == entries[i].n ? 1 : diagonal);
  }
  return deviations;
}

void TMatrixFit::fit(const ReducedData& data) {
  constexpr double least_data = 1e-30;  // stands in for data that are all 0
  const double size = std::max(least_data, norm_of(data));
  tail_after_.reset();
  if (amplitude_ == 0) {
    amplitude_ = size / data.design.norm();
    noise_ = std::max(noise_, 0.01 * size / std::sqrt(data.samples));
  }
  // With a full aperture the entries are independent, and two rounds suffice.
  constexpr int most_rounds = 12;
  for (int round = 0; round < most_rounds; ++round) {
    const double noise_before = noise_;
    const double reach_before = reach_;
    const double diagonal_before = diagonal_;
    update_posterior(data);
    update_prior(systematic_error_ > 0 || (round > 0 && white_noise_ < size / std::sqrt(data.samples) / 3));
    if (systematic_error_ > 0) {
      // The few entries that an echo leaves can mislead, but the prior must be of the data's size. Born's
      // approximation overrates strong scatterers.
      const double expected =
          data.design.colwise().norm().transpose().cwiseProduct(profile(entries_, reach_, diagonal_)).norm();
      amplitude_ = std::clamp(amplitude_, size / expected / 2, 10 * size / expected);
    }
    update_noise(data);
    noise_ = std::max(noise_, rim::epsilon * size / std::sqrt(data.samples));
    if (round > 0 && diagonal_ == diagonal_before && std::abs(std::log(noise_ / noise_before)) < 0.05 &&
        std::abs(std::log(reach_ / reach_before)) < 0.02) {
      break;
    }
  }
  // A real scatterer's entries are not independent, so their errors add up more than the prior expects. With
  // this margin the uncertainties have covered the errors of rods, on and off the centre.
  constexpr double margin = 2;
  tail_after_ = informed_order(true);
  const double fitted = std::exchange(amplitude_, margin * amplitude_);
  update_posterior(data);
  amplitude_ = fitted;
}

void TMatrixFit::update_posterior(const ReducedData& data) {
  deviations_ = amplitude_ * profile(entries_, reach_, diagonal_);
  active_.clear();
  for (Index i = 0; i < deviations_.size(); ++i) {
    constexpr double negligible = 3e-3;  // as a share of the noise in all the data together
    if (deviations_[i] * data.design.col(i).norm() > negligible * noise_ || order_of(entries_[i]) <= 1) {
      active_.push_back(i);
    }
  }
  // Least squares with the prior as further equations. Normal equations would lose half of the digits.
  // The echo's orders come first, so that the rest of the triangle is the entries' own, whatever the echo.
  const auto count = static_cast<Index>(active_.size());
  const Index echoes = systematic_error_ > 0 ? unit_echo_.size() : 0;
  const Index columns = echoes + count;
  const Index rows = echoes > 0 ? data.design.rows() : std::min(data.design.rows(), active_.back() + 1);
  Matrix system = Matrix::Zero(rows + columns, columns + 1);
  for (int m = 0; m < echoes; ++m) {
    system.col(m).head(rows) =
        data.design.col(diagonal_entry(m)) * (systematic_error_ * unit_echo_[m] / noise_);
  }
  for (Index i = 0; i < count; ++i) {
    system.col(echoes + i).head(rows) =
        data.design.col(active_[i]).head(rows) * (deviations_[active_[i]] / noise_);
  }
  system.bottomLeftCorner(columns, columns).setIdentity();
  system.col(columns).head(rows) = data.values.head(rows) / noise_;
  const Matrix triangle = triangular_factor(std::move(system));
  root_ = inverse_of_triangle(triangle.block(echoes, echoes, count, count));
  const Vector solution = triangle.topLeftCorner(columns, columns)
                              .triangularView<Eigen::Upper>()
                              .solve(triangle.col(columns).head(columns));
  mean_ = solution.tail(count);
  echo_ = Vector::Zero(data.values.size());
  for (int m = 0; m < echoes; ++m) {
    echo_ += data.design.col(diagonal_entry(m)) * (systematic_error_ * unit_echo_[m] * solution[m]);
  }
}

void TMatrixFit::update_noise(const ReducedData& data) {
  Vector residual = data.values - echo_;
  for (Index i = 0; i < mean_.size(); ++i) {
    residual -= data.design.col(active_[i]) * (deviations_[active_[i]] * mean_[i]);
  }
  const double fitted = static_cast<double>(mean_.size()) - root_.squaredNorm();
  white_noise_ =
      std::sqrt((residual.squaredNorm() + data.unexplained) / std::max(data.samples - fitted, 0.5));
  // Slowly varying errors do not average out over the samples. What breaks reciprocity shows their size, and
  // as much again is taken to hide among the entries.
  const Index patterns = data.nonreciprocal.cols();
  Matrix both(residual.size(), patterns + 1);
  both << data.nonreciprocal, residual;
  const Matrix triangle = triangular_factor(std::move(both));
  const Vector amplitudes = triangle.col(patterns).head(std::min(patterns, triangle.rows()));
  const double slow = amplitudes.norm() / std::sqrt(patterns);
  constexpr double by_chance = 1.5;  // independent errors pass this once in a million times
  // The first patterns are the same in every view, as an echo is.
  const Index echoes = std::min(ReducedData::echo_patterns, amplitudes.size());
  const double skew_echo = amplitudes.head(echoes).norm() / std::sqrt(echoes);
  const double others = amplitudes.tail(amplitudes.size() - echoes).norm() / std::sqrt(patterns - echoes);
  constexpr double echo_by_chance = 2.2;  // and this once in ten thousand
  const double seen = std::max(slow > by_chance * white_noise_ ? slow : 0,
                               skew_echo > echo_by_chance * white_noise_ ? skew_echo : 0);
  nonreciprocity_ = seen > 0 ? seen / (echo_share(2) * norm_of(data)) : 0;
  const double of_entries = systematic_error_ > 0 ? others : slow;  // an echo that is fitted is no noise
  noise_ = of_entries > by_chance * white_noise_ ? of_entries : white_noise_;
}

int TMatrixFit::last_saturated_order() const {
  const Matrix tau = mean(order());
  // No entry of T passes 1, and Born's approximation fails from a quarter of that on.
  constexpr double saturated = 0.25;
  int last = 0;
  for (int m = 1; m < informed_order(); ++m) {
    long double square = 0;
    for (int n = -order(); n <= order(); ++n) {
      square += std::norm(tau(order() + m, order() + n)) * std::pow(scales_[m] * scales_[std::abs(n)], 2);
    }
    if (square > saturated * saturated) {
      last = m;
    }
  }
  return last;
}

void TMatrixFit::update_prior(bool explains_most) {
  // Dividing the prior out of an entry's posterior leaves its own likelihood.
  const int first_order = last_saturated_order();
  const Eigen::ArrayXd left = root_.rowwise().squaredNorm();
  std::vector<Index> seen;
  std::vector<double> squares;
  std::vector<double> variances;
  for (Index i = 0; i < left.size(); ++i) {
    constexpr double least_share = 1e-6;  // below it the division would magnify rounding
    if (const double share = 1 - left[i];
        share > least_share && order_of(entries_[active_[i]]) >= first_order) {
      const double deviation = deviations_[active_[i]];
      seen.push_back(active_[i]);
      squares.push_back(std::norm(deviation * mean_[i] / share));
      variances.push_back(deviation * deviation * left[i] / share);
    }
  }
  const auto count = static_cast<Index>(seen.size());
  const Sightings sightings{Eigen::ArrayXd::Map(squares.data(), count),
                            Eigen::ArrayXd::Map(variances.data(), count)};
  // Without an entry well above the noise, any radius would do. Then the whole disk is in doubt.
  constexpr double well_above = 25;
  const bool is_sighted = (sightings.squares > well_above * sightings.variances).any();
  shows_something_ = is_sighted || explains_most;
  if (!is_sighted && explains_most) {  // errors have spread the data over more entries than they decide
    return;
  }
  const auto squares_for = [&](double reach, double diagonal) -> Eigen::ArrayXd {
    return Eigen::VectorXd(profile(entries_, reach, diagonal)(seen)).array().square();
  };
  if (!shows_something_) {  // a scatterer may hide just below the noise
    reach_ = radius_;
    diagonal_ = 1;
    if (count > 0) {
      amplitude_ = std::sqrt((sightings.variances / squares_for(reach_, diagonal_)).minCoeff());
    }
    return;
  }
  // From a hundredth of the radius to three times it, in steps that change the highest entries by a factor of
  // 2 or so.
  constexpr double step = 0.015;
  constexpr int lowest = -300;
  constexpr int highest = 75;
  constexpr int stride = 15;
  constexpr double none = -std::numeric_limits<double>::infinity();
  // g grows only while the data clearly ask for it, so an asymmetry just below the noise stays in the
  // uncertainties.
  constexpr double clearly = 5;
  double best = none;
  constexpr int patience = 3;  // an echo hides the first gains
  for (int power = 0, chosen = 0; power < 30 && power <= chosen + patience; ++power) {
    const double diagonal = std::pow(4, power);
    double likelihood = none;
    for (int i = lowest; i <= highest; i += stride) {
      likelihood = std::max(likelihood,
                            sightings.best_scale(squares_for(radius_ * std::exp(step * i), diagonal)).second);
    }
    if (likelihood > best + clearly) {
      best = likelihood;
      diagonal_ = diagonal;
      chosen = power;
    }
  }
  // An echo hides the diagonal, and then a wide and round scatterer passes for a small one. So ρ is the
  // largest that the data allow within three deviations, also with a larger g.
  const bool has_echo = systematic_error_ > 0;
  const double leeway = has_echo ? 4.5 : 0;
  // Odds of 3,000 to 1, against the user's word. Systematic errors reach high orders too.
  const double strong_evidence = has_echo ? 100 : 8;
  const double least_diagonal = diagonal_;
  best = none;
  for (int i = lowest; i <= highest && (i == lowest || radius_ * std::exp(step * i) <= greatest_reach_);
       ++i) {
    const double reach = radius_ * std::exp(step * i);
    for (int power = has_echo ? patience : 0; power >= 0; --power) {
      const double diagonal = least_diagonal * std::pow(4, power);
      const auto [scale, found] = sightings.best_scale(squares_for(reach, diagonal));
      const double likelihood = found - (i > 0 ? strong_evidence : 0);
      if (likelihood > best - (i > 0 ? 0 : leeway) && scale > 0) {
        best = std::max(best, likelihood);
        reach_ = reach;
        diagonal_ = diagonal;
        amplitude_ = std::sqrt(scale);
      }
    }
  }
}

int TMatrixFit::informed_order(bool on_diagonal) const {
  int highest = 0;
  for (Index i = 0; i < root_.rows(); ++i) {
    const TEntry entry = entries_[active_[i]];
    if (root_.row(i).squaredNorm() < 0.5 && (!on_diagonal || entry.m == entry.n)) {
      highest = std::max(highest, order_of(entry));
    }
  }
  return highest;
}

Matrix TMatrixFit::mean(int order) const {
  Vector values = Vector::Zero(deviations_.size());
  values(active_) = mean_;
  return as_matrix(entries_, values.cwiseProduct(deviations_), order);
}

Matrix TMatrixFit::draw(int order, std::mt19937_64& random) const {
  const std::vector<TEntry> entries = reciprocal_entries(std::max(order, this->order()));
  // A prior that reaches outside the disk would grow with the order.
  Eigen::VectorXd deviations = profile(entries, std::min(reach_, radius_), diagonal_);
  deviations *= deviations_[0] / deviations[0];
  deviations(active_) = deviations_(active_);
  Vector values = standard_normal(deviations.size(), random);
  values(active_) = mean_ + rim::product(root_, standard_normal(mean_.size(), random));
  const Complex calibration =
      1.0 + std::max(systematic_error_, unseen_.calibration) * standard_normal(1, random)[0];
  values.array() *= deviations.array();
  for (int m = 0; m <= this->order() && unseen_.echo > systematic_error_; ++m) {
    // An echo is no larger than the entry that it may have made.
    Complex& entry = values[diagonal_entry(m)];
    entry += std::min(unseen_.echo * unit_echo_[m], std::abs(entry)) * standard_normal(1, random)[0];
  }
  return calibration * as_matrix(entries, values, order);
}

}  // namespace steklov
