#include "steklov/mesh/cut/grading.h"

#include <utility>

#include "steklov/mesh/cut/cutter.h"

namespace steklov {
namespace {

Layers::Shares widths_of(long layers, const Grading& grading) {
  Layers::Shares shares;
  for (unsigned layer = 1; layer <= layers; ++layer) {
    shares.push_back(grading.width(layer));
  }
  return shares;
}

std::vector<Vertices> graded_parts(const Grading& grading, std::size_t size) {
  std::vector<Vertices> parts;
  for (const auto& [part, count] : grading.layers) {
    if (part.size() == size && count > 0) {
      parts.push_back(part);
    }
  }
  return parts;
}

unsigned layers_at(const Vertices& part, const Grading& grading) {
  const auto found = grading.layers.find(part);
  return found == grading.layers.end() ? 0 : found->second;
}

/// The other ends of the singular edges at each vertex.
std::map<unsigned, Vertices> neighbours_along(const std::vector<Vertices>& edges) {
  std::map<unsigned, Vertices> neighbours;
  for (const Vertices& edge : edges) {
    neighbours[edge[0]].push_back(edge[1]);
    neighbours[edge[1]].push_back(edge[0]);
  }
  return neighbours;
}

/// Gives all mesh edges along a singular edge, from one corner to the next, the largest number of layers.
void even_out(Grading& grading) {
  std::map<unsigned, std::vector<unsigned*>> counts_at;
  for (auto& [part, count] : grading.layers) {
    for (const unsigned end : part) {
      if (grading.layers.count({end}) == 0) {
        counts_at[end].push_back(&count);
      }
    }
  }
  for (bool has_changed = true; std::exchange(has_changed, false);) {
    for (const auto& [vertex, counts] : counts_at) {
      if (counts.size() == 2 && *counts[0] != *counts[1]) {
        *counts[0] = *counts[1] = std::max(*counts[0], *counts[1]);
        has_changed = true;
      }
    }
  }
}

/// The number of edge layers at a vertex that lies on a singular edge.
long edge_layers_at(unsigned vertex, const Grading& grading, const std::map<unsigned, Vertices>& neighbours,
                    const CutMesh& mesh) {
  const Vertices& carrier = mesh.carrier(vertex);
  long count = 0;
  if (carrier.size() == 1) {
    std::vector<Eigen::Vector3d> ways;
    for (const unsigned other : neighbours.at(vertex)) {
      ways.push_back((mesh.point(other) - mesh.point(vertex)).normalized());
      count = std::max<long>(count, layers_at({std::min(vertex, other), std::max(vertex, other)}, grading));
    }
    // There the edge layers would cut each other into very many cells, and the vertex layers have to do.
    const bool is_spared = grading.layers.count(carrier) > 0 && is_sharp_junction(ways);
    return is_spared ? 0 : count - layers_at(carrier, grading);
  }
  count = layers_at(carrier, grading);
  for (const unsigned end : carrier) {
    const double share = (mesh.point(vertex) - mesh.point(end)).norm() /
                         (mesh.point(carrier[0]) - mesh.point(carrier.back())).norm();
    for (unsigned layer = 2; layer <= layers_at({end}, grading) && share < 1.2 * grading.width(layer);
         ++layer) {
      --count;
    }
  }
  return count;
}

void add_vertex_and_edge_layers(Grading grading, CutMesh& mesh) {
  const Cutter& cutter = cutter_for(mesh);
  if (!cutter.takes_uneven_layers()) {
    even_out(grading);
  }
  cutter.insert({graded_parts(grading, 1),
                 [&](unsigned vertex, double /*shortest*/, double /*longest*/) {
                   return widths_of(layers_at({vertex}, grading), grading);
                 },
                 grading.is_gentle},
                mesh);
  const std::vector<Vertices> edges = graded_parts(grading, 2);
  const std::map<unsigned, Vertices> neighbours = neighbours_along(edges);
  cutter.insert({edges,
                 [&](unsigned vertex, double /*shortest*/, double /*longest*/) {
                   return widths_of(edge_layers_at(vertex, grading, neighbours, mesh), grading);
                 }},
                mesh);
  mesh.has_slender_cells = !edges.empty();
}

Layers skin_layers(const Grading::Skin& skin, bool may_be_uneven, const CutMesh& mesh) {
  const double ratio = skin.ratio;
  constexpr double innermost = 2.5;  // in widths of the skin
  const auto needed = [&skin, ratio](double thickness) {
    return 1 + std::max(0L, std::lround(
                                std::ceil(std::log(innermost * skin.width / thickness) / std::log(ratio))));
  };
  double thickest = 0;
  if (!may_be_uneven) {  // a trial shows the edges' lengths
    CutMesh trial = mesh;
    cutter_for(mesh).insert({skin.faces,
                             [&](unsigned /*vertex*/, double shortest, double longest) {
                               thickest =
                                   std::max(thickest, std::min(ratio, skin.depth / shortest) * longest);
                               return Layers::Shares();
                             }},
                            trial);
  }
  return {skin.faces, [=, &skin](unsigned /*vertex*/, double shortest, double longest) {
            const double first = std::min(ratio, skin.depth / shortest);
            Layers::Shares shares(needed(std::max(thickest, first * longest)));
            std::generate(shares.begin(), shares.end(),
                          [&, share = first / ratio]() mutable { return share *= ratio; });
            return shares;
          }};
}

}  // namespace

double Grading::width(unsigned layers) const {
  // With a degree of its own for each layer, 0.17 would be the best ratio for all (Gui and Babuška, Numer.
  // Math. 49, 1986). With one degree the outer layers hold most of the error, and must be the gentler ones.
  double share = 1;
  for (unsigned layer = 0; layer < layers; ++layer) {
    share *= std::max(0.1, 0.38 * std::pow(0.72, is_gentle ? 0 : layer));
  }
  return share;
}

bool is_sharp_junction(const std::vector<Eigen::Vector3d>& ways) {
  return ways.size() > 2 || (ways.size() == 2 && ways[0].dot(ways[1]) > -0.5);
}

CutMesh graded(CutMesh base, const Grading& grading) {
  const Cutter& cutter = cutter_for(base);
  add_vertex_and_edge_layers(grading, base);
  if (!grading.skin.faces.empty()) {
    cutter.insert(skin_layers(grading.skin, cutter.takes_uneven_layers(), base), base);
  }
  return base;
}

}  // namespace steklov
