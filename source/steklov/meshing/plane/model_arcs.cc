#include "steklov/meshing/plane/model_arcs.h"

#include <steklov/error.h>

#include <algorithm>

#include "steklov/mesh/elements/model_edge.h"

namespace steklov {

std::optional<std::vector<Arc>> model_arcs(const RawMesh& mesh) {
  // A third of a circle is still a graph over its chord.
  constexpr double most_turn = 2.2;
  std::vector<Arc> arcs;
  for (const RawMesh::ModelEdge& edge : mesh.model_edges) {
    // The path's parameter runs along the chord, so that segments of very different lengths join smoothly.
    const Arc chord({edge.start[0], edge.start[1]}, {edge.end[0], edge.end[1]});
    std::vector<double> stops;
    for (std::size_t i = 0; i < edge.samples.size(); i += edge_degree + 1) {
      stops.push_back(chord.fraction_of({edge.samples[i][0], edge.samples[i][1]}));
    }
    stops.front() = 0;
    stops.push_back(1);
    if (std::adjacent_find(stops.begin(), stops.end(), std::greater_equal<>()) != stops.end()) {
      return std::nullopt;
    }
    const auto path = std::make_shared<const Path>([stops, samples = edge.samples](double t) {
      const std::size_t segment = std::upper_bound(stops.begin() + 1, stops.end() - 1, t) - stops.begin() - 1;
      return interpolate_edge(&samples[segment * (edge_degree + 1)],
                              (t - stops[segment]) / (stops[segment + 1] - stops[segment]));
    });
    try {
      const std::vector<Arc> segments = arcs_along(path, 0, 1, most_turn);
      if (segments.size() != 1) {
        return std::nullopt;
      }
      arcs.push_back(segments[0].between(chord.start(), chord.end()));
    } catch (const InputError&) {  // a corner inside the edge
      return std::nullopt;
    }
  }
  return arcs;
}

}  // namespace steklov
