#include "steklov/driver/first_mesh.h"

#include <iostream>
#include <utility>

#include "steklov/discretization/coefficients.h"
#include "steklov/mesh/triangles.h"
#include "steklov/processes.h"
#include "steklov/spectrum/cost.h"
#include "steklov/text.h"

namespace steklov {
namespace {

/// A sweep makes the same mesh again for each value.
void print_summary_once(const std::string& summary) {
  static std::string last;
  if (std::exchange(last, summary) != summary && !summary.empty()) {
    std::cout << summary << "\n\n" << std::flush;
  }
}

}  // namespace

Mesh make_first_mesh(const Setup& setup) {
  Mesh mesh = setup.geometry->create(setup.mesh);
  print_summary_once(mesh.notes().summary);
  if (mesh.dimension() != setup.mesh.dimension) {
    throw ParameterError(
        setup.store.is_set("Dimension") ? "Dimension" : "Geometry/Model",
        text("the mesh has ", mesh.dimension(), " dimensions, but Dimension is ", setup.mesh.dimension));
  }
  if (setup.mesh.triangles && !mesh.has_triangles()) {
    cut_into_triangles(mesh);
  }
  if (Team::world().size() > 1) {
    mesh.distribute();
  }
  for (const auto& output : setup.outputs) {
    output->check(mesh);
  }
  mesh.set_degree(setup.degree);
  if (const auto objection =
          memory_objection(mesh, setup.global_refinements, setup.options, setup.refinement.scrutiny())) {
    throw ParameterError("Discretization/Global refinements", *objection);
  }
  setup.problem.medium->prepare(mesh);

  constexpr double quick_cells = 1000;
  unsigned refinements = setup.global_refinements;
  const auto cells = [&] { return Team::of(mesh).sum(static_cast<double>(mesh.n_cells())); };
  for (; refinements > 0 && 4 * cells() < quick_cells; --refinements) {
    mesh.refine_globally();
  }
  if (cells() <= 4 * quick_cells) {  // on a larger one the solve itself finds out as soon
    check_coefficients(Space(mesh, setup.problem.boundary), setup.problem);
  }
  for (; refinements > 0; --refinements) {
    setup.options.search.progress(text("refining the mesh: ", refinements, " more to go"));
    mesh.refine_globally();
  }
  return mesh;
}

}  // namespace steklov
