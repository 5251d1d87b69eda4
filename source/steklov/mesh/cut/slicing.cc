#include "steklov/mesh/cut/slicing.h"

#include <Eigen/LU>
#include <utility>

#include "steklov/base/sorted.h"
#include "steklov/mesh/simplex/pulling.h"

namespace steklov {
namespace {

class Slicer {
 public:
  Slicer(std::map<unsigned, Layers::Shares> shares, std::map<unsigned, double> radii, CutMesh& mesh)
      : shares_(std::move(shares)), radii_(std::move(radii)), mesh_(mesh) {}

  void apply() {
    for (Cell& cell : std::exchange(mesh_.cells, {})) {
      std::array<std::vector<unsigned>, 2> near_and_far;
      std::size_t layers = 0;
      for (unsigned v = 0; v < 4; ++v) {
        const auto own = shares_.find(cell.vertices[v]);
        near_and_far[own == shares_.end() ? 1 : 0].push_back(v);
        layers = std::max(layers, own == shares_.end() ? 0 : own->second.size());
      }
      if (layers == 0 || near_and_far[1].empty()) {
        mesh_.cells.push_back(std::move(cell));
      } else {
        slice(cell, near_and_far[0], near_and_far[1], layers);
      }
    }
  }

 private:
  using Cell = CutMesh::Cell;

  struct Corner {
    long vertex;
    Eigen::RowVector4d weights;
  };

  /// A corner of a slice, on the edge between two of a cell's corners. Level 0 is its far end.
  Corner corner_at(const Cell& cell, VertexPair edge, std::size_t level, bool is_innermost) {
    const auto [near, far] = edge;
    const Layers::Shares& shares = shares_.at(cell.vertices[near]);
    if (is_innermost || shares.empty() || level == 0) {
      const unsigned end = is_innermost || shares.empty() ? near : far;
      return {cell.vertices[end], Eigen::RowVector4d::Unit(end)};
    }
    const auto radius = radii_.find(cell.vertices[near]);
    const double scale =
        radius == radii_.end()
            ? 1
            : radius->second / (mesh_.point(cell.vertices[far]) - mesh_.point(cell.vertices[near])).norm();
    const auto [first, is_new] =
        first_on_.try_emplace({cell.vertices[near], cell.vertices[far]}, mesh_.n_vertices());
    for (std::size_t i = 0; is_new && i < shares.size(); ++i) {
      mesh_.add_vertex(cell, between(near, far, scale * shares[i]));
    }
    const std::size_t last = std::min(level, shares.size()) - 1;
    return {static_cast<long>(first->second + last), between(near, far, scale * shares[last])};
  }

  void slice(const Cell& cell, const std::vector<unsigned>& near, const std::vector<unsigned>& far,
             std::size_t layers) {
    // These edges lie around a cross-section. A slice is taken as a hexahedron, some of whose corners may be
    // one.
    const std::array<VertexPair, 4> edges =
        near.size() == 2 ? std::array<VertexPair, 4>{{{near[0], far[0]},
                                                      {near[0], far[1]},
                                                      {near[1], far[1]},
                                                      {near[1], far[0]}}}
                         : std::array<VertexPair, 4>{{{near[0], far[0]},
                                                      {near[1 % near.size()], far[1 % far.size()]},
                                                      {near.back(), far.back()},
                                                      {near.back(), far.back()}}};
    for (std::size_t level = 0; level <= layers; ++level) {
      std::vector<Corner> corners;
      std::vector<long> numbers;
      for (unsigned i = 0; i < 8; ++i) {
        numbers.push_back(
            corners.emplace_back(corner_at(cell, edges[i % 4], level + i / 4, level + i / 4 > layers))
                .vertex);
      }
      for (const Vertices& places : pulled_simplices(ElementKind::straight(3, 8), numbers)) {
        Cell subcell = cell;
        Eigen::Matrix4d weights;
        for (unsigned v = 0; v < 4; ++v) {
          subcell.vertices[v] = numbers[places[v]];
          weights.row(v) = corners[places[v]].weights;
        }
        if (Eigen::Matrix3d(weights.bottomRightCorner<3, 3>().rowwise() - weights.topRightCorner<1, 3>())
                .determinant() < 0) {
          std::swap(subcell.vertices[0], subcell.vertices[1]);
          weights.row(0).swap(weights.row(1));
        }
        subcell.corners = weights * cell.corners;
        if (sorted_set(subcell.vertices).size() == 4) {
          mesh_.cells.push_back(std::move(subcell));
        }
      }
    }
  }

  std::map<unsigned, Layers::Shares> shares_;
  std::map<unsigned, double> radii_;
  CutMesh& mesh_;
  /// The first of the new vertices on each edge.
  ByEdge<std::size_t> first_on_;
};

}  // namespace

void slice_tetrahedra(std::map<unsigned, Layers::Shares> shares, std::map<unsigned, double> radii,
                      CutMesh& mesh) {
  Slicer(std::move(shares), std::move(radii), mesh).apply();
}

}  // namespace steklov
