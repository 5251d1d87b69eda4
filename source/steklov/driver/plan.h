#pragma once

#include <steklov/condensation/schur_extractor.h>

#include "steklov/discretization/element_family.h"
#include "steklov/output/json.h"
#include "steklov/refinement/strategy.h"

// Every choice of a run that needs no mesh is made here, once.
namespace steklov {

enum class Task { eigenvalues, sweep, source, scattering, inverse };

enum class Cells { automatic, cubes, simplices };

/// What the user wrote, as far as it bears on the plan. Empty means that it was not set.
struct Settings {
  Task task = Task::eigenvalues;
  unsigned dimension = 2;
  Cells cells = Cells::automatic;
  std::optional<unsigned> degree;
  Route route = Route::automatic;
  std::optional<Strategy> strategy;
  Steps steps = Steps::automatic;
  std::optional<unsigned> cycles;
  std::optional<unsigned> max_unknowns;
  std::optional<unsigned> max_degree;
  bool has_tolerance = false;
  bool wants_estimate = false;
  /// The estimator, the marker, the choice of h or p, or a parameter of theirs is set.
  bool tunes_marking = false;
  /// It is not the default one.
  bool has_other_estimator = false;
  /// Plugins of the user's are loaded, and may look at anything.
  bool has_plugins = false;
  /// The mesh or the model is the user's, so no default is known to suit it.
  bool has_own_mesh = false;
};

/// What the outputs and the caller need of a solve.
struct Needs {
  bool eigenfunctions = false;
  /// More of their interior values than the six digits of a picture.
  bool all_digits = false;
  /// One process must see all cells.
  bool whole_mesh = false;
  bool second_assembly = false;
};

/// How the processes hold the mesh. `by_size` replicates it while it is small beside the factors.
enum class Sharing { alone, replicated, by_size, distributed };

struct Plan {
  Task task = Task::eigenvalues;
  std::string elements;
  /// `automatic` keeps a mesh's tetrahedra, and otherwise takes cubes.
  Cells cells = Cells::automatic;
  Schedule schedule;
  /// `automatic` is settled for each mesh, by `choose_route`.
  Route route = Route::automatic;
  Sharing sharing = Sharing::alone;
  /// What is kept of the factors, beyond what a stepper needs for its estimates.
  SchurExtractor::Factors factors = SchurExtractor::Factors::discard;
};

/// A pure function. Throws ParameterError for settings that do not go together.
Plan make_plan(const Settings& settings, const Traits& traits, const Needs& needs, int ranks);

/// In the words of the parameter file.
std::string name_of(Strategy strategy);
Json to_json(const Plan& plan);

}  // namespace steklov
