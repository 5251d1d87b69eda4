#pragma once

#include "steklov/refinement/estimates/survey.h"
#include "steklov/refinement/layered/singular_parts.h"

namespace steklov {

/// A base, and its grading. Each change of either makes the layers anew, so they keep their shapes.
class LayeredMesh {
 public:
  /// The mesh is the first base, and is kept up to date. The skin is for −Re λ up to `decay`.
  LayeredMesh(Mesh& mesh, const Problem& problem, Surveyor& surveyor, double decay);

  const Grading& grading() const { return grading_; }
  const SingularParts& parts() const { return *parts_; }
  /// The least of its ridges.
  double exponent() const { return exponent_; }
  /// The mesh's cells.
  const CutMesh& cells() const { return graded_; }
  /// For each of them, whether it touches a strong part.
  const std::vector<bool>& singular_cells() const { return singular_cells_; }
  std::size_t n_base_cells() const { return base_.cells.size(); }

  const std::vector<CellSurvey>& base_survey() const { return base_survey_; }

  void regrade(const Grading& grading);
  /// The base with these of its cells halved, for `rebase`.
  CutMesh halved(const std::vector<bool>& is_chosen) const;
  /// Its singular parts inherit their layers.
  void rebase(const CutMesh& finer);

 private:
  LayeredMesh(Mesh& mesh, const Problem& problem, Surveyor& surveyor, double decay,
              std::pair<CubeShapes, double> shapes);
  /// Of the mesh, which must be the base.
  void survey();
  void write(const CutMesh& cells);

  Mesh& mesh_;
  const Problem& problem_;
  Surveyor& surveyor_;
  double decay_;
  /// Of the roots' polynomials from the mesh's own cells, until it has joined the mesh's notes.
  double distance_;
  CutMesh base_;
  CutMesh graded_;
  Grading grading_;
  std::optional<SingularParts> parts_;
  std::vector<bool> singular_cells_;
  std::vector<CellSurvey> base_survey_;
  double exponent_ = 0;
};

}  // namespace steklov
