#pragma once

#include "steklov/study/detection/detection.h"
#include "steklov/study/recovery/alignment.h"
#include "steklov/study/recovery/recovery.h"

// A few eigenvalues can be met by a model that is wrong. The data themselves cannot: a right model leaves of
// them only their errors. The constants have errors too, so a model is called wrong only if it still leaves
// more after a descent on the data.
namespace steklov {

struct DataVerdict {
  Alignment alignment;
  bool is_wrong_model = false;
};

class DataCheck {
 public:
  /// The model's T matrix about the origin, to this relative tolerance. Throws InputError if it has none.
  using Simulator =
      std::function<TMatrix(const Eigen::VectorXd& constants, const ScatteringData& data, double tolerance)>;

  DataCheck(const std::vector<Detected>& detected, Simulator simulator);

  /// The share of the data's squared norm that these constants explain. Empty if they cannot be simulated.
  std::optional<double> explained(const Eigen::VectorXd& constants);
  /// Assesses the best answer by the data. It overrules the answer if the descent mends it, and takes back
  /// its convergence if the model is wrong.
  std::optional<DataVerdict> assess(const RecoveryProblem& problem, Recovered& recovered);

 private:
  /// The share of the data's squared norm that is left, but for what a wrong calibration may leave.
  double unexplained(const Alignment& alignment) const;
  std::optional<Alignment> align_at(const Eigen::VectorXd& constants);
  std::optional<Trial> trial_at(const RecoveryProblem& problem, const Eigen::VectorXd& constants);

  std::vector<ScatteringData> data_;
  Simulator simulator_;
  /// The share of the data's squared norm that their errors may take.
  double allowed_ = 0;
  /// For each wavenumber, the relative error of the calibration.
  std::vector<double> calibration_errors_;
  /// Why the last simulation failed.
  std::string failure_;
  /// The last constants that were simulated, since a fit asks twice for its answer.
  std::optional<std::pair<Eigen::VectorXd, Alignment>> last_;
};

}  // namespace steklov
