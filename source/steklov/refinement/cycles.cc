#include "steklov/refinement/cycles.h"

#include <numeric>
#include <utility>

#include "steklov/base/interrupted.h"
#include "steklov/base/stopwatch.h"
#include "steklov/base/text.h"
#include "steklov/base/time_left.h"
#include "steklov/equation/preparation.h"
#include "steklov/mesh/communicators.h"
#include "steklov/refinement/degrees/bisected_steps.h"
#include "steklov/refinement/estimates/trapped_modes.h"
#include "steklov/refinement/estimates/wanted.h"
#include "steklov/refinement/layered/layered_steps.h"
#include "steklov/refinement/limits.h"
#include "steklov/refinement/marked/marked_steps.h"
#include "steklov/refinement/predicted/predicted_steps.h"
#include "steklov/refinement/report_rows.h"
#include "steklov/spectrum/cost.h"
#include "steklov/spectrum/unit.h"

namespace steklov {
namespace {

std::unique_ptr<Stepper> make_stepper(Mesh& mesh, const Problem& problem, const SolveOptions& options,
                                      const Refinement& refinement) {
  switch (refinement.stepping) {
    case Stepping::marked:
      return std::make_unique<MarkedSteps>(mesh, problem, options, refinement);
    case Stepping::predicted:
      return std::make_unique<PredictedSteps>(mesh, problem, options, refinement);
    case Stepping::layered:
      return std::make_unique<LayeredSteps>(mesh, problem, options, refinement);
    case Stepping::bisected:
      return std::make_unique<BisectedSteps>(mesh, problem, options, refinement);
    default:
      return std::make_unique<Stepper>(mesh, problem, options, refinement);
  }
}

/// The eigenproblem's part in the loop. It keeps the record, and remembers the best cycle.
class Cycles {
 public:
  Cycles(Mesh& mesh, const Problem& problem, const SolveOptions& options, const Refinement& refinement,
         Outcome& outcome)
      : mesh_(mesh),
        problem_(problem),
        options_(with_unit(mesh, problem, options)),
        refinement_(refinement),
        outcome_(outcome) {
    refinement_.accuracy.unit = options_.search.unit;
    aim_ = refinement_.accuracy;
    options_.search.precision = refinement_.search_precision(options_.search);
    options_.search.harmless_error = refinement_.accuracy.nominal();
    if (refinement_.accuracy.is_wanted()) {
      ask_for_neighbours(problem, mesh.dimension(), options_.search);
    }
    outcome_.report.raises_degree = refinement_.strategy == Strategy::hp;
    stepper_ = make_stepper(mesh, problem, options_, refinement_);
    outcome_.report.seconds.mesh = watch_.lap();
  }

  const Accuracy& accuracy() const { return refinement_.accuracy; }

  StopReason run(const CycleObserver& observer) {
    const unsigned cycles = refinement_.cycles;
    // An estimate takes further solves, and a tolerance an unknown number of cycles.
    const bool is_foreseen =
        !accuracy().is_wanted() && (cycles > 1 || refinement_.scrutiny != Scrutiny::errors);
    const TimedSteps timed(is_foreseen ? std::optional(cycles) : std::nullopt, TimeLeft::Growth::geometric);
    const StopReason reason = run_loop(
        cycles, accuracy().is_wanted(),
        [&] {
          Verdict verdict = solve_and_estimate(observer);
          timed.finish_one();
          return verdict;
        },
        [&] { return step(); });
    return reason || !misses_aim() ? reason : reason_for_lower_aim_;
  }

  /// Gives the outcome its verdict and its warning, after a run that has ended short of its goal. Unless the
  /// last cycle is acceptable, that goes back to the one with the least estimate.
  void fall_short(const std::string& reason) {
    const bool succeeds = is_acceptable_ && !outcome_.was_interrupted;
    const double error = succeeds ? largest_error_ : keep_best_cycle();
    outcome_.report.goal_reached = succeeds ? std::nullopt : std::optional(false);
    if (succeeds) {
      outcome_.report.digits_reached = -std::log10(error / aim_.unit);
    }
    std::string warning = aim_.is_wanted() ? describe_shortfall(reason, aim_, error, is_acceptable_)
                                           : reason + ": these are the results of the last finished cycle";
    std::vector<std::string>& warnings = outcome_.report.search.warnings;
    warnings.erase(std::remove(warnings.begin(), warnings.end(), reason), warnings.end());
    if (const auto cause = std::find_if(warnings.begin(), warnings.end(), names_resonance);
        cause != warnings.end()) {
      *cause += "; " + warning;
    } else {
      warnings.insert(warnings.begin(), warning);
    }
  }

 private:
  /// Goes back to the best cycle, and returns its estimate.
  double keep_best_cycle() {
    if (best_) {
      const bool was_interrupted = outcome_.was_interrupted;
      const Seconds seconds = outcome_.report.seconds;
      outcome_ = std::move(best_->outcome);
      outcome_.was_interrupted = was_interrupted;
      outcome_.report.seconds = seconds;
    }
    return best_ ? best_->error : largest_error_;
  }

  bool misses_aim() const { return reason_for_lower_aim_ && largest_error_ > aim_.nominal(); }

  /// What puts the default tolerance out of reach need not keep the run from an acceptable error, at which it
  /// then aims. False if there is no lower aim to turn to.
  bool lower_aim(const std::string& reason) {
    Accuracy& accuracy = refinement_.accuracy;
    if (is_acceptable_ || accuracy.acceptable <= accuracy.relative) {
      return false;
    }
    accuracy.relative = accuracy.acceptable;
    reason_for_lower_aim_ = reason;
    return true;
  }

  struct BestCycle {
    Outcome outcome;
    double error;
    /// The number of cycles that have followed this one.
    unsigned age = 1;
  };

  /// Whether the last cycle is shown to meet a tolerance. None meets 0.
  bool is_within(double tolerance) const {
    return tolerance > 0 && assessment_->is_resolved && assessment_->largest_error <= tolerance &&
           stepper_->is_confirmed(tolerance);
  }

  Verdict solve_and_estimate(const CycleObserver& observer) {
    const Stopwatch watch;
    Assessment& assessment = assessment_.emplace(stepper_->solve_and_assess());
    // The test for trapped modes takes eliminations of its own, so it waits for a cycle that could be the
    // last.
    if (may_trap_modes_ && (is_within(accuracy().nominal()) || is_within(accuracy().acceptable_error()))) {
      may_trap_modes_ = flag_trapped_modes(mesh_, problem_, assessment);
    }
    if (Seconds& seconds = assessment.solution.seconds; !assessment.enriched && !assessment.errors.empty()) {
      seconds.estimate = watch.seconds() - seconds.mesh - seconds.condensation - seconds.search;
    }
    record(assessment, find_indicators(assessment));
    if (observer) {
      observer(outcome_, assessment, history_);
    }
    if (!accuracy().is_wanted()) {
      return {};
    }
    is_acceptable_ = is_within(accuracy().acceptable_error());
    if (is_within(accuracy().nominal())) {
      outcome_.report.goal_reached = true;
      return {true};
    }
    if (StopReason reason = exceeded_limit(mesh_, problem_, refinement_, assessment);
        reason && !lower_aim(*reason)) {
      return {false, reason};
    }
    // A marked step may gain little, but not several in a row. So may any step before the first digits are
    // there.
    constexpr double three_digits = 1e-3;
    const bool is_early = best_ && best_->error > three_digits * accuracy().unit;
    // While the values are still finding their places, the estimate may rise, and small meshes cost nothing.
    constexpr std::size_t few_unknowns = 20000;
    const bool is_cheap = is_early && assessment.solution.space.n_unknowns() < few_unknowns;
    if (best_ && !is_cheap && best_->age >= (refinement_.is_predicted() && !is_early ? 3 : 6)) {
      constexpr double ten_digits = 1e-10;
      const bool is_rounding = best_->error < ten_digits * accuracy().unit;
      return {false, text(has_stalled, is_rounding ? ", as it does at the limit of rounding" : "")};
    }
    return {false, refinement_.stepping == Stepping::none ? StopReason("Refinement/Strategy is none")
                                                          : std::nullopt};
  }

  std::vector<double> find_indicators(const Assessment& assessment) const {
    if (!assessment.enriched && refinement_.stepping != Stepping::marked) {
      return assessment.dual_weighted_indicators;
    }
    std::vector<double> indicators = refinement_.estimator->indicators(mesh_, problem_, assessment);
    if (indicators.size() != mesh_.n_cells() ||
        !std::all_of(indicators.begin(), indicators.end(), [](double value) { return value >= 0; })) {
      throw std::runtime_error("the estimator must return one number of 0 or more for each cell");
    }
    return indicators;
  }

  void record(const Assessment& assessment, std::vector<double> indicators) {
    const Solution& solution = assessment.solution;
    Cycle cycle = history_.add(assessment);
    if (refinement_.has_indicators()) {
      cycle.indicator_sum =
          communicator_of(mesh_).sum(std::accumulate(indicators.begin(), indicators.end(), 0.0));
    }
    cycle.seconds.total = watch_.lap();

    note_progress(assessment, cycle);
    Report& report = outcome_.report;
    for (double Seconds::*stage :
         {&Seconds::mesh, &Seconds::condensation, &Seconds::search, &Seconds::estimate}) {
      report.seconds.*stage += cycle.seconds.*stage;
    }
    report.search = summarize_search(assessment, accuracy().nominal());
    const std::vector<std::string>& of_mesh = mesh_.notes().warnings;
    report.search.warnings.insert(report.search.warnings.begin(), of_mesh.begin(), of_mesh.end());
    report.cycles.push_back(std::move(cycle));
    outcome_.solution = solution;
    outcome_.indicators = std::move(indicators);
    largest_error_ = assessment.largest_error;
  }

  /// Sets the outcome aside if the coming cycle is no better. Only cycles that list as many eigenvalues
  /// compete.
  void note_progress(const Assessment& assessment, const Cycle& coming) {
    const auto count_of = [](const Cycle& cycle) {
      return std::accumulate(cycle.eigenvalues.begin(), cycle.eigenvalues.end(), 0U,
                             [](unsigned sum, const auto& row) { return sum + row.multiplicity; });
    };
    if (!std::exchange(was_resolved_, assessment.is_resolved) || !accuracy().is_wanted() ||
        assessment.largest_error < (best_ ? best_->error : largest_error_) ||
        count_of(outcome_.report.cycles.back()) != count_of(coming)) {
      best_.reset();
    } else if (best_) {
      ++best_->age;
    } else {
      best_ = {outcome_, largest_error_};
    }
  }

  StopReason step() {
    const auto refine = [&] { return stepper_->refine(*assessment_, outcome_.indicators); };
    StopReason reason = refine();
    if (reason && lower_aim(*reason)) {
      reason = refine();
    }
    if (reason) {
      return reason;
    }
    const std::size_t eigenvalues = assessment_->solution.spectrum.count();
    SolveOptions options = options_;
    if (assessment_->solution
            .has_correction_failed) {  // it may well fail again, so the limits are those of elimination
      options.pencil_kind = PencilKind::tree;
    }
    assessment_.reset();  // its eigenfunctions would take room from the next solve
    options.eigenfunctions = options.eigenfunctions || refinement_.is_predicted();
    return limit_of_size(mesh_, problem_, options, refinement_, eigenvalues, is_acceptable_);
  }

  Mesh& mesh_;
  const Problem& problem_;
  SolveOptions options_;
  Refinement refinement_;
  Outcome& outcome_;
  Stopwatch watch_;
  std::unique_ptr<Stepper> stepper_;
  std::optional<Assessment> assessment_;
  History history_;
  /// Empty while the last cycle is the best.
  std::optional<BestCycle> best_;
  bool was_resolved_ = false;
  /// No cycle has yet shown that k is clear of all narrow resonances.
  bool may_trap_modes_ = true;
  double largest_error_ = 0;
  /// The accuracy that the run has set out for.
  Accuracy aim_;
  StopReason reason_for_lower_aim_;
  /// The last cycle would do for the default tolerance.
  bool is_acceptable_ = false;
};

}  // namespace

Outcome run_cycles(Mesh& mesh, const Problem& problem, const SolveOptions& options,
                   const Refinement& refinement, const CycleObserver& observer) {
  Outcome outcome;
  Cycles cycles(mesh, problem, options, refinement, outcome);
  StopReason shortfall;
  try {
    shortfall = cycles.run(observer);
  } catch (const Interrupted&) {
    if (!outcome.solution || !can_stop_alone(mesh)) {
      throw;
    }
    shortfall = "the run was interrupted";
    outcome.was_interrupted = true;
  } catch (const std::bad_alloc&) {
    if (!outcome.solution || !can_stop_alone(mesh)) {
      throw;
    }
    shortfall = "the memory ran out";
  } catch (const TooLarge& refusal) {
    if (!outcome.solution) {
      throw;
    }
    shortfall = text("on the next mesh ", refusal.what());
  }
  if (shortfall) {
    cycles.fall_short(*shortfall);
  }
  return outcome;
}

}  // namespace steklov
