#include "steklov/refinement/strategy.h"

#include "steklov/input/plugins.h"

namespace steklov {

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

double Refinement::search_precision(const rim::Settings& given) const {
  // Predicted steps take the last digits from Rayleigh quotients, and not from the eigensolver.
  const double finest = std::min(is_predicted() ? rim::Settings().precision : 1e-100, given.precision);
  return accuracy.is_wanted() ? std::clamp(accuracy.nominal() / given.unit, finest, given.precision)
                              : given.precision;
}

}  // namespace steklov
