#include "steklov/refinement/layered/layered_mesh.h"

#include <utility>

#include "steklov/equation/preparation.h"
#include "steklov/mesh/cut/cutter.h"
#include "steklov/mesh/team.h"
#include "steklov/refinement/layered/skin.h"

namespace steklov {

LayeredMesh::LayeredMesh(Mesh& mesh, const Problem& problem, Surveyor& surveyor, double decay)
    : LayeredMesh(mesh, problem, surveyor, decay, cube_shapes(mesh)) {}

LayeredMesh::LayeredMesh(Mesh& mesh, const Problem& problem, Surveyor& surveyor, double decay,
                         std::pair<CubeShapes, double> shapes)
    : mesh_(mesh),
      problem_(problem),
      surveyor_(surveyor),
      decay_(decay),
      distance_(shapes.second),
      base_(mesh, std::move(shapes.first)),
      graded_(base_) {
  survey();
  const std::vector<bool> is_crowded = parts_->crowded(base_);
  if (!mesh.has_triangles() && std::count(is_crowded.begin(), is_crowded.end(), true) > 0) {
    rebase(halved(is_crowded));
  } else {
    regrade(grading_);
  }
}

void LayeredMesh::survey() {
  base_survey_ = surveyor_(mesh_, Ridges::exact);
  exponent_ = least_exponent(base_survey_, team_of(mesh_));
  parts_.emplace(base_survey_, base_, traits_of(problem_, mesh_.dimension()).has_unseen_singularities);
  grading_ = parts_->first_grading(find_skin(base_survey_, problem_, decay_), mesh_.dimension());
}

void LayeredMesh::write(const CutMesh& cells) {
  cells.write_to(mesh_);
  mesh_.notes().distance_from_model += std::exchange(distance_, 0);
}

void LayeredMesh::regrade(const Grading& grading) {
  grading_ = grading;
  graded_ = graded(base_, grading_);
  singular_cells_ = parts_->touching(graded_, grading_);
  if (graded_.cells.size() > base_.cells.size()) {
    write(graded_);
  }
}

CutMesh LayeredMesh::halved(const std::vector<bool>& is_chosen) const {
  CutMesh finer = base_;
  cutter_for(finer).halve(is_chosen, grading_.skin.faces, finer);
  return finer;
}

void LayeredMesh::rebase(const CutMesh& finer) {
  const std::map<Vertices, unsigned> before = grading_.layers;
  base_ = finer;
  base_.rebase();
  write(base_);
  survey();
  for (auto& [part, count] : grading_.layers) {
    const auto parent = before.find(finer.carrier(part));
    if (parent != before.end() && parent->first.size() == part.size()) {
      count = std::max(count, parent->second);
    }
  }
  regrade(grading_);
}

}  // namespace steklov
