#pragma once

#include "steklov/refinement/strategy.h"

namespace steklov {

class DomainKind;

enum class Task { eigenvalues, sweep, source, scattering, inverse };

/// A run asks for the continuous problem's values, to a tolerance. Or it is an experiment, which names a
/// discretization and gets the values of that.
enum class Mode { tolerance, experiment };

/// The values of Discretization/Cells and of Refinement/Steps.
enum class Cells { automatic, tensor_product, simplices };
enum class Steps { automatic, predicted, marked };

/// What the caller has asked for, as far as it bears on the plan. An empty value is left to the plan.
struct Settings {
  void declare_discretization(const Section& section);
  void declare_refinement(const Section& section);

  Mode mode() const {
    return !accuracy.is_wanted() && (degree || global_refinements || strategy) ? Mode::experiment
                                                                               : Mode::tolerance;
  }

  /// Whether it is an experiment that goes through several meshes.
  bool refines_without_tolerance() const {
    return mode() == Mode::experiment && strategy.value_or(Strategy::none) != Strategy::none;
  }

  /// Whether its errors are measured against a reference.
  bool has_reference() const {
    return wants_reference && task == Task::eigenvalues && refines_without_tolerance();
  }

  Task task = Task::eigenvalues;
  unsigned dimension = 2;
  std::vector<std::shared_ptr<const DomainKind>> domain_kinds;
  /// The cells come from our mesher for outlines, or from a file or a model. Otherwise they are a geometry's
  /// own few.
  bool is_drawn = false;
  bool is_imported = false;

  Cells cells = Cells::automatic;
  std::optional<unsigned> degree;
  std::optional<unsigned> global_refinements;
  /// The search, in λ, and the pencil. The plan decides what is kept of the eigenfunctions.
  SolveOptions options;

  std::optional<Strategy> strategy;
  Steps steps = Steps::automatic;
  std::optional<unsigned> cycles;
  std::optional<unsigned> max_unknowns;
  std::optional<unsigned> max_degree;
  Accuracy accuracy;
  bool wants_estimate = false;
  bool wants_reference = true;
  std::shared_ptr<Estimator> estimator;
  std::shared_ptr<Marker> marker;
  std::shared_ptr<HpChoice> hp_choice;
  /// The estimator is not the default one.
  bool has_other_estimator = false;
  /// The estimator, the marker, the choice of h or p, or a parameter of theirs is not the default.
  bool tunes_marking = false;
};

/// Throws ParameterError if the domain is of a kind for which there are no scattering data.
void require_plain_domain(const Settings& settings);

/// What the outputs and the caller need of a solve.
struct Needs {
  bool eigenfunctions = false;
  /// Whether more digits of the interior values are needed than the six of a picture.
  bool all_digits = false;
  /// One process must see all cells.
  bool whole_mesh = false;
  bool second_assembly = false;
  /// Plugins of the user's are loaded, and may look at the eigenfunctions without saying so.
  bool has_plugins = false;
};

}  // namespace steklov
