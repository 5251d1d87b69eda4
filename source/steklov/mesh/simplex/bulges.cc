#include "steklov/mesh/simplex/bulges.h"

#include "steklov/base/factorizations.h"
#include "steklov/base/memoized.h"
#include "steklov/base/real_product.h"

namespace steklov {

const RealMatrix& blending(const Simplex& simplex, const std::vector<unsigned>& part) {
  return memoized(std::tuple(simplex.dimension, simplex.degree, part), [&] {
    const auto count = static_cast<unsigned>(part.size());
    const auto bubbles = [&](const RealMatrix& weights) -> RealMatrix {
      // The other corners' weights are shared out evenly, so the order of the part's corners does not matter.
      const Barycentric on_part = weights.colwise() + (1 - weights.rowwise().sum().array()).matrix() / count;
      return weights.rowwise().prod().asDiagonal() *
             Simplex{count - 1, simplex.degree - count}.dubiner(on_part);
    };
    return real_product(bubbles(simplex.nodes()(Eigen::all, part)),
                        inverse_of(bubbles(Simplex{count - 1, simplex.degree}.inner_nodes())));
  });
}

std::vector<std::vector<unsigned>> Bulges::parts_of(const Corners& corners) {
  std::vector<unsigned> order(corners.size());
  for (unsigned i = 0; i < order.size(); ++i) {
    order[std::count_if(corners.begin(), corners.end(), [&](long other) { return other < corners[i]; })] = i;
  }
  std::vector<std::vector<unsigned>> edges;
  std::vector<std::vector<unsigned>> faces;
  for (auto a = order.begin(); a != order.end(); ++a) {
    for (auto b = a + 1; b != order.end(); ++b) {
      edges.push_back({*a, *b});
      for (auto c = b + 1; c != order.end(); ++c) {
        faces.push_back({*a, *b, *c});
      }
    }
  }
  edges.insert(edges.end(), faces.begin(), faces.end());
  return edges;
}

Bulges::Corners Bulges::at_places(const Corners& corners, const std::vector<unsigned>& places) {
  Corners chosen(places.size());
  std::transform(places.begin(), places.end(), chosen.begin(),
                 [&](unsigned place) { return corners[place]; });
  return chosen;
}

void Bulges::bend(const Corners& part, const RealMatrix& places,
                  const std::function<RealMatrix(const RealMatrix&)>& project) {
  parts.erase(part);
  RealMatrix nodes =
      Simplex{static_cast<unsigned>(part.size() - 1), degree}.inner_nodes().lazyProduct(places);
  if (const RealMatrix of_edges = displacement(part); of_edges.size() > 0) {
    nodes += of_edges.bottomRows(nodes.rows());
  }
  constexpr double rounding = 1e-14;
  if (const RealMatrix bulge = project(nodes) - nodes; bulge.norm() > rounding * places.norm()) {
    parts[part].assign(bulge.data(), bulge.data() + bulge.size());
  }
}

RealMatrix Bulges::displacement(const Corners& corners) const {
  RealMatrix sum;
  if (parts.empty()) {
    return sum;
  }
  for (const std::vector<unsigned>& part : parts_of(corners)) {
    if (const auto found = parts.find(at_places(corners, part)); found != parts.end()) {
      const Simplex simplex{static_cast<unsigned>(corners.size() - 1), degree};
      const RealMatrix& weights = blending(simplex, part);
      if (sum.size() == 0) {
        sum.setZero(weights.rows(), 3);
      }
      sum += weights.lazyProduct(RealMatrix::Map(found->second.data(), weights.cols(), 3));
    }
  }
  return sum;
}

}  // namespace steklov
