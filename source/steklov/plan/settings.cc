#include "steklov/plan/settings.h"

#include "steklov/base/text.h"
#include "steklov/input/parameter_store.h"
#include "steklov/input/plugins.h"
#include "steklov/plan/domain_kind.h"

namespace steklov {
namespace {

/// A whole number, or `automatic`.
void declare_count(const Section& section, const std::string& key, std::optional<unsigned>& value,
                   unsigned least, unsigned most, const std::string& documentation) {
  section.add_custom(key, "automatic", documentation, [&value, least, most](const std::string& word) {
    value = lower_case(word) == "automatic" ? std::nullopt : std::optional(parse_count(word, least, most));
  });
}

}  // namespace

void require_plain_domain(const Settings& settings) {
  if (!settings.domain_kinds.empty()) {
    throw ParameterError(settings.domain_kinds[0]->key(),
                         "scattering data are those of a plane domain as it is");
  }
}

void Settings::declare_discretization(const Section& section) {
  declare_count(
      section, "Degree", degree, 1, 20,
      "The degree of the elements and of curved cells: up to 20, or 8 in 3D. Without a tolerance it makes "
      "the run an experiment, and with one it is the least degree. In an experiment `automatic` is 4 on a "
      "plain built-in domain, or 1 on its triangles, and otherwise suits the size of the mesh.");
  declare_count(section, "Global refinements", global_refinements, 0, std::numeric_limits<int>::max(),
                "How often every cell is split before the first solve. Without a tolerance it makes the run "
                "an experiment. `automatic` is 0 with predicted steps. Otherwise it is 2 on a plain built-in "
                "domain, and suits the size and the degree of any other mesh.");
  section.add_choice(
      "Cells", cells,
      {{"automatic", Cells::automatic},
       {"quadrilaterals", Cells::tensor_product},
       {"triangles", Cells::simplices},
       {"simplices", Cells::simplices}},
      "`quadrilaterals` means hexahedra in 3D, and `simplices` triangles or tetrahedra. A mesh's cells are "
      "converted where needed. With `automatic` a solid keeps its cells, and so does an experiment on a file "
      "of triangles, unless marked `hp` steps or `Full residual` need others. Any other plane domain gets "
      "quadrilaterals.");
}

void Settings::declare_refinement(const Section& section) {
  section.add_choice<std::optional<Strategy>>(
      "Strategy", strategy,
      {{"automatic", std::nullopt},
       {"none", Strategy::none},
       {"global", Strategy::global},
       {"adaptive", Strategy::adaptive},
       {"hp", Strategy::hp}},
      "`none` solves once. `global` splits every cell, for a convergence study. `adaptive` splits the cells "
      "with the largest errors. `hp` splits them or raises their degree. Without a tolerance each of these "
      "makes the run an experiment. `automatic` is `none` in an experiment, and otherwise `hp`.");
  section.add_choice(
      "Steps", steps,
      {{"automatic", Steps::automatic}, {"predicted", Steps::predicted}, {"marked", Steps::marked}},
      "How `hp` goes from mesh to mesh. `predicted`: straight to the mesh that should meet the tolerance. "
      "`marked`: by one degree or level, in the cells that `Estimator`, `Marking` and `Choice of h or p` "
      "pick. `automatic` is `marked` in an experiment, or if one of those three differs from its default, "
      "and otherwise `predicted`.");
  declare_count(section, "Cycles", cycles, 1, 1000, "The most solves. `automatic` is 40, or 4 for `global`.");
  section.add(
      "Tolerance", accuracy.absolute,
      "Above 0: stop when every eigenvalue's estimated error is below it. The error is absolute. A run that "
      "has neither tolerance and is no experiment aims at six digits in the plane, and three in a solid.",
      0);
  section.add(
      "Relative tolerance", accuracy.relative,
      "The tolerance as a share of |λ|, or of the problem's `scale` for an eigenvalue that is 0. With a "
      "`Tolerance` too, each eigenvalue has the wider of the two.",
      0, 1);
  section.add("Estimate", wants_estimate,
              "Estimate the errors in an experiment whose strategy does not need that.");
  section.add_choice("Reference", wants_reference, {{"automatic", true}, {"none", false}},
                     "What the errors of an experiment with cycles are measured against. `automatic` is a "
                     "closed form, or else a run to a tolerance well below the last error.");
  declare_count(
      section, "Maximum unknowns", max_unknowns, 1, std::numeric_limits<unsigned>::max(),
      "Refinement stops short of a mesh with more. `automatic` is 2000000, or 4000000 for a solid's "
      "eigenvalues with Lagrange elements, or 300000 for a "
      "tolerance with edge elements, or 400000 for the solves of a fit.");
  declare_count(section, "Maximum degree", max_degree, 1, 20,
                "`hp` splits a cell of this degree. `automatic` is 18 for predicted steps, and 12 for marked "
                "ones. In 3D it is at most 8, or 6 for marked steps.");
  declare_plugin_choice(section, "Estimator", estimator, "dual weighted",
                        "The cell indicators that steer refinement.");
  declare_plugin_choice(section, "Marking", marker, "Doerfler", "Which cells are refined.");
  declare_plugin_choice(section, "Choice of h or p", hp_choice, "Legendre decay",
                        "How `hp` refines a marked cell.");
}

}  // namespace steklov
