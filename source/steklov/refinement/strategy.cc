#include "steklov/refinement/strategy.h"

#include "steklov/discretization/cell_table.h"
#include "steklov/input/plugins.h"
#include "steklov/refinement/estimates/resolution.h"

namespace steklov {
namespace {

std::vector<bool> mark(const Marker& marker, const Assessment& assessment,
                       const std::vector<double>& indicators) {
  std::vector<bool> is_marked(indicators.size());
  for (const std::size_t cell : assessment.coarse_cells) {
    is_marked[cell] = true;
  }
  std::vector<double> descending = assessment.solution.space.table().team.gather(indicators);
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

void Refinement::declare(const Section& section) {
  section.add_choice("Strategy", strategy,
                     {{"none", Strategy::none},
                      {"global", Strategy::global},
                      {"adaptive", Strategy::adaptive},
                      {"hp", Strategy::hp}},
                     "`none` solves once. `global` splits every cell, for a convergence study. `adaptive` "
                     "splits the cells with the "
                     "largest errors. `hp` splits them or raises their degree. If it is not set, a "
                     "`Tolerance` makes it `hp`.");
  section.add_choice(
      "Steps", steps,
      {{"automatic", Steps::automatic}, {"predicted", Steps::predicted}, {"marked", Steps::marked}},
      "How `hp` goes from mesh to mesh. `predicted`: straight to the mesh that should meet the tolerance. "
      "`marked`: by one "
      "degree or level, in the cells that `Estimator`, `Marking` and `Choice of h or p` pick. `automatic` is "
      "`predicted` "
      "if there is a tolerance and none of those three is set, nor both `Strategy` and `Degree`.");
  section.add("Cycles", cycles, "The most solves. If it is not set, `global` makes 4.", 1, 1000);
  section.add("Tolerance", accuracy.absolute,
              "Above 0: stop when every eigenvalue's estimated error is below it. The error is absolute.", 0);
  section.add("Relative tolerance", accuracy.relative,
              "The same as a share of |λ|, or of the problem's `scale` for an eigenvalue that is 0. With a "
              "`Tolerance` too, each eigenvalue has the wider of the two.",
              0, 1);
  section.add("Estimate", wants_estimate,
              "Estimate the errors even where neither strategy nor tolerance needs it.");
  section.add("Maximum unknowns", max_unknowns,
              "Refinement stops short of a mesh with more. If it is not set, a tolerance with edge elements "
              "has 300000.",
              1);
  section.add("Maximum degree", max_degree,
              "`hp` splits a cell of this degree. If it is not set, predicted steps go up to 18. In 3D it is "
              "at most 8, or 6 for marked steps.",
              1, 20);
  declare_plugin_choice(section, "Estimator", estimator, "dual weighted",
                        "The cell indicators that steer refinement.");
  declare_plugin_choice(section, "Marking", marker, "Doerfler", "Which cells are refined.");
  declare_plugin_choice(section, "Choice of h or p", hp_choice, "Legendre decay",
                        "How `hp` refines a marked cell.");
}

Scrutiny Refinement::scrutiny() const {
  if (is_adaptive() || accuracy.is_wanted() || wants_estimate) {
    return Scrutiny::errors;
  }
  return strategy == Strategy::global ? Scrutiny::surroundings : Scrutiny::none;
}

double Refinement::search_precision(const rim::Settings& given) const {
  // Predicted steps take the last digits from Rayleigh quotients, and not from the eigensolver.
  const double finest = std::min(is_predicted() ? rim::Settings().precision : 1e-100, given.precision);
  return accuracy.is_wanted() ? std::clamp(accuracy.nominal() / given.unit, finest, given.precision)
                              : given.precision;
}

std::vector<Change> Refinement::plan(const Mesh& mesh, const Assessment& assessment,
                                     const std::vector<double>& indicators) const {
  std::vector<Change> changes(mesh.n_cells(), Change::split);
  if (!is_adaptive()) {
    return changes;
  }
  const std::vector<bool> is_marked = mark(*marker, assessment, indicators);
  std::vector<bool> is_smooth = strategy == Strategy::hp ? hp_choice->smooth_cells(mesh, assessment)
                                                         : std::vector<bool>(changes.size());
  for (const std::size_t cell : assessment.coarse_cells) {
    is_smooth.at(cell) = false;
  }
  for (const std::size_t cell : assessment.rough.cells) {
    is_smooth.at(cell) = false;
  }
  const unsigned highest = mesh.dimension() == 3 ? std::min(max_degree, 6U) : max_degree;
  for (std::size_t cell = 0; cell < changes.size(); ++cell) {
    if (is_marked[cell] && is_smooth.at(cell) && mesh.degree(cell) < highest) {
      changes[cell] = Change::raise_degree;
    } else if (!is_marked[cell] || !can_split(assessment.solution.space, cell)) {
      changes[cell] = Change::keep;
    }
  }
  return changes;
}

}  // namespace steklov
