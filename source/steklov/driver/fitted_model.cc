#include "steklov/driver/fitted_model.h"

#include "steklov/base/interrupted.h"
#include "steklov/base/text.h"
#include "steklov/driver/constant_derivatives.h"
#include "steklov/driver/eigenvalue_run.h"
#include "steklov/driver/first_mesh.h"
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
  if (const auto objection = objection_to_derivative(setup, name)) {
    throw ParameterError("Recovery/Unknowns", quote(name) + " cannot be fitted: " + *objection);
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

FittedModel::FittedModel(const Setup& setup)
    : setup_(setup),
      has_fixed_mesh_(!setup.refinement.accuracy.is_wanted() && (setup.degree || setup.global_refinements)) {
  if (!setup.refinement.accuracy.is_wanted() && setup.refinement.strategy != Strategy::none) {
    throw ParameterError("Refinement/Strategy", "a fit refines only towards a Tolerance");
  }
  const Mesh mesh = make_coarse_mesh(setup, {setup.mesh.dimension, false, true});
  // Exactly so for a disk or a ball, whose eigenvalues lie 1/radius apart.
  spacing_ = with_unit(mesh, setup.problem, setup.options).search.unit;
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

RecoveryProblem FittedModel::problem_for(std::vector<ObservedEigenvalue> observed) {
  // Two more leave the assignment a choice at the end of the list.
  count_ = least_count_ = observed.size() + 2;
  leftmost_ = std::min_element(observed.begin(), observed.end(), [](const auto& a, const auto& b) {
                return a.value.real() < b.value.real();
              })->value.real();
  Accuracy accuracy = setup_.refinement.accuracy;
  accuracy.unit = spacing_;  // a fit weighs all values alike, so it has one tolerance for them
  return {std::move(observed),
          unknowns_,
          [this](const Eigen::VectorXd& constants, double tolerance, bool with_derivatives) {
            return spectrum_at(constants, tolerance, with_derivatives);
          },
          spacing_,
          accuracy.is_wanted() ? std::optional(accuracy.nominal()) : std::nullopt,
          setup_.recovery.starts,
          setup_.options.search.progress};
}

FittedModel::Solved FittedModel::solve_at(const Eigen::VectorXd& constants, double tolerance,
                                          bool with_derivatives) {
  std::vector<Assignment> assignments = setup_.assignments;
  // Bounds that are written in terms of the unknowns keep the values that the guesses gave them.
  assignments.erase(std::remove_if(assignments.begin(), assignments.end(),
                                   [](const Assignment& a) { return lower_case(a.path[0]) == "recovery"; }),
                    assignments.end());
  for (Index i = 0; i < constants.size(); ++i) {
    assignments.push_back(assign_constant(unknowns_[i].name, constants[i]));
  }
  if (!has_fixed_mesh_) {
    assignments.push_back(parse_override("Refinement/Tolerance=" + shortest(tolerance)));
    assignments.push_back(parse_override("Refinement/Relative tolerance=0"));
  }
  Host host = setup_.host;
  host.wants_all_digits = true;
  Solved solved{std::make_unique<Setup>(std::move(assignments), host), {}};
  Setup& setup = *solved.setup;
  setup.wants_derivatives = setup.wants_full_residual = false;
  setup.differentiated = with_derivatives ? setup_.recovery.unknowns : std::vector<std::string>();
  setup.options.eigenfunctions = with_derivatives || setup.tank.fill_level;
  // The fit reports its own progress. An empty line only lets an interrupt through.
  setup.options.search.progress = [this](const std::string& /*line*/) { setup_.options.search.progress(""); };
  // A trial far from the answer must not take minutes.
  constexpr unsigned most_unknowns = 400000;
  setup.refinement.max_unknowns =
      setup.settings().max_unknowns.value_or(std::min(setup.refinement.max_unknowns, most_unknowns));
  for (;;) {
    setup.options.search.count = count_;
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
      to_the_right += row.value.real() > leftmost_ + tolerance ? row.multiplicity : 0;
    }
    constexpr unsigned most_count = 400;  // beyond it an observed value is near a pole, or wrong
    if (to_the_right < found || found < count_ || count_ >= std::max(most_count, least_count_)) {
      count_ = std::max(least_count_, std::min(count_, to_the_right + 3));
      return solved;
    }
    count_ = found + found / 2;
  }
}

ModelSpectrum FittedModel::spectrum_at(const Eigen::VectorXd& constants, double tolerance,
                                       bool with_derivatives) {
  const Outcome outcome = solve_at(constants, tolerance, with_derivatives).outcome;
  const std::vector<ReportedEigenvalue>& rows = outcome.report.cycles.back().eigenvalues;
  Index count = 0;
  for (const ReportedEigenvalue& row : rows) {
    count += row.multiplicity;
  }
  if (count + 2 < least_count_) {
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
