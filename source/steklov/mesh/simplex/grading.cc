#include "steklov/mesh/simplex/grading.h"

#include <deal.II/grid/tria.h>

#include "steklov/mesh/simplex/tetrahedra.h"

namespace steklov {
namespace {

using Edge = std::pair<unsigned, unsigned>;
using Direction = dealii::Tensor<1, 3>;
/// The unit vectors along the ridges that leave each singular vertex.
using RidgeDirections = std::map<unsigned, std::vector<Direction>>;

RidgeDirections directions_of(const std::set<Edge>& ridges, const std::vector<dealii::Point<3>>& points) {
  RidgeDirections directions;
  for (const auto& [a, b] : ridges) {
    directions[a].push_back((points[b] - points[a]) / points[a].distance(points[b]));
    directions[b].push_back(-directions[a].back());
  }
  return directions;
}

/// Ridges end or meet there, or turn by more than 60°.
bool is_corner(const std::vector<Direction>& directions) {
  return directions.size() != 2 || directions[0] * directions[1] > -0.5;
}

/// An edge that spans a wide angle around a ridge passes close to it, and no layer would resolve its cells.
/// Returns the share of the way at which the angle is halved, if it is above 100°.
std::optional<double> wide_angle_cut(const Direction& along, Direction first, Direction second) {
  first -= (first * along) * along;
  second -= (second * along) * along;
  const double share = first.norm() / (first.norm() + second.norm());
  constexpr double cosine = -0.17;
  constexpr double near_end = 0.1;  // then that end is itself the nearest point
  const bool is_wide = first * second < cosine * first.norm() * second.norm();
  return is_wide && std::abs(share - 0.5) < 0.5 - near_end ? std::optional(share) : std::nullopt;
}

std::vector<EdgeCut> wide_edges(const Grading& grading, const RidgeDirections& directions,
                                const dealii::Triangulation<3>& mesh) {
  std::set<Edge> taken = grading.ridges;
  std::vector<EdgeCut> cuts;
  for (const auto& cell : mesh.active_cell_iterators()) {
    for (unsigned v = 0; v < 4; ++v) {
      for (unsigned i = 0; i < 3 && grading.layers.count(cell->vertex_index(v)) > 0; ++i) {
        const unsigned c = (v + 1 + i) % 4;
        const unsigned d = (v + 1 + (i + 1) % 3) % 4;
        for (const Direction& along : directions.at(cell->vertex_index(v))) {
          const auto share =
              wide_angle_cut(along, cell->vertex(c) - cell->vertex(v), cell->vertex(d) - cell->vertex(v));
          if (share && taken.insert(std::minmax({cell->vertex_index(c), cell->vertex_index(d)})).second) {
            cuts.push_back({cell->vertex_index(c), cell->vertex_index(d), *share});
          }
        }
      }
    }
  }
  return cuts;
}

/// The cuts of one layer, which it takes off the grading. A vertex made on a ridge joins that.
std::vector<EdgeCut> next_layer(const RidgeDirections& directions, const dealii::Triangulation<3>& mesh,
                                Grading& grading) {
  std::set<Edge> edges;
  for (const auto& cell : mesh.active_cell_iterators()) {
    for (const unsigned line : cell->line_indices()) {
      edges.insert(std::minmax({cell->line(line)->vertex_index(0), cell->line(line)->vertex_index(1)}));
    }
  }
  std::vector<EdgeCut> cuts;
  for (const Edge& edge : edges) {
    const bool is_ridge = grading.ridges.count(edge) > 0;
    const auto attracts = [&](unsigned end) {
      return grading.layers.count(end) > 0 &&
             (!is_ridge || (directions.count(end) > 0 && is_corner(directions.at(end))));
    };
    const auto [from, to] = attracts(edge.first) ? edge : Edge(edge.second, edge.first);
    if (attracts(from)) {
      if (const auto vertex = static_cast<unsigned>(mesh.n_vertices() + cuts.size()); is_ridge) {
        grading.ridges.insert({{from, vertex}, {to, vertex}});
        grading.layers[vertex] = grading.layers[from];
      }
      cuts.push_back({from, to, attracts(to) ? 0.5 : Grading::ratio});
    }
  }
  for (auto entry = grading.layers.begin(); entry != grading.layers.end();) {
    entry = --entry->second == 0 ? grading.layers.erase(entry) : std::next(entry);
  }
  return cuts;
}

}  // namespace

void grade_tetrahedra(Grading grading, Mesh& mesh) {
  const RidgeDirections directions = directions_of(grading.ridges, mesh.triangulation<3>().get_vertices());
  cut_edges(wide_edges(grading, directions, mesh.triangulation<3>()), mesh);
  while (!grading.layers.empty()) {
    cut_edges(next_layer(directions, mesh.triangulation<3>(), grading), mesh);
  }
}

}  // namespace steklov
