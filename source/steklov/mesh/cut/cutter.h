#pragma once

#include "steklov/mesh/cut/cut_mesh.h"

namespace steklov {

/// Layers around some vertices, edges or faces of the base. Each edge that leads away from them is cut.
struct Layers {
  /// Where the edges from one vertex are cut, as descending shares of their lengths. It is told the length of
  /// the shortest and of the longest of those.
  using Shares = std::vector<double>;
  using Spacing = std::function<Shares(unsigned vertex, double shortest, double longest)>;

  /// The parts that attract the layers, each by its ascending vertices. All have the same number of vertices.
  std::vector<Vertices> parts;
  Spacing spacing;
  /// If the cutter can, the shares are of the shortest edge, so that all edges are cut at the same distances.
  bool is_round = false;
};

/// The ways to cut one kind of cell. None leaves a hanging node.
class Cutter {
 public:
  virtual ~Cutter() = default;

  /// Halves the edges of the chosen cells, and those of others that must follow. If it can, it spares the
  /// edges that lead away from the `faces`, and those that are much shorter than the rest.
  virtual void halve(const std::vector<bool>& is_chosen, const std::vector<Vertices>& faces,
                     CutMesh& mesh) const = 0;
  /// The least cut that makes the chosen cells smaller.
  virtual void bisect(const std::vector<bool>& is_chosen, const std::vector<Vertices>& faces,
                      CutMesh& mesh) const {
    halve(is_chosen, faces, mesh);
  }
  virtual void insert(const Layers& layers, CutMesh& mesh) const = 0;
  /// The number of layers may change along an edge or a face at no cost.
  virtual bool takes_uneven_layers() const = 0;
};

const Cutter& tensor_cell_cutter();
const Cutter& tetrahedron_cutter();

inline const Cutter& cutter_for(const CutMesh& mesh) {
  return mesh.has_tetrahedra() ? tetrahedron_cutter() : tensor_cell_cutter();
}

}  // namespace steklov
