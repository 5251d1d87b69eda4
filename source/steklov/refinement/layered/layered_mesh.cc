#include "steklov/refinement/layered/layered_mesh.h"

#include <utility>

#include "steklov/equation/preparation.h"
#include "steklov/mesh/cut/cutter.h"
#include "steklov/mesh/team.h"
#include "steklov/refinement/layered/skin.h"

namespace steklov {

LayeredMesh::LayeredMesh(Mesh& mesh, const Problem& problem, Surveyor& surveyor, Decay decay)
    : LayeredMesh(mesh, problem, surveyor, decay, cube_shapes(mesh)) {}

LayeredMesh::LayeredMesh(Mesh& mesh, const Problem& problem, Surveyor& surveyor, Decay decay,
                         std::pair<CubeShapes, double> shapes)
    : mesh_(mesh),
      problem_(problem),
      surveyor_(surveyor),
      decay_(decay),
      distance_(shapes.second),
      base_(mesh, std::move(shapes.first)),
      graded_(base_) {
  survey();
  halve_slender_cells();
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
  Grading::Skin skin = find_skin(base_survey_, problem_, decay_.likely);
  reach_ = std::numeric_limits<double>::infinity();
  const Stratum last = skin.faces.empty() || mesh_.dimension() == 2 ? Stratum::faces : choose_stratum();
  if (!skin.faces.empty() && last == Stratum::faces && suits_even_cells(base_survey_, problem_)) {
    skin = {};
  }
  grading_ = parts_->first_grading(skin, mesh_.dimension(), last);
}

Stratum LayeredMesh::choose_stratum() {
  constexpr double margin = 0.95;  // curvature and other parts of the boundary lower the eigenvalues a little
  const double of_faces = margin * bound_on_faces(base_survey_, problem_);
  const double of_edges = of_faces * std::sqrt(1 - std::pow(parts_->sharpest(Stratum::edges), 2));
  if (decay_.sure < of_edges && parts_->sharpest(Stratum::corners) > 0) {
    reach_ = of_edges;
    return Stratum::corners;
  }
  if (decay_.sure < of_faces && of_edges < margin * of_faces) {
    reach_ = of_faces;
    return Stratum::edges;
  }
  return Stratum::faces;
}

void LayeredMesh::halve_slender_cells() {
  constexpr int most_halvings = 14;  // enough for a ratio of 1e4
  for (int round = 0; round < most_halvings && mesh_.has_triangles(); ++round) {
    const std::vector<bool> is_slender = parts_->slender_at_corners(base_, grading_);
    if (std::count(is_slender.begin(), is_slender.end(), true) == 0) {
      return;
    }
    replace_base(halved(is_slender));
  }
}

void LayeredMesh::extend_reach() {
  constexpr double beyond = 1.01;  // the angles of a curved edge change a little when its cells are halved
  decay_.sure = beyond * reach_;
  write(base_);
  survey();
  halve_slender_cells();
  regrade(grading_);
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

CutMesh LayeredMesh::bisected(const std::vector<bool>& is_chosen) const {
  CutMesh finer = base_;
  cutter_for(finer).bisect(is_chosen, grading_.skin.faces, finer);
  return finer;
}

void LayeredMesh::replace_base(const CutMesh& finer) {
  base_ = finer;
  base_.rebase();
  write(base_);
  survey();
}

void LayeredMesh::rebase(const CutMesh& finer) {
  const std::map<Vertices, unsigned> before = grading_.layers;
  replace_base(finer);
  for (auto& [part, count] : grading_.layers) {
    const auto parent = before.find(finer.carrier(part));
    if (parent != before.end() && parent->first.size() == part.size()) {
      count = std::max(count, parent->second);
    }
  }
  regrade(grading_);
}

}  // namespace steklov
