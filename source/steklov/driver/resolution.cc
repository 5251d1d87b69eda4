#include "steklov/driver/resolution.h"

#include "steklov/equation/preparation.h"
#include "steklov/spectrum/cost.h"

namespace steklov {

Resolution resolution_for(const Setup& setup, Mesh& mesh) {
  if (setup.refinement.is_predicted()) {
    return {std::max(setup.degree.value_or(0), 2U), setup.global_refinements.value_or(0)};
  }
  const bool is_scalar = components_of(setup.problem, mesh.dimension()) == 1;
  const bool is_read = !mesh.notes().summary.empty();
  const bool is_drawn = setup.is_drawn();
  const bool has_plane_triangles = mesh.dimension() == 2 && mesh.has_triangles();
  // Below degree 3 a thin part locks in bending, and with degree 1 grossly.
  const unsigned usual_degree = has_plane_triangles && is_scalar && !is_read ? 1 : 4;
  Resolution choice{setup.degree.value_or(usual_degree), setup.global_refinements.value_or(2)};
  if (!is_read && !is_drawn && is_scalar) {  // the defaults suit the built-in domains
    return choice;
  }
  const auto size = [&] {
    mesh.set_degree(choice.degree);
    return ProblemSize(mesh, setup.problem, choice.refinements, 0);
  };
  const double quick = mesh.dimension() == 2 ? 5e5 : 2e4;
  // A higher degree needs no more nodes along a coarse cell than the defaults have, and an outline's cells,
  // which are smaller than the built-in ones, need half of them.
  const double most_nodes = is_drawn && choice.degree > 4 ? 8 : 16;
  while (!setup.global_refinements && choice.refinements > 0 &&
         (size().unknowns > quick ||
          std::ldexp(choice.degree, static_cast<int>(choice.refinements)) > most_nodes)) {
    --choice.refinements;
  }
  if (setup.degree || (!is_read && !is_drawn && setup.global_refinements)) {
    return choice;
  }
  // The degree gives way only for a mesh that is far larger by itself.
  const double affordable = (mesh.dimension() == 3 && mesh.has_triangles() ? 2 : 3) * quick;
  while (choice.degree > 2 && size().unknowns > (choice.degree == 3 && !is_scalar ? 3 : 1) * affordable) {
    --choice.degree;
  }
  if (choice.degree == 2 && is_scalar && memory_objection(size(), setup.options)) {
    choice.degree = 1;
  }
  return choice;
}

}  // namespace steklov
