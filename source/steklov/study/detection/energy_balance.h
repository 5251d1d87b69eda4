#pragma once

#include "steklov/study/detection/t_matrix_fit.h"

// A passive scatterer sends out no more than comes in: with S = I + 2T, the gain G = (SᴴS − I)/2 = T + Tᴴ +
// 2TᴴT is negative semidefinite, and 0 without absorption. Echoes, and a wrong phase or scale of the data,
// break that.
namespace steklov {

class EnergyBalance {
 public:
  /// The fit must allow for no systematic error.
  explicit EnergyBalance(const TMatrixFit& fit);

  /// The largest gain, relative to T, if it stands clear of the noise; otherwise 0.
  double excess() const;
  /// γ ≠ 1, if γT is that of a scatterer without absorption, and absorption cannot pass for that.
  std::optional<double> lossless_scale() const;

  /// The relative size ε of the systematic errors that the gains prove. 0 if the noise explains them.
  double least_systematic_error() const;
  /// ε, if the scatterer does not absorb, so that the losses are errors too.
  double systematic_error_if_lossless() const;

 private:
  /// Gₘₘ, and its deviations under the noise and under systematic errors with ε = 1.
  struct Gains {
    /// The ε under which they are likeliest.
    double likeliest_error() const;

    Eigen::ArrayXd values;
    Eigen::ArrayXd noise;
    Eigen::ArrayXd unit_error;
  };

  Matrix quadratic_part() const;
  double spread(const std::function<double(const Matrix&)>& measure) const;

  Matrix t_;
  std::vector<Matrix> errors_;
  Gains gains_;
};

}  // namespace steklov
