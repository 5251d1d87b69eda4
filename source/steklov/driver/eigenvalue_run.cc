#include "steklov/driver/eigenvalue_run.h"

#include <steklov/discretization/sparse_pencil.h>

#include "steklov/base/stopwatch.h"
#include "steklov/driver/constant_derivatives.h"
#include "steklov/driver/first_mesh.h"
#include "steklov/equation/preparation.h"
#include "steklov/equation/sites.h"
#include "steklov/output/sign.h"
#include "steklov/refinement/cycles.h"
#include "steklov/study/convergence.h"

namespace steklov {
namespace {

void add_full_residuals(const Mesh& mesh, const Problem& problem, const Solution& solution, Cycle& cycle) {
  const SparsePencil pencil(mesh, problem);
  for (ReportedEigenvalue& row : cycle.eigenvalues) {
    row.full_residual = pencil.residual(row.value, solution.eigenfunctions[row.source]);
  }
}

void add_derivatives(const Mesh& mesh, const Problem& problem, const Solution& solution, Cycle& cycle) {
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
  if (!radius || setup.shapes.has_holes() || !index || moduli_may_vary(problem) || problem.boundary.weight ||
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
      add_derivatives(mesh, setup.problem, assessment.solution, report.cycles.back());
    }
    if (!setup.differentiated.empty()) {
      add_constant_derivatives(setup, mesh, assessment, report);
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
