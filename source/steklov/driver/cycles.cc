#include "steklov/driver/cycles.h"

#include <steklov/discretization/sparse_pencil.h>

#include <numeric>
#include <utility>

#include "steklov/driver/console.h"
#include "steklov/driver/first_mesh.h"
#include "steklov/output/reporting.h"
#include "steklov/processes.h"
#include "steklov/refinement/obstacles.h"
#include "steklov/refinement/predicted_steps.h"
#include "steklov/refinement/study.h"

#include "steklov/spectrum/cost.h"
#include "steklov/stopwatch.h"
#include "steklov/text.h"

namespace steklov {
namespace {

class Cycles {
 public:
  Cycles(const Setup& setup, Outcome& outcome)
      : setup_(setup), refinement_(setup.refinement), outcome_(outcome), mesh_(make_first_mesh(setup)) {
    outcome_.report.raises_degree = refinement_.strategy == Strategy::hp;
    if (refinement_.is_predicted()) {
      predicted_.emplace(mesh_, setup.problem, setup.options, refinement_);
    }
    outcome_.report.seconds.mesh = watch_.lap();
  }

  /// Returns why the run fell short, if it did.
  std::optional<std::string> run(const CycleObserver& observer) {
    for (unsigned cycle = 1;; ++cycle) {
      const Assessment assessment =
          predicted_ ? predicted_->solve_and_assess()
                     : solve_and_assess(mesh_, setup_.problem, setup_.options, refinement_.scrutiny());
      record(assessment, find_indicators(assessment));
      observer(outcome_, mesh_);

      const bool has_goal = refinement_.tolerance > 0;
      if (has_goal && assessment.is_resolved && assessment.largest_error <= refinement_.tolerance &&
          (!predicted_ || predicted_->is_confirmed())) {
        outcome_.report.goal_reached = true;
        return std::nullopt;
      }
      if (auto obstacle =
              has_goal ? find_obstacle(mesh_, setup_.problem, refinement_, assessment) : std::nullopt) {
        return obstacle;
      }
      // A marked step may gain little, but not several in a row.
      if (best_ && best_->age >= (predicted_ ? 3 : 6)) {
        return "the estimate has stopped falling, as it does at the limit of rounding";
      }
      if (refinement_.strategy == Strategy::none) {
        return has_goal ? std::optional("Refinement/Strategy is none") : std::nullopt;
      }
      if (cycle == refinement_.cycles) {
        return has_goal ? std::optional(text("the limit of ", cycle, " cycles is reached")) : std::nullopt;
      }
      if (auto obstacle = refine(assessment)) {
        return obstacle;
      }
    }
  }

  /// Goes back to the cycle with the least estimate, which it returns.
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

 private:
  struct BestCycle {
    Outcome outcome;
    double error;
    /// How many have followed it.
    unsigned age = 1;
  };

  std::vector<double> find_indicators(const Assessment& assessment) const {
    if (!assessment.enriched) {
      return assessment.dual_weighted_indicators;
    }
    std::vector<double> indicators = refinement_.estimator->indicators(mesh_, setup_.problem, assessment);
    if (indicators.size() != mesh_.n_cells() ||
        !std::all_of(indicators.begin(), indicators.end(), [](double value) { return value >= 0; })) {
      throw std::runtime_error("the estimator must return one number of 0 or more for each cell");
    }
    return indicators;
  }

  void record(const Assessment& assessment, std::vector<double> indicators) {
    const Solution& solution = assessment.solution;
    Cycle cycle = history_.add(assessment);
    if (refinement_.scrutiny() == Scrutiny::errors) {
      cycle.indicator_sum = Team::of(mesh_).sum(std::accumulate(indicators.begin(), indicators.end(), 0.0));
    }
    if (setup_.wants_full_residual) {
      const SparsePencil pencil(mesh_, setup_.problem);
      for (ReportedEigenvalue& row : cycle.eigenvalues) {
        row.full_residual = pencil.residual(row.value, solution.eigenfunctions[row.source]);
      }
    }
    if (setup_.wants_derivatives) {
      const auto by_material = derivatives(solution, setup_.problem);
      for (ReportedEigenvalue& row : cycle.eigenvalues) {
        for (const auto& [material, part] : by_material[row.source]) {
          Derivatives& sum = row.derivatives[mesh_.material_name(material)];
          sum = {sum.by_index + part.by_index, sum.by_wavenumber + part.by_wavenumber};
        }
      }
    }
    cycle.seconds.total = watch_.lap();

    note_progress(assessment, cycle);
    Report& report = outcome_.report;
    for (double Seconds::*stage :
         {&Seconds::mesh, &Seconds::condensation, &Seconds::search, &Seconds::estimate}) {
      report.seconds.*stage += cycle.seconds.*stage;
    }
    report.search = summarize(assessment);
    const std::vector<std::string>& of_mesh = mesh_.notes().warnings;
    report.search.warnings.insert(report.search.warnings.begin(), of_mesh.begin(), of_mesh.end());
    report.cycles.push_back(std::move(cycle));
    if (refinement_.strategy == Strategy::global && report.cycles.size() > 1) {
      report.study = make_study(history_, report.cycles.back(), exact_eigenvalues(assessment.region));
    }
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
    if (!std::exchange(was_resolved_, assessment.is_resolved) || refinement_.tolerance == 0 ||
        assessment.largest_error < (best_ ? best_->error : largest_error_) ||
        count_of(outcome_.report.cycles.back()) != count_of(coming)) {
      best_.reset();
    } else if (best_) {
      ++best_->age;
    } else {
      best_ = {outcome_, largest_error_};
    }
  }

  /// Empty unless the problem is the plain one on a disk.
  std::vector<Complex> exact_eigenvalues(const rim::Region& region) const {
    const Problem& problem = setup_.problem;
    const std::optional<double> radius = setup_.geometry->disk_radius();
    const std::set<unsigned> materials = mesh_.materials();
    const auto index_of = [&](unsigned material) {
      return problem.wavenumber == 0 ? Complex(0)
                                     : problem.medium->constant_index(material, problem.wavenumber);
    };
    const std::optional<Complex> index = index_of(*materials.begin());
    if (!radius || setup_.shapes.has_holes() || !index || problem.medium->has_coefficient() ||
        problem.boundary.weight || !problem.boundary.neumann.empty() || !problem.boundary.dirichlet.empty() ||
        std::any_of(materials.begin(), materials.end(),
                    [&](unsigned other) { return index_of(other) != index; })) {
      return {};
    }
    return disk_eigenvalues(*radius, problem.wavenumber * problem.wavenumber * *index, region.re_min);
  }

  rim::Result summarize(const Assessment& assessment) const {
    const rim::Result& spectrum = assessment.solution.spectrum;
    rim::Result summary = search_summary(spectrum);
    summary.region = assessment.region;
    // What the wider search found outside the region is no part of the answer.
    for (std::size_t i = 0; i < spectrum.eigenvalues.size(); ++i) {
      const rim::Eigenvalue& other = spectrum.eigenvalues[i];
      if (std::binary_search(assessment.reported.begin(), assessment.reported.end(), i)) {
        continue;
      }
      if (summary.determinant_count) {
        *summary.determinant_count -= other.multiplicity;
      }
      if (other.value.real() > summary.region.re_max) {
        summary.seen_to_the_right.insert(summary.seen_to_the_right.begin(), other.value);
      }
      if (assessment.reported.empty() &&
          (!summary.nearest ||
           summary.region.distance(other.value) < summary.region.distance(*summary.nearest))) {
        summary.nearest = other.value;
      }
    }
    if (assessment.rough.error > std::max(assessment.largest_error / 4, refinement_.tolerance)) {
      summary.warnings.push_back(assessment.rough.description);
    }
    if (!assessment.is_resolved) {
      summary.warnings.emplace_back(
          "the mesh is too coarse for this region and wavenumber: eigenvalues of the continuous problem may "
          "be far off or missing; refine it or raise the degree");
    }
    return summary;
  }

  std::optional<std::string> refine(const Assessment& assessment) {
    if (predicted_) {
      if (auto obstacle = predicted_->refine(assessment)) {
        return obstacle;
      }
    } else {
      const std::vector<Change> changes = refinement_.plan(mesh_, assessment, outcome_.indicators);
      if (!Team::of(mesh_).any(std::any_of(changes.begin(), changes.end(),
                                           [](Change change) { return change != Change::keep; }))) {
        return "the marked cells are too small to split";
      }
      mesh_.refine(changes);
    }
    const double unknowns = ProblemSize(mesh_, 0, 0).unknowns;
    const double limit = refinement_.max_unknowns;
    if (unknowns > 2 * limit || (unknowns > limit / 4 && Space(mesh_, setup_.problem.boundary).n_unknowns() >
                                                             refinement_.max_unknowns)) {
      return text("the next mesh would pass the limit of ", refinement_.max_unknowns, " unknowns");
    }
    SolveOptions options = setup_.options;
    options.eigenfunctions = options.eigenfunctions || predicted_;
    if (const auto objection = memory_objection(ProblemSize(mesh_, 0, refinement_.extra_degree()), options)) {
      return "on the next mesh " + *objection;
    }
    return std::nullopt;
  }

  const Setup& setup_;
  const Refinement& refinement_;
  Outcome& outcome_;
  Stopwatch watch_;
  Mesh mesh_;
  std::optional<PredictedSteps> predicted_;
  History history_;
  /// Empty while that is the last.
  std::optional<BestCycle> best_;
  bool was_resolved_ = false;
  double largest_error_ = 0;
};

}  // namespace

Outcome run_cycles(const Setup& setup, const CycleObserver& observer) {
  Outcome outcome;
  Cycles cycles(setup, outcome);
  std::optional<std::string> shortfall;
  try {
    shortfall = cycles.run(observer);
  } catch (const Interrupted&) {
    if (!outcome.solution) {
      throw;
    }
    shortfall = "the run was interrupted";
    outcome.was_interrupted = true;
  } catch (const std::bad_alloc&) {
    if (!outcome.solution) {
      throw;
    }
    shortfall = "the memory ran out";
  }
  if (shortfall) {
    const double tolerance = setup.refinement.tolerance;
    const double error = cycles.keep_best_cycle();
    outcome.report.goal_reached = false;
    std::vector<std::string>& warnings = outcome.report.search.warnings;
    warnings.erase(std::remove(warnings.begin(), warnings.end(), *shortfall), warnings.end());
    warnings.insert(warnings.begin(),
                    *shortfall + (tolerance > 0 ? text(": the tolerance ", tolerance,
                                                       " is not met; the largest estimate is ", error)
                                                : ": these are the results of the last finished cycle"));
  }
  return outcome;
}

}  // namespace steklov
