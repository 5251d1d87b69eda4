#include "steklov/driver/fitted_model.h"

#include "steklov/base/interrupted.h"
#include "steklov/base/processes.h"
#include "steklov/base/text.h"
#include "steklov/driver/constant_derivatives.h"
#include "steklov/driver/eigenvalue_run.h"
#include "steklov/driver/first_mesh.h"
#include "steklov/driver/runs.h"
#include "steklov/driver/simulated_medium.h"
#include "steklov/spectrum/unit.h"

namespace steklov {
namespace {

Unknown checked_unknown(const Setup& setup, const std::string& name, double radius) {
  const Constants::Entry* constant = setup.constants.find(name);
  const std::vector<std::string>& names = setup.recovery.unknowns;
  if (constant == nullptr) {
    throw ParameterError("Recovery/Unknowns", quote(name) + " is not among the Constants");
  }
  if (std::count(names.begin(), names.end(), name) > 1) {
    throw ParameterError("Recovery/Unknowns", quote(name) + " stands twice");
  }
  for (const auto& objection :
       {setup.constants.objection_to_varying(name), objection_to_derivative(setup, name)}) {
    if (objection) {
      throw ParameterError("Recovery/Unknowns", quote(name) + " cannot be fitted: " + *objection);
    }
  }
  Unknown unknown{name, constant->value, {}, std::abs(constant->value)};
  if (const auto bounds = setup.recovery.bounds.find(name); bounds != setup.recovery.bounds.end()) {
    const auto [low, high] = *(unknown.bounds = bounds->second);
    if (unknown.guess < low || unknown.guess > high) {
      throw ParameterError("Recovery/Bounds",
                           text("the guess ", name, " = ", unknown.guess, " lies outside its bounds"));
    }
    unknown.scale = high - low;
  } else if (unknown.guess == 0) {
    unknown.scale =
        setup.constants.enters(name, "geometry") || setup.constants.enters(name, "tank") ? radius / 2 : 1;
  }
  return unknown;
}

}  // namespace

FittedModel::FittedModel(const Setup& setup) : setup_(setup) {
  if (setup.settings.refines_without_tolerance()) {
    throw ParameterError("Refinement/Strategy", "a fit refines only towards a Tolerance");
  }
  const Mesh mesh = make_coarse_mesh(setup, {setup.settings.dimension, false, true});
  // The unit stands for the spacing of the eigenvalues. That is exact for a disk or a ball, whose eigenvalues
  // lie 1/radius apart.
  spacing_ = with_unit(mesh, setup.problem, setup.settings.options).search.unit;
  const double radius = radius_of(mesh);
  for (const std::string& name : setup.recovery.unknowns) {
    unknowns_.push_back(checked_unknown(setup, name, radius));
  }
  for (const auto& entry : setup.recovery.bounds) {
    if (std::count(setup.recovery.unknowns.begin(), setup.recovery.unknowns.end(), entry.first) == 0 &&
        setup.constants.find(entry.first) == nullptr) {
      throw ParameterError("Recovery/Bounds", quote(entry.first) + " is not among the Constants");
    }
  }
}

RecoveryProblem FittedModel::problem_for(std::vector<ObservedEigenvalue> observed, Matrix correlation) {
  for (const EigenvalueList& list : lists_of(observed)) {
    const auto first = observed.begin() + list.first;
    const auto leftmost = std::min_element(first, first + list.count, [](const auto& a, const auto& b) {
      return a.value.real() < b.value.real();
    });
    // Two more values leave the assignment a choice at the end of the list.
    const auto count = static_cast<unsigned>(list.count + 2);
    needs_.push_back({first->wavenumber, count, leftmost->value.real(), count});
  }
  Accuracy accuracy = setup_.settings.accuracy;
  accuracy.unit = spacing_;  // a fit weighs all values alike, so it has one tolerance for them
  return {std::move(observed),
          std::move(correlation),
          unknowns_,
          [this](const Eigen::VectorXd& constants, double tolerance, bool with_derivatives) {
            std::vector<ModelSpectrum> spectra;
            for (std::size_t list = 0; list < needs_.size(); ++list) {
              spectra.push_back(spectrum_at(list, constants, tolerance, with_derivatives));
            }
            return spectra;
          },
          spacing_,
          accuracy.is_wanted() ? std::optional(accuracy.nominal()) : std::nullopt,
          setup_.recovery.starts,
          setup_.progress()};
}

std::vector<Assignment> FittedModel::assignments_at(const Eigen::VectorXd& constants,
                                                    std::optional<double> wavenumber,
                                                    const std::set<std::string>& without) const {
  std::vector<Assignment> assignments;
  std::copy_if(setup_.assignments.begin(), setup_.assignments.end(), std::back_inserter(assignments),
               [&](const Assignment& a) { return without.count(lower_case(a.path[0])) == 0; });
  for (Index i = 0; i < constants.size(); ++i) {
    assignments.push_back(assign_constant(unknowns_[i].name, constants[i]));
  }
  if (wavenumber) {
    assignments.push_back(parse_override("Medium/Wavenumber=" + shortest(*wavenumber)));
  }
  return assignments;
}

Progress FittedModel::silent_progress() const {
  return [this](const std::string& /*line*/) { setup_.progress()(""); };
}

TMatrix FittedModel::simulate_at(const Eigen::VectorXd& constants, const ScatteringData& data,
                                 double tolerance) const {
  if (Communicator::world().size() > 1) {
    throw InputError("a simulation needs a single process");
  }
  constexpr double far = 100;  // in radii of the domain
  double nearest = far * *setup_.geometry->disk_radius();
  for (std::size_t i = 0; i < data.samples.size() && data.is_near_field; ++i) {
    nearest = std::min({nearest, std::abs(data.samples[i].source), std::abs(data.samples[i].receiver)});
  }
  std::vector<Assignment> assignments = assignments_at(
      constants, data.wavenumber, {"recovery", "detection", "refinement", "discretization", "search"});
  // These antennas serve only to measure the accuracy.
  for (const std::string& setting :
       {std::string("Scattering/Directions=17"), "Scattering/Source radius=" + shortest(nearest),
        "Refinement/Relative tolerance=" + shortest(tolerance)}) {
    assignments.push_back(parse_override(setting));
  }
  Setup setup(std::move(assignments), setup_.host);
  setup.set_progress(silent_progress());
  const SimulatedMedium medium =
      located(setup, [&] { return simulate_medium(setup, [](const Simulated&) {}); });
  if (medium.simulated.shortfall) {
    throw InputError(*medium.simulated.shortfall);
  }
  return medium.simulated.t_matrix;
}

FittedModel::Solved FittedModel::solve_at(std::size_t list, const Eigen::VectorXd& constants,
                                          double tolerance, bool with_derivatives) {
  Need& need = needs_[list];
  // Bounds that are written in terms of the unknowns keep the values that the guesses gave them.
  std::vector<Assignment> assignments =
      assignments_at(constants, need.wavenumber, {"recovery", "detection", "output"});
  if (setup_.settings.mode() == Mode::tolerance) {
    assignments.push_back(parse_override("Refinement/Tolerance=" + shortest(tolerance)));
    assignments.push_back(parse_override("Refinement/Relative tolerance=0"));
  }
  assignments.push_back(parse_override(text("Search/Count=", need.count)));
  assignments.push_back(parse_override("Output/Eigenfunctions=false"));
  Solved solved{std::make_unique<Setup>(std::move(assignments), setup_.host), {}};
  Setup& setup = *solved.setup;
  setup.settings.task = Task::inverse;
  if (with_derivatives) {
    setup.differentiated = setup_.recovery.unknowns;
  }
  setup.set_progress(silent_progress());
  for (;;) {
    setup.settings.options.search.count = need.count;
    try {
      solved.outcome = run_eigenproblem(setup, {});
    } catch (const ParameterError& error) {
      throw InputError(setup.store.locate(error));
    }
    if (solved.outcome.was_interrupted) {
      throw Interrupted();
    }
    // The list must pass the leftmost observed value, or that one's nearest partner may be missing.
    unsigned found = 0;
    unsigned to_the_right = 0;
    for (const ReportedEigenvalue& row : solved.outcome.report.cycles.back().eigenvalues) {
      found += row.multiplicity;
      to_the_right += row.value.real() > need.leftmost + tolerance ? row.multiplicity : 0;
    }
    constexpr unsigned most_count = 400;  // beyond it an observed value is near a pole, or wrong
    if (to_the_right < found || found < need.count || need.count >= std::max(most_count, need.least_count)) {
      need.count = std::max(need.least_count, std::min(need.count, to_the_right + 3));
      return solved;
    }
    need.count = found + found / 2;
  }
}

ModelSpectrum FittedModel::spectrum_at(std::size_t list, const Eigen::VectorXd& constants, double tolerance,
                                       bool with_derivatives) {
  const Outcome outcome = solve_at(list, constants, tolerance, with_derivatives).outcome;
  const std::vector<ReportedEigenvalue>& rows = outcome.report.cycles.back().eigenvalues;
  Index count = 0;
  for (const ReportedEigenvalue& row : rows) {
    count += row.multiplicity;
  }
  if (count + 2 < needs_[list].least_count) {
    throw InputError("the model's mesh has fewer eigenvalues than the data");
  }
  ModelSpectrum spectrum{Vector(count), Matrix(count, with_derivatives ? constants.size() : 0),
                         outcome.report.search.complete};
  Index next = 0;
  for (const ReportedEigenvalue& row : rows) {
    // Rounding may keep a value near a pole from an absolute tolerance.
    spectrum.is_sound = spectrum.is_sound &&
                        row.error_estimate.value_or(0) <= tolerance * (1 + std::norm(row.value / spacing_));
    for (unsigned copy = 0; copy < row.multiplicity; ++copy, ++next) {
      spectrum.values[next] = row.value;
      for (Index i = 0; i < spectrum.derivatives.cols(); ++i) {
        const auto branches = row.by_constants.find(unknowns_[i].name);
        if (branches == row.by_constants.end()) {
          throw InputError("Recovery/Unknowns: " + join(outcome.report.search.warnings, "; "));
        }
        spectrum.derivatives(next, i) = branches->second[copy];
      }
    }
  }
  return spectrum;
}

}  // namespace steklov
