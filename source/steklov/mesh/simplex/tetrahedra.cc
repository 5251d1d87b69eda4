#include "steklov/mesh/simplex/tetrahedra.h"

#include <deal.II/grid/tria.h>
#include <steklov/error.h>

#include "steklov/base/real_product.h"
#include "steklov/mesh/cell_data.h"
#include "steklov/mesh/elements/elements.h"
#include "steklov/mesh/simplex/curved_cells.h"
#include "steklov/mesh/simplex/pulling.h"

namespace steklov {
namespace {

using Vertices = std::vector<unsigned>;

template <typename Object>
Vertices vertices_of(const Object& object) {
  Vertices vertices;
  for (const unsigned v : object->vertex_indices()) {
    vertices.push_back(object->vertex_index(v));
  }
  return vertices;
}

/// New tetrahedra in place of a mesh's cells.
struct Replacement {
  void add_cell(const Vertices& vertices, unsigned material, RealMatrix nodes) {
    set_vertices(cells.emplace_back(), vertices);
    cells.back().material_id = material;
    curved.nodes.push_back(std::move(nodes));
  }

  /// `cut` gives the triangles of a side, from its vertices in deal.II's order.
  void replace_cells_of(Mesh& mesh, const std::function<std::vector<Vertices>(const Vertices&)>& cut) {
    dealii::Triangulation<3>& triangulation = mesh.triangulation<3>();
    ByPointSet<unsigned> inner_ids;
    for (const InnerSide& side : std::exchange(mesh.inner_sides(), {})) {
      inner_ids[point_set(side.vertices)] = side.id;
    }
    ByPointSet<unsigned> boundary_ids;
    for (const auto& face : triangulation.active_face_iterators()) {
      const auto inner = inner_ids.empty() ? inner_ids.end() : inner_ids.find(point_set(vertices_of(face)));
      if (face->at_boundary()) {
        for (const Vertices& triangle : cut(vertices_of(face))) {
          boundary_ids[point_set(triangle)] = face->boundary_id();
        }
      } else if (inner != inner_ids.end()) {
        for (const Vertices& triangle : cut(vertices_of(face))) {
          mesh.inner_sides().push_back({triangle, inner->second});
        }
      }
    }
    triangulation.clear();
    triangulation.create_triangulation(points, cells, {});
    for (const auto& face : triangulation.active_face_iterators()) {
      if (face->at_boundary()) {
        face->set_boundary_id(boundary_ids.at(point_set(vertices_of(face))));
      }
    }
    mesh.curved_cells() = std::move(curved);
  }

  std::vector<dealii::Point<3>> points;
  std::vector<dealii::CellData<3>> cells{};
  CurvedCells curved{};
};

using Edge = std::pair<unsigned, unsigned>;

/// The edges that are to be cut in two.
class EdgeCuts {
 public:
  explicit EdgeCuts(const Mesh& mesh) : points_(mesh.triangulation<3>().get_vertices()) {}

  const std::vector<dealii::Point<3>>& points() const { return points_; }

  /// At this share of the way from a. False if it was cut already.
  bool cut(unsigned a, unsigned b, double share = 0.5) {
    const bool is_new =
        cuts_
            .emplace(std::minmax(a, b), Cut{static_cast<unsigned>(points_.size()), a < b ? share : 1 - share})
            .second;
    if (is_new) {
      points_.emplace_back(points_[a] + share * (points_[b] - points_[a]));
    }
    return is_new;
  }

  /// Halves the longest edge of each face that has a cut one. False if that changes nothing.
  bool close(const Vertices& cell) {
    bool has_changed = false;
    for (std::size_t left_out = 0; left_out < cell.size() && longest_edge(cell, true); ++left_out) {
      Vertices face = cell;
      face.erase(face.begin() + left_out);
      if (longest_edge(face, true)) {
        const auto [i, j] = *longest_edge(face, false);
        has_changed = cut(face[i], face[j]) || has_changed;
      }
    }
    return has_changed;
  }

  /// Calls take(vertices, weights) for each piece of a simplex. `weights` has its corners in the first
  /// parent.
  template <typename Take>
  void bisect(const Vertices& simplex, const Barycentric& weights, const Take& take) const {
    const auto edge = longest_edge(simplex, true);
    if (!edge) {
      take(simplex, weights);
      return;
    }
    const auto [i, j] = *edge;
    const Cut& at = cuts_.at(std::minmax(simplex[i], simplex[j]));
    const double share = simplex[i] < simplex[j] ? at.share : 1 - at.share;
    for (const unsigned moved : {i, j}) {  // a corner that moves to the cut keeps the orientation
      Vertices half = simplex;
      Barycentric of_half = weights;
      half[moved] = at.vertex;
      of_half.row(moved) = (1 - share) * weights.row(i) + share * weights.row(j);
      bisect(half, of_half, take);
    }
  }

 private:
  struct Cut {
    unsigned vertex;
    /// Of the way from the lower end.
    double share;
  };

  /// As two places in the simplex. The vertices' numbers break ties.
  std::optional<Edge> longest_edge(const Vertices& simplex, bool among_cut) const {
    std::optional<Edge> longest;
    std::pair<double, Edge> best{};
    for (unsigned j = 0; j < simplex.size(); ++j) {
      for (unsigned i = 0; i < j; ++i) {
        const Edge edge = std::minmax(simplex[i], simplex[j]);
        const std::pair rank{points_[edge.first].distance_square(points_[edge.second]), edge};
        if (rank > best && (!among_cut || cuts_.count(edge) > 0)) {
          best = rank;
          longest = {i, j};
        }
      }
    }
    return longest;
  }

  std::vector<dealii::Point<3>> points_;
  std::unordered_map<Edge, Cut, boost::hash<Edge>> cuts_;
};

/// The simplices of a quadrilateral or a hexahedron, as places among its vertices in deal.II's order.
std::vector<Vertices> pieces_of_cube(const Vertices& vertices) {
  const auto swap_rows = [](unsigned corner) { return corner % 4 >= 2 ? corner ^ 1U : corner; };
  std::vector<long> numbers(vertices.size());
  for (unsigned corner = 0; corner < numbers.size(); ++corner) {
    numbers[corner] = vertices[swap_rows(corner)];
  }
  std::vector<Vertices> pieces =
      pulled_simplices(ElementKind::straight(vertices.size() == 4 ? 2 : 3, vertices.size()), numbers);
  for (Vertices& piece : pieces) {
    std::transform(piece.begin(), piece.end(), piece.begin(), swap_rows);
  }
  return pieces;
}

Vertices picked(const Vertices& vertices, Vertices places) {
  std::transform(places.begin(), places.end(), places.begin(),
                 [&](unsigned place) { return vertices[place]; });
  return places;
}

void apply(const EdgeCuts& cuts, Mesh& mesh) {
  Replacement finer{cuts.points()};
  const CurvedCells& curved = mesh.curved_cells();
  const Simplex simplex{3, finer.curved.degree = curved.degree};
  std::map<std::vector<double>, RealMatrix> interpolations;
  for (const auto& cell : mesh.triangulation<3>().active_cell_iterators()) {
    const std::size_t index = cell->active_cell_index();
    cuts.bisect(vertices_of(cell), Barycentric::Identity(4, 4),
                [&](const Vertices& piece, const Barycentric& weights) {
                  RealMatrix nodes;
                  if (curved.is_curved(index)) {
                    constexpr std::size_t most_kept = 500;  // 100 MB at degree 8
                    if (interpolations.size() > most_kept) {
                      interpolations.clear();
                    }
                    const auto [known, is_new] =
                        interpolations.try_emplace({weights.data(), weights.data() + weights.size()});
                    if (is_new) {
                      known->second = simplex.lagrange(simplex.nodes() * weights);
                    }
                    // Offsets keep the digits of a small cell.
                    const Eigen::RowVector3d origin = curved.nodes[index].row(0);
                    nodes = real_product(known->second, curved.nodes[index].rowwise() - origin).rowwise() +
                            origin;
                  }
                  finer.add_cell(piece, cell->material_id(), std::move(nodes));
                });
  }
  finer.replace_cells_of(mesh, [&](const Vertices& face) {
    std::vector<Vertices> triangles;
    cuts.bisect(face, Barycentric::Identity(3, 3),
                [&](const Vertices& piece, const Barycentric& /*weights*/) { triangles.push_back(piece); });
    return triangles;
  });
}

}  // namespace

void bisect_tetrahedra(const std::vector<Change>& changes, Mesh& mesh) {
  EdgeCuts cuts(mesh);
  std::vector<Vertices> cells;
  for (const auto& cell : mesh.triangulation<3>().active_cell_iterators()) {
    const Vertices& vertices = cells.emplace_back(vertices_of(cell));
    for (unsigned j = 0; changes[cell->active_cell_index()] == Change::split && j < vertices.size(); ++j) {
      std::for_each_n(vertices.begin(), j, [&](unsigned other) { cuts.cut(other, vertices[j]); });
    }
  }
  for (bool has_changed = true; has_changed;) {
    has_changed = false;
    for (const Vertices& cell : cells) {
      has_changed = cuts.close(cell) || has_changed;
    }
  }
  apply(cuts, mesh);
}

void cut_edges(const std::vector<EdgeCut>& edges, Mesh& mesh) {
  EdgeCuts cuts(mesh);
  for (const auto& [from, to, share] : edges) {
    cuts.cut(from, to, share);
  }
  if (!edges.empty()) {
    apply(cuts, mesh);
  }
}

void cut_into_tetrahedra(const std::vector<CubeMap>& maps, unsigned degree, Mesh& mesh) {
  const dealii::Triangulation<3>& triangulation = mesh.triangulation<3>();
  if (triangulation.has_hanging_nodes()) {
    throw ParameterError("Discretization/Cells", "a mesh with hanging nodes cannot be cut into tetrahedra");
  }
  Replacement cut{triangulation.get_vertices()};
  const Simplex simplex{3, cut.curved.degree = degree};
  const Barycentric trial{{0, 0.2, 0.3, 0.5}};  // between the nodes, on the face that may be on the boundary
  const RealMatrix at_trial = simplex.lagrange(trial);
  double misses = 0;
  for (const auto& cell : triangulation.active_cell_iterators()) {
    const Vertices vertices = vertices_of(cell);
    const CubeMap& map = maps[cell->active_cell_index()];
    for (const Vertices& piece : pieces_of_cube(vertices)) {
      const RealMatrix corners =
          RealMatrix::NullaryExpr(4, 3, [&](Index i, Index d) { return (piece[i] >> d) % 2; });
      const auto image = [&](const Barycentric& points) {
        RealMatrix places = points * corners;
        for (auto place : places.rowwise()) {
          place = Eigen::RowVector3d(map({place[0], place[1], place[2]}).data());
        }
        return places;
      };
      const RealMatrix nodes = image(simplex.nodes());
      constexpr double rounding = 1e-14;
      const bool is_straight = nodes.isApprox(simplex.nodes() * nodes.topRows(4), rounding);
      cut.add_cell(picked(vertices, piece), cell->material_id(), is_straight ? RealMatrix() : nodes);
      misses += is_straight ? 0 : (at_trial * nodes - image(trial)).norm();
    }
  }
  mesh.notes().distance_from_model += misses / static_cast<double>(cut.cells.size());
  cut.replace_cells_of(mesh, [](const Vertices& face) {
    std::vector<Vertices> triangles = pieces_of_cube(face);
    std::transform(triangles.begin(), triangles.end(), triangles.begin(),
                   [&](const Vertices& piece) { return picked(face, piece); });
    return triangles;
  });
}

}  // namespace steklov
