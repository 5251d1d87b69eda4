#include "steklov/driver/first_mesh.h"

#include <iostream>
#include <numeric>
#include <utility>

#include "steklov/base/text.h"
#include "steklov/discretization/cell_shapes.h"
#include "steklov/equation/preparation.h"
#include "steklov/mesh/communicators.h"
#include "steklov/meshing/hexahedra_to_tetrahedra.h"
#include "steklov/meshing/triangles.h"
#include "steklov/spectrum/cost.h"
#include "steklov/study/domain_kinds.h"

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

double widening_of(const Setup& setup, const Mesh& mesh) {
  double widening = 1;
  for (const auto& kind : setup.settings.domain_kinds) {
    widening *= kind->widening(mesh, setup.problem);
  }
  return widening;
}

}  // namespace

Domain::Drawn draw_domain(const Setup& setup, const MeshRequest& request) {
  Domain domain = setup.domain;
  if (!setup.settings.domain_kinds.empty()) {
    domain.widening = widening_of(setup, domain.create(*setup.geometry, request));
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
  domain.widening = widening_of(setup, mesh);
  if (domain.widening > 1) {
    mesh = domain.create(*setup.geometry, request);
  }

  if (request.triangles && !mesh.has_triangles()) {
    cut_into_simplices(mesh);
  }
  return mesh;
}

Plan plan_for(const Setup& setup, Mesh& mesh, int ranks) {
  Settings settings = setup.settings;
  add_kind_of(mesh, settings.domain_kinds);
  return make_plan(settings, MeshFacts(mesh, setup.problem), setup.needs(), ranks);
}

FirstMesh make_first_mesh(const Setup& setup) {
  Mesh mesh = make_coarse_mesh(setup, setup.request());
  print_summary_once(setup.host.out(), mesh.notes().summary);
  Plan plan = plan_for(setup, mesh, Communicator::world().size());
  mesh.set_degree(plan.degree);
  if (plan.refinement.has_indicators() && !plan.refinement.is_predicted()) {
    plan.refinement.estimator->check(mesh, setup.problem);
  }
  if (plan.sharing == Sharing::replicated) {
    mesh.replicate();
  } else if (plan.sharing == Sharing::distributed) {
    mesh.distribute();
  }
  for (const auto& output : setup.outputs) {
    output->check(mesh);
  }
  unsigned refinements = plan.global_refinements;
  if (const auto objection = memory_objection(
          ProblemSize(mesh, setup.problem, refinements, plan.refinement.extra_degree()), plan.options)) {
    throw ParameterError("Discretization/Global refinements", *objection);
  }

  constexpr double quick_cells = 1000;

  const auto cells = [&] { return communicator_of(mesh).sum(static_cast<double>(mesh.n_cells())); };
  for (; refinements > 0 && 4 * cells() < quick_cells; --refinements) {
    mesh.refine_globally();
  }
  if (cells() <= 4 * quick_cells) {  // on a larger one the solve itself finds out as soon
    check_coefficients(space_for(mesh, setup.problem), setup.problem);
  }
  for (; refinements > 0; --refinements) {
    setup.progress()(text("refining the mesh: ", refinements, " more to go"));
    mesh.refine_globally();
  }
  return {std::move(mesh), std::move(plan)};
}

}  // namespace steklov
