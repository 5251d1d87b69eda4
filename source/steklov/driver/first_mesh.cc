#include "steklov/driver/first_mesh.h"

#include <iostream>
#include <numeric>
#include <utility>

#include "steklov/base/text.h"
#include "steklov/discretization/cell_shapes.h"
#include "steklov/driver/resolution.h"
#include "steklov/equation/far_medium.h"
#include "steklov/equation/preparation.h"
#include "steklov/mesh/simplex/cubes_to_tetrahedra.h"
#include "steklov/mesh/team.h"
#include "steklov/mesh/triangles.h"
#include "steklov/spectrum/cost.h"

namespace steklov {
namespace {

/// A sweep makes the same mesh again for each value.
void print_summary_once(std::ostream& out, const std::string& summary) {
  thread_local std::string last;
  if (std::exchange(last, summary) != summary && !summary.empty()) {
    out << summary << "\n\n" << std::flush;
  }
}

void cut_into_simplices(Mesh& mesh) {
  if (mesh.dimension() == 2) {
    cut_into_triangles(mesh);
    return;
  }
  constexpr unsigned degree = 8;  // the highest that a field may have
  std::vector<std::size_t> all(mesh.n_cells());
  std::iota(all.begin(), all.end(), 0);
  const std::vector<CellMap> maps = cell_maps(mesh, all, degree);
  cut_into_tetrahedra({maps.begin(), maps.end()}, degree, mesh);
}

/// p4est cuts a mesh where its curve happens to pass the middle. In a solid that may double the work, which
/// grows with the cube of the interface. So each process keeps the whole mesh while that is small beside its
/// share of the factors, and the cell tree does the cutting.
void share_out(const Setup& setup, unsigned refinements, Mesh& mesh) {
  const ProblemSize size(mesh, setup.problem, refinements, 0);
  constexpr double small_share = 0.25;
  if (setup.plan.sharing == Sharing::replicated || mesh.has_triangles() || mesh.is_revolved() ||
      (setup.plan.sharing == Sharing::by_size &&
       mesh_bytes(size) * Team::world().size() < small_share * factor_bytes(size))) {
    mesh.replicate();
  } else {
    mesh.distribute();
  }
}

}  // namespace

Domain::Drawn draw_domain(const Setup& setup, const MeshRequest& request) {
  Domain domain = setup.domain;
  if (domain.is_exterior) {
    domain.widening = widening_for_medium(domain.create(*setup.geometry, request), setup.problem);
  }
  return domain.draw(*setup.geometry, request);
}

Mesh make_coarse_mesh(const Setup& setup, const MeshRequest& request) {
  Domain domain = setup.domain;
  Mesh mesh = domain.create(*setup.geometry, request);
  if (mesh.dimension() != request.dimension) {
    throw ParameterError(
        setup.store.is_set("Dimension") ? "Dimension" : "Geometry/Model",
        text("the mesh has ", mesh.dimension(), " dimensions, but Dimension is ", request.dimension));
  }
  domain.widening = domain.is_exterior ? widening_for_medium(mesh, setup.problem) : 1;
  if (domain.widening > 1) {
    mesh = domain.create(*setup.geometry, request);
  }
  if (domain.fill_level) {
    require_open_pools(mesh);
  }
  if (request.triangles && !mesh.has_triangles()) {
    cut_into_simplices(mesh);
  }
  return mesh;
}

Mesh make_first_mesh(const Setup& setup) {
  Mesh mesh = make_coarse_mesh(setup, setup.mesh);
  print_summary_once(setup.host.out(), mesh.notes().summary);
  auto [degree, refinements] = resolution_for(setup, mesh);
  mesh.set_degree(degree);
  if (setup.plan.sharing != Sharing::alone) {
    share_out(setup, refinements, mesh);
  }
  for (const auto& output : setup.outputs) {
    output->check(mesh);
  }
  if (const auto objection = memory_objection(
          ProblemSize(mesh, setup.problem, refinements, setup.refinement.extra_degree()), setup.options)) {
    throw ParameterError("Discretization/Global refinements", *objection);
  }
  prepare_problem(mesh, setup.problem);

  constexpr double quick_cells = 1000;

  const auto cells = [&] { return team_of(mesh).sum(static_cast<double>(mesh.n_cells())); };
  for (; refinements > 0 && 4 * cells() < quick_cells; --refinements) {
    mesh.refine_globally();
  }
  if (cells() <= 4 * quick_cells) {  // on a larger one the solve itself finds out as soon
    check_coefficients(space_for(mesh, setup.problem), setup.problem);
  }
  for (; refinements > 0; --refinements) {
    setup.options.search.progress(text("refining the mesh: ", refinements, " more to go"));
    mesh.refine_globally();
  }
  return mesh;
}

}  // namespace steklov
