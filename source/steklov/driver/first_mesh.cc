#include "steklov/driver/first_mesh.h"

#include <iostream>
#include <utility>

#include "steklov/base/text.h"
#include "steklov/equation/preparation.h"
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

struct Resolution {
  unsigned degree;
  unsigned refinements;
};

Resolution resolution_for(const Setup& setup, const Mesh& mesh) {
  if (setup.refinement.is_predicted()) {
    return {std::max(setup.degree.value_or(0), 2U), setup.global_refinements.value_or(0)};
  }
  Resolution choice{setup.degree.value_or(4), setup.global_refinements.value_or(2)};
  const unsigned components = components_of(setup.problem, mesh.dimension());
  if (mesh.notes().summary.empty() && components == 1) {  // the defaults suit the built-in domains
    return choice;
  }
  // About what takes a second or two. The degree gives way only for a mesh that is far larger by itself.
  const double quick = (mesh.dimension() == 2 ? 5e5 : 2e4) / components;
  const double cells = static_cast<double>(mesh.n_cells());
  const auto unknowns = [&] {
    return cells * std::pow(std::ldexp(choice.degree, static_cast<int>(std::min(choice.refinements, 99U))),
                            mesh.dimension());
  };
  while (!setup.global_refinements && choice.refinements > 0 && unknowns() > quick) {
    --choice.refinements;
  }
  while (!setup.degree && !setup.global_refinements && choice.degree > 1 &&
         unknowns() > (choice.degree > 2 ? 3 : 8) * quick) {
    --choice.degree;
  }
  return choice;
}

/// p4est cuts a mesh where its curve happens to pass the middle. In a solid that may double the work, which
/// grows with the cube of the interface. So each process keeps the whole mesh while that is small beside its
/// share of the factors, and the cell tree does the cutting.
void share_out(const Setup& setup, unsigned refinements, Mesh& mesh) {
  const ProblemSize size(mesh, setup.problem, refinements, 0);
  constexpr double small_share = 0.25;
  if (setup.plan.sharing == Sharing::replicated ||
      (setup.plan.sharing == Sharing::by_size &&
       mesh_bytes(size) * Team::world().size() < small_share * factor_bytes(size))) {
    mesh.replicate();
  } else {
    mesh.distribute();
  }
}

}  // namespace

Mesh make_coarse_mesh(const Setup& setup, const MeshRequest& request) {
  Mesh mesh = setup.shapes.create_in(*setup.geometry, request);
  if (mesh.dimension() != request.dimension) {
    throw ParameterError(
        setup.store.is_set("Dimension") ? "Dimension" : "Geometry/Model",
        text("the mesh has ", mesh.dimension(), " dimensions, but Dimension is ", request.dimension));
  }
  if (request.triangles && !mesh.has_triangles()) {
    cut_into_triangles(mesh);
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
