#pragma once

#include "steklov/refinement/estimates/survey.h"
#include "steklov/refinement/layered/singular_parts.h"

namespace steklov {

/// A base, and its grading. Each change of either makes the layers anew, so they keep their shapes.
class LayeredMesh {
 public:
  /// Values of −Re λ: the largest that is likely to be wanted, and the largest that surely is.
  struct Decay {
    double likely;
    double sure;
  };

  /// The mesh is the first base, and is kept up to date.
  LayeredMesh(Mesh& mesh, const Problem& problem, Surveyor& surveyor, Decay decay);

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

  /// The −Re λ up to which the layers hold all eigenfunctions. It is finite if a solid's edges or faces have
  /// been left without layers, since their eigenvalues begin only there.
  double reach() const { return reach_; }
  /// Gives the next stratum its layers.
  void extend_reach();

  void regrade(const Grading& grading);
  /// The base with these of its cells halved, for `rebase`.
  CutMesh halved(const std::vector<bool>& is_chosen) const;
  /// The same with the least cut, which follows a small feature with fewer cells.
  CutMesh bisected(const std::vector<bool>& is_chosen) const;
  /// Its singular parts inherit their layers.
  void rebase(const CutMesh& finer);

 private:
  LayeredMesh(Mesh& mesh, const Problem& problem, Surveyor& surveyor, Decay decay,
              std::pair<CubeShapes, double> shapes);
  /// Of the mesh, which must be the base.
  void survey();
  /// Sets `reach_`, and returns the last stratum whose eigenvalues may be wanted.
  Stratum choose_stratum();
  void write(const CutMesh& cells);
  /// Leaves the mesh without layers.
  void replace_base(const CutMesh& finer);
  void halve_slender_cells();

  Mesh& mesh_;
  const Problem& problem_;
  Surveyor& surveyor_;
  Decay decay_;
  /// Of the roots' polynomials from the mesh's own cells, until it has joined the mesh's notes.
  double distance_;
  CutMesh base_;
  CutMesh graded_;
  Grading grading_;
  std::optional<SingularParts> parts_;
  std::vector<bool> singular_cells_;
  std::vector<CellSurvey> base_survey_;
  double exponent_ = 0;
  double reach_ = std::numeric_limits<double>::infinity();
};

}  // namespace steklov
