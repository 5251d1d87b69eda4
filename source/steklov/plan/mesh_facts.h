#pragma once

#include "steklov/refinement/estimates/cell_analysis.h"
#include "steklov/spectrum/cost.h"

namespace steklov {

/// What the plan wants to know of a problem on its coarse mesh. The dearer facts are found only if asked for.
class MeshFacts {
 public:
  /// Prepares the problem for the mesh. Both must outlive the facts.
  MeshFacts(Mesh& mesh, const Problem& problem);

  const Mesh& mesh() const { return mesh_; }
  const Problem& problem() const { return problem_; }
  /// The discrete problem's size with this degree, after so many global refinements.
  ProblemSize size(unsigned degree, unsigned refinements) const;
  /// Whether, after so many refinements, the field fades over so small a part of some cell that thin cells
  /// are the way to follow it.
  bool has_boundary_layer(unsigned refinements) const;
  /// Whether cells must be split here and there: the mesh has hanging nodes, or a coefficient has features
  /// within cells, or can only be sampled.
  bool needs_local_splits() const;
  /// Whether a corner or an edge is so singular that high degrees gain little there.
  bool has_strong_singularities() const;

 private:
  const std::vector<CellFacts>& cells() const;

  Mesh& mesh_;
  const Problem& problem_;
  mutable std::optional<std::vector<CellFacts>> cells_;
};

}  // namespace steklov
