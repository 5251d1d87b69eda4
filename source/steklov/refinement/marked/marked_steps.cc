#include "steklov/refinement/marked/marked_steps.h"

#include "steklov/discretization/cell_table.h"
#include "steklov/refinement/estimates/resolution.h"

namespace steklov {
namespace {

std::vector<bool> mark(const Marker& marker, const Assessment& assessment,
                       const std::vector<double>& indicators) {
  std::vector<bool> is_marked(indicators.size());
  for (const std::size_t cell : assessment.coarse_cells) {
    is_marked[cell] = true;
  }
  std::vector<double> descending = assessment.solution.space.table().communicator.gather(indicators);
  std::sort(descending.begin(), descending.end(), std::greater<>());
  // Cells that tie up to rounding go together, which keeps a symmetric mesh and its multiplicities.
  const double threshold = descending.front() > 0 ? 0.999 * marker.threshold(descending) : 0;
  if (threshold > 0 || assessment.is_resolved) {
    for (std::size_t cell = 0; cell < indicators.size(); ++cell) {
      is_marked[cell] = is_marked[cell] || indicators[cell] >= threshold;
    }
  }
  return is_marked;
}

bool can_split(const Space& space, std::size_t cell) {
  return possible_halvings(space.diameter(cell), space.table().nodes(cell).cwiseAbs().maxCoeff()) > 0;
}

}  // namespace

StopReason MarkedSteps::refine(const Assessment& assessment, const std::vector<double>& indicators) {
  const Space& space = assessment.solution.space;
  const std::vector<bool> is_marked = mark(*refinement_.marker, assessment, indicators);
  std::vector<bool> is_smooth = refinement_.strategy == Strategy::hp
                                    ? refinement_.hp_choice->smooth_cells(mesh_, assessment)
                                    : std::vector<bool>(is_marked.size());
  for (const auto* cells : {&assessment.coarse_cells, &assessment.rough.cells}) {
    for (const std::size_t cell : *cells) {
      is_smooth.at(cell) = false;
    }
  }
  // The estimate raises the degrees by two, and a solid takes 8 at most.
  const unsigned highest =
      mesh_.dimension() == 3 ? std::min(refinement_.max_degree, 8 - enrichment) : refinement_.max_degree;
  std::vector<Change> changes(is_marked.size(), Change::keep);
  for (std::size_t cell = 0; cell < changes.size(); ++cell) {
    if (is_marked[cell] && is_smooth.at(cell) && mesh_.degree(cell) < highest) {
      changes[cell] = Change::raise_degree;
    } else if (is_marked[cell] && can_split(space, cell)) {
      changes[cell] = Change::split;
    }
  }
  if (!space.table().communicator.any(changes != std::vector(changes.size(), Change::keep))) {
    return "the marked cells are too small to split";
  }
  mesh_.refine(changes);
  return std::nullopt;
}

}  // namespace steklov
