#pragma once

#include <random>

#include "steklov/study/detection/least_squares.h"
#include "steklov/study/detection/set_up.h"

// The T matrix from noisy data. The eigenvalues magnify the entry Tₘₙ by Hₘ/Jₙ, so the truncation decides
// everything. Here it is a smooth one. By Born's approximation a scatterer within the radius ρ has entries of
// about the size
//     c wₘ wₙ,    wₘ² = k² ∫ Jₘ(kr)² r dr  from 0 to ρ.
// Near rotational symmetry the diagonal is larger than the rest, by a factor g. These are taken as the
// standard deviations of a Gaussian prior, and c, g, ρ and the noise are those under which the data are most
// likely. The posterior mean keeps what stands above the noise and lets the rest fade. The posterior's spread
// holds the noise, the aperture and the entries that the data do not show.
//
// Two systematic errors of the relative size ε may be allowed for. An echo that is the same in every view
// adds to the diagonal, and is fitted beside it, so that it fades what it could have made. A wrong
// calibration multiplies T by 1 + εz for a standard normal z.
namespace steklov {

struct Allowance {
  /// The relative size ε of the systematic errors.
  double systematic_error = 0;
  /// Errors of high orders must not pass for a scatterer that reaches farther than this.
  double greatest_reach = std::numeric_limits<double>::infinity();
  /// The noise of one sample, to begin with. With too little the first round takes the errors for a
  /// scatterer.
  double noise = 0;
};

class TMatrixFit {
 public:
  /// `radius` is that of the disk, which should hold the scatterer.
  TMatrixFit(const ScatteringData& data, double radius, const Progress& progress,
             Allowance allowance = Allowance());

  /// The highest order that was fitted.
  int order() const { return static_cast<int>(scales_.size()) - 1; }
  /// The highest order with an entry that the data decide, and not the prior. The diagonal ends sooner, and
  /// it is what moves the eigenvalues of an order.
  int informed_order(bool on_diagonal = false) const;
  /// Some entry stands well above the noise.
  bool shows_something() const { return shows_something_; }
  /// Even the highest order that can be fitted stands above the noise.
  bool is_cut_short() const { return is_cut_short_; }
  /// The noise of one sample, as the residual shows it and as the fit assumes it. The latter is more if the
  /// errors are not independent.
  double white_noise() const { return white_noise_; }
  double noise() const { return noise_; }
  /// The least ε that explains what breaks reciprocity, or 0 if the noise does.
  double nonreciprocity() const { return nonreciprocity_; }
  /// The deviation of τₘₘ under an echo with ε = 1, for m = 0 … order().
  const Eigen::VectorXd& unit_echo() const { return unit_echo_; }
  /// The scatterer's radius ρ. It lies beyond the disk only if the data are far likelier with that.
  double reach() const { return reach_; }

  /// Lets the draws have these errors, as far as they are above ε. The mean stays.
  void add_unseen_errors(UnseenErrors errors) { unseen_ = errors; }

  /// wₘ for the disk's radius, which are the scales of τ.
  OrderScales scales(int order) const;
  /// τ up to this order, which may be above the fitted one.
  Matrix mean(int order) const;
  Matrix draw(int order, std::mt19937_64& random) const;

 private:
  void fit(const ReducedData& data);
  /// The standard deviations of the entries, for this ρ and g, and c = 1.
  Eigen::VectorXd profile(const std::vector<TEntry>& entries, double reach, double diagonal) const;
  void update_posterior(const ReducedData& data);
  void update_noise(const ReducedData& data);
  /// The orders below it say nothing about ρ.
  int last_saturated_order() const;
  /// `explains_most`: the residual is far below the data.
  void update_prior(bool explains_most);

  double wavenumber_;
  double radius_;
  double systematic_error_;
  UnseenErrors unseen_;
  double greatest_reach_;
  OrderScales scales_;
  std::vector<TEntry> entries_;
  double amplitude_ = 0;
  double diagonal_ = 1;
  double reach_;
  double noise_ = 0;
  double white_noise_ = 0;
  double nonreciprocity_ = 0;
  Eigen::VectorXd unit_echo_;
  bool shows_something_ = false;
  bool is_cut_short_ = false;
  /// Above this order the prior falls more slowly, once the fit is done.
  std::optional<int> tail_after_;

  /// The entries that reach the data at all. In units of their prior deviations, their posterior is
  /// `mean_` + `root_` times a standard normal vector.
  std::vector<Index> active_;
  Eigen::VectorXd deviations_;
  Vector mean_;
  Matrix root_;
  /// The echo's part of the reduced data.
  Vector echo_;
};

}  // namespace steklov
