#pragma once

#include "steklov/mesh/cut/cutter.h"
#include "steklov/refinement/estimates/cell_analysis.h"
#include "steklov/refinement/layered/singular_parts.h"

namespace steklov {

/// A base mesh, and its grading. Each change of either makes the layers anew, so they keep their shapes.
class LayeredMesh {
 public:
  /// Values of −Re λ: the largest that is likely to be wanted, and the largest that surely is.
  struct Decay {
    double likely;
    double sure;
  };

  /// The mesh is the first base, and is kept up to date.
  LayeredMesh(Mesh& mesh, const Problem& problem, CellAnalyzer& analyzer, Decay decay);

  const Grading& grading() const { return grading_; }
  const SingularParts& parts() const { return *parts_; }
  /// The least exponent of the mesh's singular edges and corners.
  double exponent() const { return exponent_; }
  /// The mesh's cells.
  const CutMesh& cells() const { return graded_; }
  /// For each of those cells, whether it touches a strong singularity.
  const std::vector<bool>& singular_cells() const { return singular_cells_; }
  std::size_t n_base_cells() const { return base_.cells.size(); }

  const std::vector<CellFacts>& base_facts() const { return base_facts_; }

  /// The −Re λ up to which the layers hold all eigenfunctions. It is finite if a solid's edges or faces have
  /// been left without layers, since their eigenvalues begin only there.
  double covered_decay() const { return covered_decay_; }
  /// Gives layers to the next kind of part: to the edges after the corners, and then to the faces.
  void extend_covered_decay();

  void regrade(const Grading& grading);
  using Halving = decltype(&Cutter::halve);
  /// The base mesh with these of its cells halved, for `rebase`. `Cutter::bisect` follows a small feature
  /// with fewer cells.
  CutMesh halved(const std::vector<bool>& is_chosen, Halving how = &Cutter::halve) const;
  /// Takes a finer base, whose singular parts inherit their layers.
  void rebase(const CutMesh& finer);

 private:
  LayeredMesh(Mesh& mesh, const Problem& problem, CellAnalyzer& analyzer, Decay decay,
              std::pair<TensorCellShapes, double> shapes);
  /// Finds the singular parts and the skin of the mesh, which must be the base, and chooses their first
  /// layers.
  void analyze();
  /// Sets `covered_decay_`, and returns the last kind of part whose eigenvalues may be wanted.
  PartKind choose_last_kind();
  void write(const CutMesh& cells);
  /// Leaves the mesh without layers.
  void replace_base(const CutMesh& finer);
  void halve_slender_cells();
  void halve_cells_at_rims();

  Mesh& mesh_;
  const Problem& problem_;
  CellAnalyzer& analyzer_;
  Decay decay_;
  /// The distance of the roots' polynomials from the mesh's own cells, until it has joined the mesh's notes.
  double distance_;
  CutMesh base_;
  CutMesh graded_;
  Grading grading_;
  std::optional<SingularParts> parts_;
  std::vector<bool> singular_cells_;
  std::vector<CellFacts> base_facts_;
  double exponent_ = 0;
  double covered_decay_ = std::numeric_limits<double>::infinity();
};

}  // namespace steklov
