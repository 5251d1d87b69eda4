#include "steklov/study/recovery/data_check.h"

#include <iomanip>

#include "steklov/base/text.h"

namespace steklov {
namespace {

/// The tolerance of a simulation, relative to its largest value. Its error is far smaller.
constexpr double tolerance = 1e-3;

/// Real antennas are no points, and a real target stands a little off its place. Neither breaks reciprocity
/// or the balance of energy, so the data do not show it. On the Institut Fresnel's targets the exact series
/// leaves 11% of the field where the errors that show are 4%.
constexpr double error_of_antennas = 0.15;

/// Simulated near fields show no systematic error, and their incident fields are those of line sources.
bool is_from_real_antennas(const Detected& detected) {
  constexpr double notable = 0.005;
  const Calibration calibration = detected.calibration.value_or(Calibration());
  return detected.data.is_near_field && (detected.systematic_error > notable ||
                                         calibration.misfit_of_all > 2 * calibration.misfit + notable);
}

std::string percent(double share) {
  return text(std::setprecision(3), 100 * share, "%");
}

}  // namespace

DataCheck::DataCheck(const std::vector<Detected>& detected, Simulator simulator)
    : simulator_(std::move(simulator)) {
  for (const Detected& own : detected) {
    data_.push_back(own.data);
    // The noise is estimated from the samples, and the other errors are known to a factor of 2.
    const double noise = own.noise * (1 + 5 / std::sqrt(own.data.samples.size()));
    const double of_antennas = is_from_real_antennas(own) ? error_of_antennas : 0;
    allowed_ += Eigen::Vector4d(noise, 2 * own.systematic_error, of_antennas, 5 * tolerance).squaredNorm() /
                static_cast<double>(detected.size());
    calibration_errors_.push_back(own.calibration_error);
  }
}

double DataCheck::unexplained(const Alignment& alignment) const {
  double left = alignment.residual.squaredNorm();
  for (std::size_t i = 0; i < data_.size(); ++i) {
    // A wrong calibration leaves a multiple of the simulated field.
    const Vector measured = data_[i].values();
    const Vector simulated = alignment.simulated[i].values();
    const double along = std::abs(simulated.normalized().dot(simulated - measured)) / measured.norm();
    left -= std::pow(std::min(along, 3 * calibration_errors_[i]), 2) / static_cast<double>(data_.size());
  }
  return left;
}

std::optional<Alignment> DataCheck::align_at(const Eigen::VectorXd& constants) {
  if (!last_ || last_->first != constants) {
    std::vector<TMatrix> model;
    try {
      for (const ScatteringData& data : data_) {
        model.push_back(simulator_(constants, data, tolerance));
      }
    } catch (const InputError& error) {
      failure_ = error.what();
      return std::nullopt;
    }
    last_.emplace(constants, align(model, tolerance / 10, data_));
  }
  return last_->second;
}

std::optional<double> DataCheck::explained(const Eigen::VectorXd& constants) {
  const std::optional<Alignment> alignment = align_at(constants);
  return alignment ? std::optional(1 - alignment->residual.squaredNorm()) : std::nullopt;
}

std::optional<Trial> DataCheck::trial_at(const RecoveryProblem& problem, const Eigen::VectorXd& constants) {
  const std::optional<Alignment> here = align_at(constants);
  if (!here) {
    return std::nullopt;
  }
  if (problem.progress) {
    problem.progress(text("fitting the data: ", describe(problem.unknowns, constants), ", which leave ",
                          percent(here->residual.squaredNorm())));
  }
  Matrix derivatives = Matrix::Zero(here->residual.size(), constants.size());
  for (Index i = 0; i < constants.size(); ++i) {
    const double scale = problem.unknowns[i].scale;
    // Far above the simulation's error.
    const double size = 0.01 * std::min(scale, std::abs(constants[i]) + scale / 10);
    for (const double step : {size, -size}) {
      if (const auto there = align_at(constants + step * Eigen::VectorXd::Unit(constants.size(), i))) {
        derivatives.col(i) = (there->residual - here->residual) / step;
        break;
      }
    }
  }
  return Trial{constants, {real_form(here->residual), real_form(derivatives), {}}};
}

std::optional<DataVerdict> DataCheck::assess(const RecoveryProblem& problem, Recovered& recovered) {
  const Eigen::VectorXd& answer = recovered.best.values;
  std::optional<Alignment> alignment = align_at(answer);
  if (!alignment) {
    recovered.warnings.push_back("the answer is not compared with the data, so a wrong model may pass: " +
                                 failure_);
    return std::nullopt;
  }
  DataVerdict verdict{std::move(*alignment)};
  const double left = unexplained(verdict.alignment);
  if (left <= allowed_) {
    return verdict;
  }
  const std::optional<Trial> best =
      descend([&](const Eigen::VectorXd& constants) { return trial_at(problem, constants); },
              problem.unknowns, answer, tolerance, allowed_, [](const Trial&) { return false; });
  const double least = best ? unexplained(align_at(best->constants).value()) : left;
  if (least <= allowed_) {
    overrule(problem, best.value().constants, recovered);
    return DataVerdict{align_at(best->constants).value()};
  }
  verdict.is_wrong_model = true;
  recovered.converged = false;
  recovered.warnings.push_back(text("wrong model: it leaves ", percent(left),
                                    " of the data unexplained, and ", percent(least),
                                    " with the best constants nearby, while the data's errors account for ",
                                    percent(allowed_), " at most"));
  return verdict;
}

}  // namespace steklov
