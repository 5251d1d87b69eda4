#include "steklov/driver/eigenvalue_run.h"

#include <steklov/discretization/sparse_pencil.h>

#include "steklov/base/stopwatch.h"
#include "steklov/driver/constant_derivatives.h"
#include "steklov/driver/first_mesh.h"
#include "steklov/equation/preparation.h"
#include "steklov/equation/sites.h"
#include "steklov/output/sign.h"
#include "steklov/refinement/cycles.h"
#include "steklov/spectrum/orders.h"
#include "steklov/study/convergence.h"
#include "steklov/study/solid_rows.h"

namespace steklov {
namespace {

void add_full_residuals(const Mesh& mesh, const Problem& problem, const Solution& solution, Cycle& cycle) {
  std::map<unsigned, SparsePencil> by_order;
  for (ReportedEigenvalue& row : cycle.eigenvalues) {
    const auto pencil = by_order.try_emplace(solution.spectrum.eigenvalues[row.source].block, mesh,
                                             problem_of_entry(solution, problem, row.source));
    row.full_residual = pencil.first->second.residual(row.value, solution.eigenfunctions[row.source]);
  }
}

void add_derivatives(const Mesh& mesh, const Problem& problem, const Solution& solution, Report& report) {
  Cycle& cycle = report.cycles.back();
  if (cycle.is_exterior && cycle.dimension == 2 && !cycle.is_revolved && problem.wavenumber == 0) {
    report.search.warnings.emplace_back(
        "there is no derivative by k: outside a plane obstacle the eigenvalues leave k = 0 like 1/log k");
    return;
  }
  const auto by_material = derivatives(solution, problem);
  for (ReportedEigenvalue& row : cycle.eigenvalues) {
    for (const auto& [material, part] : by_material[row.source]) {
      Derivatives& sum = row.derivatives[mesh.material_name(material)];
      sum = {sum.by_index + part.by_index, sum.by_wavenumber + part.by_wavenumber};
    }
  }
}

/// Empty unless the problem is the plain one on a disk.
std::vector<Complex> exact_eigenvalues(const Setup& setup, const Mesh& mesh, const rim::Region& region) {
  const Problem& problem = setup.problem;
  const std::optional<double> radius = setup.geometry->disk_radius();
  const std::set<unsigned> materials = mesh.materials();
  const auto index_of = [&](unsigned material) {
    return problem.wavenumber == 0 ? Complex(0)
                                   : problem.medium->constant_index(material, problem.wavenumber);
  };
  const std::optional<Complex> index = index_of(*materials.begin());
  if (!radius || setup.domain.shapes.has_boundary() || setup.domain.is_exterior || setup.domain.fill_level ||
      !problem.boundary.robin.empty() || !index || moduli_may_vary(problem) || problem.boundary.weight ||
      !problem.boundary.neumann.empty() || !problem.boundary.dirichlet.empty() ||
      std::any_of(materials.begin(), materials.end(),
                  [&](unsigned other) { return index_of(other) != index; })) {
    return {};
  }
  return problem.equation->disk_eigenvalues(site_at(problem, {}, *materials.begin(), mesh.dimension()),
                                            *radius, region.re_min);
}

}  // namespace

Report with_sign_of(const Setup& setup, const Report& report) {
  return setup.classical_sign ? with_classical_sign(report) : report;
}

Outcome run_eigenproblem(const Setup& setup,
                         const std::function<void(const Outcome&, const Mesh&)>& after_cycle) {
  const Stopwatch watch;
  Mesh mesh = make_first_mesh(setup);
  const double meshing_seconds = watch.seconds();
  const auto observer = [&](Outcome& outcome, const Assessment& assessment, const History& history) {
    Report& report = outcome.report;
    report.seconds.mesh += report.cycles.size() == 1 ? meshing_seconds : 0;
    if (setup.wants_full_residual) {
      add_full_residuals(mesh, setup.problem, assessment.solution, report.cycles.back());
    }
    if (setup.wants_derivatives) {
      add_derivatives(mesh, setup.problem, assessment.solution, report);
    }
    if (!setup.differentiated.empty()) {
      add_constant_derivatives(setup, mesh, assessment, report);
    }
    if (setup.tank.fill_level) {
      add_sloshing(setup.tank, assessment.solution, report.cycles.back());
    }
    if (mesh.is_revolved()) {
      Accuracy accuracy = setup.refinement.accuracy;
      rim::Settings search = setup.options.search;
      accuracy.unit = search.unit = assessment.solution.unit;
      join_orders(assessment.solution, accuracy, search, report.cycles.back().eigenvalues);
    }
    if (setup.refinement.strategy == Strategy::global && report.cycles.size() > 1) {
      report.study =
          make_study(history, report.cycles.back(), exact_eigenvalues(setup, mesh, assessment.region));
    }
    if (after_cycle) {
      after_cycle(outcome, mesh);
    }
  };
  return run_cycles(mesh, setup.problem, setup.options, setup.refinement, observer);
}

}  // namespace steklov
