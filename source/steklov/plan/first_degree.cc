#include "steklov/plan/first_degree.h"

#include "steklov/equation/preparation.h"

namespace steklov {

FirstDegree first_degree(const Settings& settings, const MeshFacts& facts, bool is_predicted) {
  // Below degree 3 a thin part locks in bending, and with degree 1 grossly.
  constexpr unsigned usual_degree = 4;
  constexpr unsigned least_estimated_degree = 2;
  // Its cells are finer than the coarse ones of the built-in domains.
  if (settings.task == Task::scattering) {
    const unsigned degree = settings.degree.value_or(usual_degree);
    return settings.mode() == Mode::tolerance ? FirstDegree{std::max(degree, least_estimated_degree), 0}
                                              : FirstDegree{degree, settings.global_refinements.value_or(0)};
  }
  if (is_predicted) {
    return {std::max(settings.degree.value_or(0), least_estimated_degree),
            settings.global_refinements.value_or(0)};
  }
  const Mesh& mesh = facts.mesh();
  const bool is_scalar = components_of(facts.problem(), mesh.dimension()) == 1;
  const bool is_built_in = !settings.is_imported && !settings.is_drawn;
  const bool is_as_in_paper =
      mesh.dimension() == 2 && mesh.has_triangles() && is_scalar && !settings.is_imported;
  FirstDegree choice{settings.degree.value_or(is_as_in_paper ? 1 : usual_degree),
                     settings.global_refinements.value_or(2)};
  if (is_built_in && is_scalar) {
    return choice;
  }
  const auto size = [&] { return facts.size(choice.degree, choice.global_refinements); };
  const double quick = mesh.dimension() == 2 ? 5e5 : 2e4;
  // A higher degree needs no more nodes along a coarse cell than the defaults have, and an outline's cells,
  // which are smaller than the built-in ones, need half of them.
  const double most_nodes = settings.is_drawn && choice.degree > usual_degree ? 8 : 16;
  while (!settings.global_refinements && choice.global_refinements > 0 &&
         (size().unknowns > quick ||
          std::ldexp(choice.degree, static_cast<int>(choice.global_refinements)) > most_nodes)) {
    --choice.global_refinements;
  }
  if (settings.degree || (is_built_in && settings.global_refinements)) {
    return choice;
  }
  // The degree gives way only for a mesh that is far larger by itself.
  const double affordable = (mesh.dimension() == 3 && mesh.has_triangles() ? 2 : 3) * quick;
  while (choice.degree > 2 && size().unknowns > (choice.degree == 3 && !is_scalar ? 3 : 1) * affordable) {
    --choice.degree;
  }
  if (choice.degree == 2 && is_scalar && memory_objection(size(), settings.options)) {
    choice.degree = 1;
  }
  return choice;
}

}  // namespace steklov
