#pragma once

#include <steklov/condensation/schur_extractor.h>
#include <steklov/geometry/geometry.h>

#include "steklov/plan/domain_kind.h"
#include "steklov/plan/mesh_facts.h"

// Every choice of a run is made here, once: `mesh_request` says what to ask of the geometry, and `make_plan`
// chooses the rest when the coarse mesh is there. The program, the library, simulations and fits all do so.
namespace steklov {

/// How the processes hold the mesh.
enum class Sharing { alone, replicated, distributed };

struct Plan {
  /// The settings' kinds of domain, and any that the mesh has brought.
  std::vector<std::shared_ptr<const DomainKind>> domain_kinds;
  Task task = Task::eigenvalues;
  Mode mode = Mode::tolerance;
  std::string elements;
  /// The kind of cell, which is never `automatic`.
  Cells cells = Cells::tensor_product;
  /// The degree and the refinements make the first mesh. The steps towards a tolerance may refine it before
  /// they solve.
  unsigned degree = 1;
  unsigned global_refinements = 0;
  Refinement refinement;
  /// A pencil that is `automatic` is settled for each mesh, by `choose_pencil`.
  SolveOptions options;
  Sharing sharing = Sharing::alone;
  /// What is kept of the factors, beyond what a stepper needs for its estimates.
  SchurExtractor::Factors factors = SchurExtractor::Factors::discard;
};

MeshRequest mesh_request(const Settings& settings, const Needs& needs);

/// Throws ParameterError for settings that go together on no mesh. `make_plan` does so too.
void check_settings(const Settings& settings, const Problem& problem, const Needs& needs, int ranks);

/// Throws ParameterError for whatever cannot work on this mesh.
Plan make_plan(const Settings& settings, const MeshFacts& facts, Needs needs, int ranks);

}  // namespace steklov
