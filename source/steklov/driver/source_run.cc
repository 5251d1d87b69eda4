#include "steklov/driver/source_run.h"

#include <steklov/spectrum/source_problem.h>

#include <steklov/equation/equation.h>
#include <boost/format.hpp>

#include "steklov/base/stopwatch.h"
#include "steklov/base/time_left.h"
#include "steklov/driver/first_mesh.h"
#include "steklov/driver/statement.h"
#include "steklov/output/json.h"
#include "steklov/output/named_parts.h"
#include "steklov/output/results_file.h"
#include "steklov/output/traces.h"
#include "steklov/output/vtu.h"
#include "steklov/spectrum/cost.h"
#include "steklov/study/source_to_tolerance.h"

namespace steklov {
namespace {

NeumannData as_function(const ComplexExpression& formula, double wavenumber) {
  return [formula, wavenumber](const Point& p, const Point& normal) {
    return formula({p[0], p[1], p[2], wavenumber, normal[0], normal[1], normal[2]});
  };
}

/// ‖u − f‖ in L² of the boundary.
double distance(const Trace& trace, const NeumannData& f) {
  double sum = 0;
  for (Index i = 0; i < trace.values.rows(); ++i) {
    sum += trace.weights[i] * std::norm(trace.values(i, 0) - f(trace.points[i], trace.normals[i]));
  }
  return std::sqrt(sum);
}

/// Prints a cycle's row and appends it to `rows`.
void add_row(const Setup& setup, const Space& space, const Trace& trace, std::optional<double> estimate,
             Json& rows) {
  const double norm = distance(trace, [](const Point&, const Point&) { return 0; });
  Json row{{"h", space.mesh_size()}, {"dofs", space.n_unknowns()}, {"trace_norm", norm}};
  setup.host.out() << boost::format("%10.4g%10d%18.10g") % space.mesh_size() % space.n_unknowns() % norm;
  if (estimate) {
    row["error_estimate"] = *estimate;
    setup.host.out() << boost::format("%16.1e") % *estimate;
  }
  if (setup.source.exact_solution) {
    const double error = distance(trace, as_function(*setup.source.exact_solution, setup.problem.wavenumber));
    if (!std::isfinite(error)) {
      throw ParameterError("Source/Exact solution", "it is not finite all over the boundary");
    }
    row["trace_error"] = error;
    setup.host.out() << boost::format("%13.2e") % error;
    if (!rows.empty() && !estimate) {
      row["order"] = std::log2(rows.back()["trace_error"].get<double>() / error);
      setup.host.out() << boost::format("%7.2f") % row["order"].get<double>();
    }
  }
  setup.host.out() << std::endl;
  rows.push_back(row);
}

}  // namespace

void Source::declare(const Section& section) {
  const auto optional_formula = [](std::optional<ComplexExpression>& target) {
    return [&target](const std::string& formula) {
      target.reset();
      if (!formula.empty()) {
        target.emplace(formula, std::vector<std::string>{"x", "y", "z", "k", "nx", "ny", "nz"});
      }
    };
  };
  section.add_custom(
      "Neumann data", "",
      "If set, solve the source problem with ∂u/∂ν = g in place of the eigenproblem. g is written like "
      "the refractive index, and may use the outward normal nx, ny, nz.",
      optional_formula(data));
  section.add_custom("Exact solution", "", "If set, the trace's error in L² is measured against it.",
                     optional_formula(exact_solution));
}

ExitStatus run_source_problem(const Setup& setup, Folder& folder) {
  const Stopwatch watch;
  FirstMesh first = make_first_mesh(setup);
  Mesh& mesh = first.mesh;
  const Plan& plan = first.plan;
  const Refinement& refinement = plan.refinement;
  const bool has_tolerance = plan.mode == Mode::tolerance;
  const unsigned later_refinements = has_tolerance ? 0 : refinement.cycles - 1;
  if (const auto objection =
          memory_objection(ProblemSize(mesh, setup.problem, later_refinements, 0), plan.options)) {
    throw ParameterError("Refinement/Cycles", "in the last cycle " + *objection);
  }
  std::ostream& out = setup.host.out();
  out << boost::format("%10s%10s%18s") % "h" % "unknowns" % "norm of T_h g"
      << (has_tolerance ? "  error estimate" : "");
  if (setup.source.exact_solution) {
    out << "  trace error" << (has_tolerance ? "" : "  order");
  }
  out << '\n';
  const NeumannData data = as_function(*setup.source.data, setup.problem.wavenumber);
  Json rows = Json::array();
  std::optional<SourceSolution> u;
  Trace trace;
  const auto note = [&](const SourceSolution& solution, std::optional<double> estimate) {
    u = solution;
    trace = sample_trace(u->space, u->values);
    add_row(setup, u->space, trace, estimate, rows);
  };
  Json results{{"complete", true}};
  std::vector<std::string> warnings = mesh.notes().warnings;
  bool is_success = true;
  if (has_tolerance) {
    const SourceOutcome outcome =
        solve_source_to_tolerance(mesh, setup.problem, data, refinement, setup.progress(), note);
    is_success = outcome.is_success;
    if (outcome.shortfall && is_success) {
      results["digits_reached"] = -std::log10(outcome.relative_error);
    } else {
      results["goal_reached"] = is_success;
    }
    if (outcome.shortfall) {
      warnings.insert(warnings.begin(), *outcome.shortfall);
    } else {
      out << "The tolerance is met.\n";
    }
  } else {
    const TimedSteps timed(refinement.cycles, TimeLeft::Growth::geometric);
    for (unsigned cycle = 0; cycle < refinement.cycles; ++cycle) {
      mesh.refine_globally(cycle == 0 ? 0 : 1);
      note(solve_source_problem(mesh, setup.problem, data, setup.progress()), std::nullopt);
      timed.finish_one();
    }
  }
  print_mode(out, plan.mode);
  setup.host.show_warnings(warnings);

  const std::string symbol = setup.problem.equation->field_names().symbol;
  write_vtu(folder, "solution", u->space, {u->values, {symbol}, &setup.problem, {}});
  folder.write("traces.csv",
               [&](std::ostream& file) { write_trace_csv(file, trace, mesh.dimension(), {symbol}); });
  results.update({{"dofs", rows.back()["dofs"]},
                  {"dimension", mesh.dimension()},
                  {"eigenvalues", Json::array()},
                  {"seconds", {{"total", watch.seconds()}}},
                  {"warnings", warnings},
                  {"parts", to_json(name_parts(mesh, setup.problem.boundary))},
                  {"source", rows}});
  publish(folder, results, setup.record(to_json(plan)));
  return is_success ? ExitStatus::solved : ExitStatus::incomplete;
}

}  // namespace steklov
