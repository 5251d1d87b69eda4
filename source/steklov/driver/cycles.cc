#include "steklov/driver/cycles.h"

#include <steklov/discretization/sparse_pencil.h>

#include <numeric>

#include "steklov/driver/console.h"
#include "steklov/driver/first_mesh.h"
#include "steklov/output/reporting.h"
#include "steklov/processes.h"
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
    outcome_.report.seconds.mesh = watch_.lap();
  }

  /// Returns why the run fell short, if it did.
  std::optional<std::string> run(const CycleObserver& observer) {
    for (unsigned cycle = 1;; ++cycle) {
      const Assessment assessment =
          solve_and_assess(mesh_, setup_.problem, setup_.options, refinement_.scrutiny());
      record(assessment, find_indicators(assessment));
      observer(outcome_, mesh_);

      const bool has_goal = refinement_.tolerance > 0;
      if (has_goal && assessment.is_resolved && assessment.largest_error <= refinement_.tolerance) {
        outcome_.report.goal_reached = true;
        return std::nullopt;
      }
      if (refinement_.strategy == Strategy::none) {
        return has_goal ? std::optional("Refinement/Strategy is none") : std::nullopt;
      }
      if (cycle == refinement_.cycles) {
        return has_goal ? std::optional(text("the limit of ", cycle, " cycles is reached")) : std::nullopt;
      }
      if (auto obstacle = refine(refinement_.plan(mesh_, assessment, outcome_.indicators))) {
        return obstacle;
      }
    }
  }

  double largest_error() const { return largest_error_; }

 private:
  std::vector<double> find_indicators(const Assessment& assessment) const {
    if (!assessment.enriched) {
      return {};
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
    if (assessment.enriched) {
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
    if (!radius || !index || problem.medium->has_coefficient() || problem.boundary.weight ||
        !problem.boundary.neumann.empty() || !problem.boundary.dirichlet.empty() ||
        std::any_of(materials.begin(), materials.end(),
                    [&](unsigned other) { return index_of(other) != index; })) {
      return {};
    }
    return disk_eigenvalues(*radius, problem.wavenumber * problem.wavenumber * *index, region.re_min);
  }

  static rim::Result summarize(const Assessment& assessment) {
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
      if (assessment.reported.empty() &&
          (!summary.nearest ||
           summary.region.distance(other.value) < summary.region.distance(*summary.nearest))) {
        summary.nearest = other.value;
      }
    }
    if (!assessment.is_resolved) {
      summary.warnings.emplace_back(
          "the mesh is too coarse for this region and wavenumber: eigenvalues of the continuous problem may "
          "be far "
          "off or missing; refine it or raise the degree");
    }
    return summary;
  }

  std::optional<std::string> refine(const std::vector<Change>& changes) {
    if (!Team::of(mesh_).any(std::any_of(changes.begin(), changes.end(),
                                         [](Change change) { return change != Change::keep; }))) {
      return "the marked cells are too small to split";
    }
    mesh_.refine(changes);
    const double unknowns = ProblemSize(mesh_, 0, 0).unknowns;
    const double limit = refinement_.max_unknowns;
    if (unknowns > 2 * limit || (unknowns > limit / 4 && Space(mesh_, setup_.problem.boundary).n_unknowns() >
                                                             refinement_.max_unknowns)) {
      return text("the next mesh would pass the limit of ", refinement_.max_unknowns, " unknowns");
    }
    if (const auto objection = memory_objection(mesh_, 0, setup_.options, refinement_.scrutiny())) {
      return "on the next mesh " + *objection;
    }
    return std::nullopt;
  }

  const Setup& setup_;
  const Refinement& refinement_;
  Outcome& outcome_;
  Stopwatch watch_;
  Mesh mesh_;
  History history_;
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
    outcome.report.goal_reached = false;
    outcome.report.search.warnings.insert(
        outcome.report.search.warnings.begin(),
        *shortfall + (tolerance > 0 ? text(": the tolerance ", tolerance,
                                           " is not met; the largest estimate is ", cycles.largest_error())
                                    : ": these are the results of the last finished cycle"));
  }
  return outcome;
}

}  // namespace steklov
