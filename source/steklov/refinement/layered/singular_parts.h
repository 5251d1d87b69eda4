#pragma once

#include "steklov/mesh/cut/grading.h"
#include "steklov/refinement/estimates/local_errors.h"

// The error of the cells that touch a singular part of the base goes like (h/p²)^rate, where h is their
// width. At a singular edge, or a corner in the plane, with the exponent α the rate is 2α. At a corner of a
// solid it is taken as 2α + 1 for the least α of its edges.
namespace steklov {

/// The parts of a boundary, in the order of their lowest eigenvalues behind a skin.
enum class PartKind { corners, edges, faces };

class SingularParts {
 public:
  /// `cells` are those of the base.
  SingularParts(const std::vector<CellFacts>& cells, const CutMesh& base, bool has_unseen_singularities);

  /// All singular parts, with the layers that they need before any error is known. Behind a skin those reach
  /// down to the width of the eigenfunctions that a convex part holds, which a coarser mesh would not show at
  /// all. Parts beyond the `last` kind get none.
  Grading first_grading(const Grading::Skin& skin, unsigned dimension, PartKind last) const;
  /// The largest `Singularity::binding` among the corners or the edges.
  double sharpest(PartKind kind) const;

  /// For each cell of the base, whether it has more than two strong corners. Its error could not be shared
  /// out.
  std::vector<bool> has_many_strong_vertices(const CutMesh& base) const;

  /// For each tetrahedron of the base, whether it has a graded corner with edges of very different lengths.
  /// That shape does not suit the corner's eigenfunction, unless this fades within round layers.
  std::vector<bool> slender_at_corners(const CutMesh& base, const Grading& grading) const;

  /// For each tetrahedron of the base, whether it has a strong edge that is far longer than its distance from
  /// the next, as at the rim of a thin plate. The layers of one edge then leave the other's field unresolved.
  std::vector<bool> slender_at_rims(const CutMesh& base) const;

  /// For each cell of a graded mesh, whether it touches a strong part.
  std::vector<bool> touching(const CutMesh& mesh, const Grading& grading) const;

  struct Outlook {
    /// What the cells that touch the parts should leave of the error, at the given degree and the later one.
    double error_now = 0;
    double error_later = 0;
    /// The number of new cells.
    double cells = 0;
  };
  struct Aim {
    unsigned degree;
    unsigned later_degree;
    bool weak_too;
    double error;
    double most_cells;
  };
  /// Adds layers where they gain most, until the later error meets the aim. `energies` are those of the last
  /// step, by cell. Returns the outlook without the new layers, and with them.
  std::array<Outlook, 2> add_layers(const CutMesh& mesh, const std::vector<double>& energies, const Aim& aim,
                                    Grading& grading) const;

 private:
  struct Part {
    double exponent;
    /// What the part's rate has beyond 2α.
    double extra_rate = 0;
    /// The size of the largest cell at the part.
    double size = 0;
    /// The least width of a layer, as a share of `size`. Thinner cells would have no digits.
    double least_width = 1;
    /// The part's share of the cells that touch it.
    double cells = 0;
    /// How strongly the part binds an eigenfunction, as `Singularity::binding` defines it.
    double binding = 0;
  };

  /// Adds the vertices of a solid at which the boundary comes to a point without any singular edge, as a cone
  /// does.
  void add_tips(const std::vector<CellFacts>& cells);
  void add_corners(const CutMesh& base, bool has_unseen_singularities);
  /// The part's exponent. It is small on a skin, as long as the cells are wider than that.
  double exponent_of(const Vertices& part, const Grading& grading) const;
  bool is_layered_corner(const Vertices& carrier, const Grading& grading) const;
  /// The strong parts that a cell touches, or else the weak ones.
  std::set<Vertices> touched_by(const CutMesh::Cell& cell, const CutMesh& mesh, const Grading& grading,
                                bool weak_too) const;

  std::map<Vertices, Part> parts_;
  std::map<unsigned, std::vector<Vertices>> edges_at_;
};

}  // namespace steklov
