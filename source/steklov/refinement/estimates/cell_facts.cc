#include "steklov/refinement/estimates/cell_facts.h"

#include <algorithm>

namespace steklov {

CellFacts CellFacts::child(unsigned number) const {
  CellFacts half{shape, {}, roughness};
  half.shape.diameter /= 2;
  for (unsigned d = 0; d < shape.map.dimension(); ++d) {
    half.shape.faces[2 * d + 1 - (number >> d) % 2] = FaceKind::interior;
  }
  std::copy_if(singularities.begin(), singularities.end(), std::back_inserter(half.singularities),
               [&](const Singularity& singularity) { return singularity.touches(number); });
  return half;
}

}  // namespace steklov
