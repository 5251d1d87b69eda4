#include "steklov/output/plan_record.h"

namespace steklov {
namespace {

template <typename Choice>
std::string word_for(Choice choice, const std::vector<const char*>& words) {
  return words.at(static_cast<std::size_t>(choice));
}

}  // namespace

Json to_json(Task task, Mode mode) {
  return {{"task", word_for(task, {"eigenvalues", "sweep", "source", "scattering", "inverse"})},
          {"mode", word_for(mode, {"tolerance", "experiment"})}};
}

Json to_json(const Plan& plan) {
  const Refinement& refinement = plan.refinement;
  Json object = to_json(plan.task, plan.mode);
  if (refinement.accuracy.absolute > 0) {
    object["tolerance"] = refinement.accuracy.absolute;
  }
  if (refinement.accuracy.relative > 0) {
    object["relative_tolerance"] = refinement.accuracy.relative;
  }
  object.update({{"elements", plan.elements},
                 // Format 1 of results.json fixes these words.
                 {"cells", word_for(plan.cells, {"automatic", "cubes", "simplices"})},
                 {"degree", plan.degree},
                 {"global_refinements", plan.global_refinements},
                 {"steps", word_for(refinement.stepping,
                                    {"none", "global", "marked", "predicted", "layered", "bisected"})},
                 {"estimates", refinement.scrutiny == Scrutiny::errors},
                 {"pencil", name_of(plan.options.pencil_kind)},
                 {"mesh", word_for(plan.sharing, {"alone", "replicated", "distributed"})},
                 {"factors", word_for(plan.factors, {"discarded", "kept", "rounded"})}});
  return object;
}

}  // namespace steklov
