// A tetrahedron is bisected at its cut edges, the longest first, so neighbours cut their common face alike
// (Plaza and Carey, Appl. Numer. Math. 32, 2000). Layers slice it parallel to its part that attracts them,
// and to the opposite part. The slices are prisms or hexahedra, which are then cut into tetrahedra. Those at
// an edge stay long along it, and keep their largest angles away from 180°.
#include <Eigen/Geometry>
#include <set>
#include <utility>

#include "steklov/mesh/cut/cutter.h"
#include "steklov/mesh/cut/slicing.h"

namespace steklov {
namespace {

using Cell = CutMesh::Cell;

template <typename Body>
void for_each_edge(const CutMesh& mesh, const Body& body) {
  for (const Cell& cell : mesh.cells) {
    for (unsigned j = 0; j < 4; ++j) {
      for (unsigned i = 0; i < j; ++i) {
        body(cell, i, j);
      }
    }
  }
}

/// The edges that are to be cut in two.
class EdgeCuts {
 public:
  explicit EdgeCuts(CutMesh& mesh) : mesh_(mesh) {}

  /// Cuts an edge at this share of the way from corner i to corner j. False if it was cut already.
  bool cut(const Cell& cell, unsigned i, unsigned j, double share = 0.5) {
    const auto [entry, is_new] = cuts_.try_emplace(std::minmax(cell.vertices[i], cell.vertices[j]));
    if (is_new) {
      entry->second = {mesh_.add_vertex(cell, between(i, j, share)),
                       cell.vertices[i] < cell.vertices[j] ? share : 1 - share};
    }
    return is_new;
  }

  /// Halves all edges but those that are shorter than the halves of the longest. False if they were cut
  /// already.
  bool cut_long_edges(const Cell& cell) {
    const double longest = length(cell, *longest_edge(cell, false));
    bool has_changed = false;
    for (unsigned j = 0; j < 4; ++j) {
      for (unsigned i = 0; i < j; ++i) {
        has_changed = (length(cell, {i, j}) > short_share * longest && cut(cell, i, j)) || has_changed;
      }
    }
    return has_changed;
  }

  void cut_longest_edge(const Cell& cell) {
    const auto [i, j] = *longest_edge(cell, false);
    cut(cell, i, j);
  }

  /// Halves the longest edge of each face that has a cut one, which keeps the subcells in shape. A slender
  /// cell is cut right across, since only then can a field that is constant over its width bend at the cut.
  void close() {
    for (bool has_changed = true; std::exchange(has_changed, false);) {
      for (const Cell& cell : mesh_.cells) {
        if (longest_edge(cell, true) && is_slender(cell)) {
          has_changed = cut_long_edges(cell) || has_changed;
        }
        for (unsigned left_out = 0; left_out < 4 && longest_edge(cell, true); ++left_out) {
          if (longest_edge(cell, true, left_out)) {
            const auto [i, j] = *longest_edge(cell, false, left_out);
            has_changed = cut(cell, i, j) || has_changed;
          }
        }
      }
    }
  }

  void apply() {
    for (Cell& cell : std::exchange(mesh_.cells, {})) {
      bisect(std::move(cell));
    }
  }

 private:
  struct Cut {
    unsigned vertex;
    /// The share of the way from the edge's lower end.
    double share;
  };

  static constexpr double short_share = 0.45;

  double length(const Cell& cell, VertexPair corners) const {
    return (mesh_.point(cell.vertices[corners.first]) - mesh_.point(cell.vertices[corners.second])).norm();
  }

  /// Whether all its faces are several times longer than they are wide.
  bool is_slender(const Cell& cell) const {
    constexpr double ratio = 4;
    const auto [i, j] = *longest_edge(cell, false);
    const Eigen::Vector3d start = mesh_.point(cell.vertices[i]);
    const Eigen::Vector3d axis = mesh_.point(cell.vertices[j]) - start;
    return std::all_of(cell.vertices.begin(), cell.vertices.end(), [&](unsigned vertex) {
      return ratio * axis.cross(mesh_.point(vertex) - start).norm() < axis.squaredNorm();
    });
  }

  void bisect(Cell cell) {
    const auto edge = longest_edge(cell, true);
    if (!edge) {
      mesh_.cells.push_back(std::move(cell));
      return;
    }
    const auto [i, j] = *edge;
    const Cut& at = cuts_.at(std::minmax(cell.vertices[i], cell.vertices[j]));
    for (const unsigned moved : {i, j}) {  // a corner that moves to the cut keeps the orientation
      Cell half = cell;
      half.vertices[moved] = at.vertex;
      half.corners.row(moved) =
          between(i, j, cell.vertices[i] < cell.vertices[j] ? at.share : 1 - at.share) * cell.corners;
      bisect(std::move(half));
    }
  }

  /// The longest edge, as two of the cell's corners. The vertices' numbers break ties.
  std::optional<VertexPair> longest_edge(const Cell& cell, bool among_cut, unsigned left_out = 4) const {
    std::optional<VertexPair> longest;
    std::pair<double, VertexPair> best{};
    for (unsigned j = 0; j < 4; ++j) {
      for (unsigned i = 0; i < j; ++i) {
        const VertexPair edge = std::minmax(cell.vertices[i], cell.vertices[j]);
        const std::pair rank{(mesh_.point(edge.first) - mesh_.point(edge.second)).squaredNorm(), edge};
        if (i != left_out && j != left_out && rank > best && (!among_cut || cuts_.count(edge) > 0)) {
          best = rank;
          longest = {i, j};
        }
      }
    }
    return longest;
  }

  CutMesh& mesh_;
  ByEdge<Cut> cuts_;
};

/// All that lies in some parts of the base.
class Closure {
 public:
  Closure(const std::vector<Vertices>& parts, const CutMesh& mesh) : mesh_(mesh) {
    for (const Vertices& part : parts) {
      for (unsigned subset = 1; subset < 1U << part.size(); ++subset) {
        Vertices some;
        for (unsigned i = 0; i < part.size(); ++i) {
          if ((subset >> i) % 2 == 1) {
            some.push_back(part[i]);
          }
        }
        carriers_.insert(std::move(some));
      }
    }
  }

  bool has(unsigned vertex) const { return carriers_.count(mesh_.carrier(vertex)) > 0; }
  bool has_edge(unsigned a, unsigned b) const { return carriers_.count(mesh_.carrier({a, b})) > 0; }

 private:
  const CutMesh& mesh_;
  std::set<Vertices> carriers_;
};

/// An edge that spans a wide angle around a singular edge passes close to it, and no layer would resolve its
/// cells. Returns the share of the way at which the angle is halved, if it is above 100°.
std::optional<double> wide_angle_cut(const Eigen::Vector3d& along, Eigen::Vector3d first,
                                     Eigen::Vector3d second) {
  first -= first.dot(along) * along;
  second -= second.dot(along) * along;
  const double share = first.norm() / (first.norm() + second.norm());
  constexpr double cosine = -0.17;
  constexpr double near_end = 0.1;  // then that end is itself the nearest point
  const bool is_wide = first.dot(second) < cosine * first.norm() * second.norm();
  return is_wide && std::abs(share - 0.5) < 0.5 - near_end ? std::optional(share) : std::nullopt;
}

void cut_wide_edges(const Closure& singularities, CutMesh& mesh) {
  std::map<unsigned, std::set<unsigned>> neighbours;
  for_each_edge(mesh, [&](const Cell& cell, unsigned i, unsigned j) {
    if (singularities.has(cell.vertices[i]) && singularities.has_edge(cell.vertices[i], cell.vertices[j])) {
      neighbours[cell.vertices[i]].insert(cell.vertices[j]);
      neighbours[cell.vertices[j]].insert(cell.vertices[i]);
    }
  });
  EdgeCuts cuts(mesh);
  for_each_edge(mesh, [&](const Cell& cell, unsigned i, unsigned j) {
    for (const unsigned apex : cell.vertices) {
      if (neighbours.count(apex) == 0 ||
          neighbours.count(cell.vertices[i]) + neighbours.count(cell.vertices[j]) > 0) {
        continue;
      }
      const auto way_to = [&](unsigned vertex) -> Eigen::Vector3d {
        return mesh.point(vertex) - mesh.point(apex);
      };
      for (const unsigned other : neighbours[apex]) {
        if (const auto share = wide_angle_cut(way_to(other).normalized(), way_to(cell.vertices[i]),
                                              way_to(cell.vertices[j]))) {
          cuts.cut(cell, i, j, *share);
        }
      }
    }
  });
  cuts.apply();
}

template <typename Cut>
void cut_chosen(const std::vector<bool>& is_chosen, Cut cut, CutMesh& mesh) {
  EdgeCuts cuts(mesh);
  for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell) {
    if (is_chosen[cell]) {
      (cuts.*cut)(mesh.cells[cell]);
    }
  }
  cuts.close();
  cuts.apply();
}

class TetrahedronCutter : public Cutter {
 public:
  void halve(const std::vector<bool>& is_chosen, const std::vector<Vertices>& /*faces*/,
             CutMesh& mesh) const override {
    cut_chosen(is_chosen, &EdgeCuts::cut_long_edges, mesh);
  }

  void bisect(const std::vector<bool>& is_chosen, const std::vector<Vertices>& /*faces*/,
              CutMesh& mesh) const override {
    cut_chosen(is_chosen, &EdgeCuts::cut_longest_edge, mesh);
  }

  void insert(const Layers& layers, CutMesh& mesh) const override {
    if (layers.parts.empty()) {
      return;
    }
    const Closure closure(layers.parts, mesh);
    EdgeCuts chords(mesh);
    for_each_edge(mesh, [&](const Cell& cell, unsigned i, unsigned j) {
      if (closure.has(cell.vertices[i]) && closure.has(cell.vertices[j]) &&
          !closure.has_edge(cell.vertices[i], cell.vertices[j])) {
        chords.cut(cell, i, j);
      }
    });
    chords.apply();
    if (layers.parts[0].size() == 2) {
      cut_wide_edges(closure, mesh);
    }

    std::map<unsigned, std::pair<double, double>> lengths;
    for_each_edge(mesh, [&](const Cell& cell, unsigned i, unsigned j) {
      for (const auto& [from, to] :
           {VertexPair(cell.vertices[i], cell.vertices[j]), VertexPair(cell.vertices[j], cell.vertices[i])}) {
        if (closure.has(from)) {
          const double length = (mesh.point(from) - mesh.point(to)).norm();
          auto& [shortest, longest] = lengths.try_emplace(from, length, length).first->second;
          if (!closure.has(to)) {
            shortest = std::min(shortest, length);
            longest = std::max(longest, length);
          }
        }
      }
    });
    std::map<unsigned, Layers::Shares> shares;
    std::map<unsigned, double> radii;
    for (const auto& [vertex, own] : lengths) {
      shares[vertex] = layers.spacing(vertex, own.first, own.second);
      if (layers.is_round) {
        radii[vertex] = own.first;
      }
    }
    slice_tetrahedra(std::move(shares), std::move(radii), mesh);
  }

  bool takes_uneven_layers() const override { return true; }
};

}  // namespace

const Cutter& tetrahedron_cutter() {
  static const TetrahedronCutter cutter;
  return cutter;
}

}  // namespace steklov
