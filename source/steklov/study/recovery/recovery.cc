#include "steklov/study/recovery/recovery.h"

#include "steklov/base/factorizations.h"
#include "steklov/base/processes.h"
#include "steklov/base/text.h"
#include "steklov/base/time_left.h"
#include "steklov/study/recovery/starts.h"

namespace steklov {
namespace {

/// The fit at one accuracy of the model, whose tolerance adds to each uncertainty.
class Stage {
 public:
  Stage(const RecoveryProblem& problem, double tolerance, unsigned& solves)
      : problem_(problem), tolerance_(tolerance), solves_(solves), weights_(problem.observed.size()) {
    for (Index i = 0; i < weights_.size(); ++i) {
      const std::optional<double>& uncertainty = problem.observed[i].uncertainty;
      weights_[i] = uncertainty ? 1 / std::hypot(*uncertainty, tolerance) : 1;
    }
    if (problem.correlation.size() > 0) {  // the model's error is independent of the data's
      const Eigen::VectorXd shares = (1 - (tolerance * weights_).array().square()).max(0).sqrt();
      Matrix covariance = shares.asDiagonal() * problem.correlation * shares.asDiagonal();
      covariance.diagonal().setOnes();
      decorrelation_ = cholesky_factor(covariance);
    }
  }

  /// The norm that the residuals have from the model's error alone.
  double resolution() const { return tolerance_ * weights_.norm(); }
  double misfit_of(const Trial& trial) const {
    return std::sqrt(trial.cost() / static_cast<double>(weights_.size()));
  }

  Trial trial_at(const Eigen::VectorXd& constants, bool with_derivatives) const {
    ++solves_;
    const std::vector<ModelSpectrum> model = problem_.model(constants, tolerance_, with_derivatives);
    return {constants, compare(problem_.observed, weights_, decorrelation_, model, problem_.spacing),
            std::all_of(model.begin(), model.end(), std::mem_fn(&ModelSpectrum::is_sound))};
  }

  std::optional<Trial> valid_trial_at(const Eigen::VectorXd& constants, bool with_derivatives,
                                      const std::string& label) const {
    std::optional<Trial> trial;
    try {
      trial = trial_at(constants, with_derivatives);
    } catch (const InputError& error) {  // such as an inclusion that has left the domain
      require_of_all_processes(error);
    }
    if (problem_.progress) {
      problem_.progress(text(label, ": ", describe(problem_.unknowns, constants),
                             trial ? text(", misfit ", misfit_of(*trial)) : ", not valid"));
    }
    return trial;
  }

  std::optional<Trial> descend_from(const Eigen::VectorXd& start, const std::string& label,
                                    double cost_to_beat,
                                    const std::function<bool(const Trial&)>& is_known) const {
    return descend([&](const Eigen::VectorXd& constants) { return valid_trial_at(constants, true, label); },
                   problem_.unknowns, start, resolution(), cost_to_beat, is_known);
  }

 private:
  const RecoveryProblem& problem_;
  double tolerance_;
  unsigned& solves_;
  Eigen::VectorXd weights_;
  Matrix decorrelation_;
};

bool has_uncertainties(const RecoveryProblem& problem) {
  return problem.observed[0].uncertainty.has_value();
}

/// The variance of one residual. It is at least what the uncertainties say, and more if the fit is worse than
/// that.
double variance_at(const RecoveryProblem& problem, const Stage& stage, const Trial& trial) {
  const auto equations = static_cast<double>((trial.misfit.residuals.array() != 0).count());
  const double scatter =
      trial.cost() / std::max(1.0, equations - static_cast<double>(problem.unknowns.size()));
  return std::max(scatter, has_uncertainties(problem) ? 1
                                                      : std::pow(stage.resolution(), 2) /
                                                            static_cast<double>(problem.observed.size()));
}

/// The largest cost that the data cannot rule out beside the best: χ² within 9, or three deviations.
double worst_alike(const RecoveryProblem& problem, const Stage& stage, const Trial& best) {
  constexpr double deviations = 3;
  return best.cost() + deviations * deviations * variance_at(problem, stage, best);
}

/// The unknowns' standard errors. One is empty where a direction without effect moves the unknown, or where
/// the error covers the unknown's whole range.
std::vector<std::optional<double>> standard_errors(const RecoveryProblem& problem, const Stage& stage,
                                                   const Trial& trial) {
  RealMatrix scaled = trial.misfit.jacobian;
  for (Index i = 0; i < scaled.cols(); ++i) {
    scaled.col(i) *= problem.unknowns[i].scale;
  }
  const SingularValues svd(scaled);
  // If no unknown has an effect, the strongest is itself the error of the derivatives.
  const double negligible = std::max(negligible_effect * svd.values[0], stage.resolution());
  const Index rank = (svd.values.array() > negligible).count();
  std::vector<std::optional<double>> errors;
  for (Index i = 0; i < scaled.cols(); ++i) {
    const double share = std::sqrt(variance_at(problem, stage, trial)) *
                         svd.right.row(i).head(rank).cwiseQuotient(svd.values.head(rank).transpose()).norm();
    constexpr double least_part = 1e-3;  // a singular vector is known to the derivatives' error over the gap
    const bool is_determined = svd.right.row(i).tail(scaled.cols() - rank).norm() < least_part && share < 0.5;
    errors.push_back(is_determined ? std::optional(share * problem.unknowns[i].scale) : std::nullopt);
  }
  return errors;
}

/// Whether two sets of values differ in an unknown that the data determine.
bool differ(const RecoveryProblem& problem, const std::vector<std::optional<double>>& errors,
            const Eigen::VectorXd& a, const Eigen::VectorXd& b, double least_share) {
  for (Index i = 0; i < a.size(); ++i) {
    if (errors[i] &&
        std::abs(a[i] - b[i]) > std::max(3 * *errors[i], least_share * problem.unknowns[i].scale)) {
      return true;
    }
  }
  return false;
}

void sort_by_cost(std::vector<Trial>& trials) {
  std::stable_sort(trials.begin(), trials.end(),
                   [](const Trial& a, const Trial& b) { return a.cost() < b.cost(); });
}

/// A fit with a larger misfit has failed.
double worst_misfit(const RecoveryProblem& problem) {
  // A model that is right leaves 1, and uncertainties are seldom wrong by so much.
  constexpr double most_deviations = 5;
  // Without uncertainties: values that are given to two digits are better than this.
  constexpr double most_share = 0.02;
  return has_uncertainties(problem) ? most_deviations : most_share * problem.spacing;
}

/// Whether a descent has come into the valley of one that has ended.
bool is_heading_for(const RecoveryProblem& problem, const Trial& trial, const Trial& end) {
  // This is a share of each unknown's range, or less if its value is small within that.
  constexpr double same_valley = 0.02;
  bool is_near = end.is_stationary && trial.cost() >= end.cost();
  for (Index i = 0; i < end.constants.size(); ++i) {
    const double scale = problem.unknowns[i].scale;
    is_near = is_near && std::abs(trial.constants[i] - end.constants[i]) <
                             same_valley * std::min(scale, 5 * std::abs(end.constants[i]) + scale / 10);
  }
  return is_near;
}

/// The ends of the descents, best first.
std::vector<Trial> explore(const RecoveryProblem& problem, const Stage& stage) {
  const auto dimension = static_cast<Index>(problem.unknowns.size());
  const Eigen::VectorXd guess =
      Eigen::VectorXd::NullaryExpr(dimension, [&](Index i) { return problem.unknowns[i].guess; });
  stage.trial_at(guess, true);  // a fault in the file shows here, with its own message
  std::vector<Trial> ends;
  unsigned done = 0;
  const auto descend_from = [&](const Eigen::VectorXd& start) {
    const auto is_known = [&](const Trial& trial) {
      return std::any_of(ends.begin(), ends.end(),
                         [&](const Trial& end) { return is_heading_for(problem, trial, end); });
    };
    double cost_to_beat = problem.starts == 1 ? std::numeric_limits<double>::infinity()
                                              : std::pow(worst_misfit(problem), 2) *
                                                    static_cast<double>(problem.observed.size());
    if (!ends.empty()) {
      cost_to_beat = std::min(cost_to_beat, worst_alike(problem, stage, ends[0]));
    }
    const std::optional<Trial> end =
        stage.descend_from(start, text("start ", ++done), cost_to_beat, is_known);
    if (end && !is_known(*end)) {
      ends.push_back(*end);
      sort_by_cost(ends);
    }
  };
  const auto cost_at = [&](const Eigen::VectorXd& constants) {
    const std::optional<Trial> trial = stage.valid_trial_at(constants, false, "looking around");
    return trial ? trial->cost() : std::numeric_limits<double>::infinity();
  };
  descend_from(guess);
  // While nothing fits, the search is repeated with as many starts again.
  const int rounds = problem.starts > 0 ? 1 : 3;
  unsigned earlier = 0;
  for (int round = 0;
       round < rounds && (round == 0 || ends.empty() || stage.misfit_of(ends[0]) > worst_misfit(problem));
       ++round) {
    const unsigned count = round > 0            ? earlier
                           : problem.starts > 0 ? problem.starts - 1
                                                : 1 + 3 * static_cast<unsigned>(dimension);
    const auto starts = promising_starts(problem.unknowns, count, earlier, cost_at);
    const TimedSteps timed(starts.size() + 1, TimeLeft::Growth::none);  // the polishing counts as one more
    for (const Eigen::VectorXd& start : starts) {
      descend_from(start);
      timed.finish_one();
    }
    earlier += count;
  }
  return ends;
}

/// Repeats the descents that may be the best, best first.
std::vector<Trial> polish(const RecoveryProblem& problem, const Stage& coarse, const Stage& fine,
                          const std::vector<Trial>& ends) {
  constexpr std::size_t most = 5;
  const std::vector<std::optional<double>> errors = standard_errors(problem, coarse, ends[0]);
  std::vector<Eigen::VectorXd> starts;
  std::vector<Trial> polished;
  for (const Trial& end : ends) {
    if (starts.size() < most && end.cost() <= worst_alike(problem, coarse, ends[0]) &&
        std::all_of(starts.begin(), starts.end(), [&](const Eigen::VectorXd& other) {
          return differ(problem, errors, end.constants, other, 1e-3);
        })) {
      starts.push_back(end.constants);
      if (auto trial = fine.descend_from(end.constants, text("refining answer ", starts.size()),
                                         std::numeric_limits<double>::infinity(),
                                         [](const Trial&) { return false; })) {
        polished.push_back(std::move(*trial));
      }
    }
  }
  sort_by_cost(polished);
  return polished;
}

/// Why the best fit is no answer, if it is none.
std::optional<std::string> failure_of(const RecoveryProblem& problem, const Trial& best, double misfit) {
  if (misfit > worst_misfit(problem)) {
    return text(
        "the best fit misses the eigenvalues by ", misfit, has_uncertainties(problem) ? " uncertainties" : "",
        ": the model or the bounds do not hold the answer, or more Recovery/Starts are needed",
        has_uncertainties(problem) ? "" : "; if the values are that rough, give them a column 'uncertainty'");
  }
  if (!best.is_stationary) {
    return "the descent stopped before it reached a minimum";
  }
  if (!best.is_sound) {
    return "the model's eigenvalues did not meet their tolerance, or their search was incomplete";
  }
  return std::nullopt;
}

struct Candidate {
  const Trial* trial;
  Recovered::Answer answer;
};

/// The distinct answers that the eigenvalues leave. The first is the one that explains most of the data, or
/// without data the best fit.
std::vector<Candidate> candidates_among(const RecoveryProblem& problem, const Stage& stage,
                                        const std::vector<Trial>& answers) {
  const Trial& best = answers[0];
  const std::vector<std::optional<double>> errors = standard_errors(problem, stage, best);
  std::vector<Candidate> candidates;
  for (const Trial& other : answers) {
    if (candidates.empty() || (!failure_of(problem, other, stage.misfit_of(other)) &&
                               other.cost() <= worst_alike(problem, stage, best) &&
                               std::all_of(candidates.begin(), candidates.end(), [&](const Candidate& known) {
                                 return differ(problem, errors, other.constants, known.trial->constants,
                                               1e-4);
                               }))) {
      candidates.push_back({&other,
                            {other.constants, stage.misfit_of(other),
                             problem.explained ? problem.explained(other.constants) : std::nullopt}});
    }
  }
  std::stable_sort(candidates.begin(), candidates.end(), [](const Candidate& a, const Candidate& b) {
    return a.answer.explained > b.answer.explained;
  });
  return candidates;
}

/// Whether the data tell the other answer from the best.
bool is_ruled_out(const Recovered::Answer& other, const Recovered::Answer& best) {
  constexpr double clearly = 1.5;      // what is left of the data holds the errors of the constants too
  constexpr double simulation = 1e-6;  // the square of its error, with room to spare
  return other.explained && best.explained &&
         1 - *other.explained > clearly * (1 - *best.explained) + simulation;
}

void add_caveats(const RecoveryProblem& problem, Recovered& result) {
  for (std::size_t i = 0; i < problem.unknowns.size(); ++i) {
    const Unknown& unknown = problem.unknowns[i];
    const double value = result.best.values[static_cast<Index>(i)];
    if (!result.standard_errors[i]) {
      result.warnings.push_back(
          quote(unknown.name) +
          " is undetermined: the data do not determine it, and other values fit as well");
    } else if (unknown.bounds && std::min(value - unknown.bounds->first, unknown.bounds->second - value) <
                                     1e-5 * unknown.scale) {
      result.warnings.push_back(quote(unknown.name) + " lies on a bound");
    }
  }
  for (const Recovered::Answer& other : result.alternatives) {
    if (!is_ruled_out(other, result.best)) {
      result.warnings.push_back(text("another answer fits alike: ", describe(problem.unknowns, other.values),
                                     ", with the misfit ", other.misfit));
    }
  }
  constexpr double three_digits = 1e-3;
  if (result.converged && !has_uncertainties(problem) &&
      result.best.misfit > three_digits * problem.spacing) {
    result.warnings.push_back(text("the misfit is ", result.best.misfit,
                                   "; the standard errors take it for random error in the data"));
  }
}

void conclude(const RecoveryProblem& problem, const Stage& stage, const Trial& best,
              std::optional<double> explained, Recovered& result) {
  result.best = {best.constants, stage.misfit_of(best), explained};
  result.fitted = best.misfit.fitted;
  result.standard_errors = standard_errors(problem, stage, best);
  const std::optional<std::string> failure = failure_of(problem, best, result.best.misfit);
  result.converged = !failure;
  if (failure) {
    result.warnings.push_back("the fit has failed: " + *failure);
  }
  add_caveats(problem, result);
}

}  // namespace

void Recovery::declare(const Section& section) {
  section.add("Unknowns", unknowns,
              "If set, fit these constants to eigenvalues. Their values are the first guess.");
  section.add("Eigenvalues file", eigenvalues_file,
              "An eigenvalues.csv, or rows `re,im`, perhaps under a header with `uncertainty`, "
              "`multiplicity` and `k`. Empty: those of Detection.");
  section.add_custom(
      "Bounds", "",
      "The range of each unknown, as in `a: 1, 10 | r: 0.05, 0.4`. The starts are spread over them.",
      [this](const std::string& list) {
        bounds.clear();
        for (const auto& [name, range] : named_entries(list, "name: low, high")) {
          const std::vector<double> ends = parse_numbers(range);
          if (ends.size() != 2 || !(ends[0] < ends[1])) {
            throw InputError(quote(name) + " needs 'low, high', in that order and with no decimal comma");
          }
          if (!bounds.emplace(name, std::pair(ends[0], ends[1])).second) {
            throw InputError(quote(name) + " stands twice");
          }
        }
      });
  section.add("Starts", starts,
              "The number of descents. 0: two, three for each unknown, and more while nothing fits. 1: only "
              "from the guess.",
              0, 1000);
}

std::string describe(const std::vector<Unknown>& unknowns, const Eigen::VectorXd& constants) {
  std::vector<std::string> parts;
  for (Index i = 0; i < constants.size(); ++i) {
    parts.push_back(text(unknowns[i].name, " = ", constants[i]));
  }
  return join(parts);
}

Recovered recover(const RecoveryProblem& problem) {
  double least_uncertainty = has_uncertainties(problem) ? std::numeric_limits<double>::infinity() : 0;
  for (const ObservedEigenvalue& eigenvalue : problem.observed) {
    least_uncertainty = std::min(least_uncertainty, eigenvalue.uncertainty.value_or(0));
  }
  // Three digits tell the valleys apart, and nine are what a solve gives without trouble.
  const double rough = 1e-3 * problem.spacing;
  Recovered result;
  result.tolerance =
      problem.tolerance.value_or(std::clamp(least_uncertainty / 10, 1e-9 * problem.spacing, rough / 10));
  const Stage coarse(problem, std::max(rough, result.tolerance), result.solves);
  const Stage fine(problem, result.tolerance, result.solves);
  const std::vector<Trial> ends = explore(problem, coarse);
  const std::vector<Trial> answers = ends.empty() ? ends : polish(problem, coarse, fine, ends);
  if (answers.empty()) {
    throw std::runtime_error("the model could not be solved at any start of the fit");
  }
  const std::vector<Candidate> candidates = candidates_among(problem, fine, answers);
  for (std::size_t i = 1; i < candidates.size(); ++i) {
    result.alternatives.push_back(candidates[i].answer);
  }
  conclude(problem, fine, *candidates[0].trial, candidates[0].answer.explained, result);
  return result;
}

void overrule(const RecoveryProblem& problem, const Eigen::VectorXd& constants, Recovered& recovered) {
  const Stage stage(problem, recovered.tolerance, recovered.solves);
  Trial trial = stage.trial_at(constants, true);
  trial.is_stationary = true;  // for the data
  recovered.alternatives.insert(recovered.alternatives.begin(), recovered.best);
  recovered.warnings = {"the eigenvalues alone give " + describe(problem.unknowns, recovered.best.values) +
                        ", which does not explain the data; the answer is fitted to the data themselves"};
  conclude(problem, stage, trial, problem.explained(constants), recovered);
}

}  // namespace steklov
