#include "steklov/refinement/layered/layered_mesh.h"

#include <utility>

#include "steklov/equation/preparation.h"
#include "steklov/mesh/communicators.h"
#include "steklov/refinement/layered/skin.h"

namespace steklov {

LayeredMesh::LayeredMesh(Mesh& mesh, const Problem& problem, CellAnalyzer& analyzer, Decay decay)
    : LayeredMesh(mesh, problem, analyzer, decay, tensor_cell_shapes(mesh)) {}

LayeredMesh::LayeredMesh(Mesh& mesh, const Problem& problem, CellAnalyzer& analyzer, Decay decay,
                         std::pair<TensorCellShapes, double> shapes)
    : mesh_(mesh),
      problem_(problem),
      analyzer_(analyzer),
      decay_(decay),
      distance_(shapes.second),
      base_(mesh, std::move(shapes.first)),
      graded_(base_) {
  analyze();
  halve_cells_at_rims();
  halve_slender_cells();
  const std::vector<bool> must_be_halved = parts_->has_many_strong_vertices(base_);
  if (!mesh.has_triangles() && std::count(must_be_halved.begin(), must_be_halved.end(), true) > 0) {
    rebase(halved(must_be_halved));
  } else {
    regrade(grading_);
  }
}

void LayeredMesh::analyze() {
  base_facts_ = analyzer_(mesh_, SingularitySearch::exact);
  exponent_ = least_exponent(base_facts_, communicator_of(mesh_));
  parts_.emplace(base_facts_, base_, traits_of(problem_, mesh_.dimension()).has_unseen_singularities);
  Grading::Skin skin = find_skin(base_facts_, problem_, decay_.likely);
  covered_decay_ = std::numeric_limits<double>::infinity();
  const PartKind last = skin.faces.empty() || mesh_.dimension() == 2 ? PartKind::faces : choose_last_kind();
  if (!skin.faces.empty() && last == PartKind::faces && suits_even_cells(base_facts_, problem_)) {
    skin = {};
  }
  grading_ = parts_->first_grading(skin, mesh_.dimension(), last);
}

PartKind LayeredMesh::choose_last_kind() {
  constexpr double margin = 0.95;  // curvature and other parts of the boundary lower the eigenvalues a little
  const double of_faces = margin * bound_on_faces(mesh_, base_facts_, problem_);
  const double of_edges = of_faces * std::sqrt(1 - std::pow(parts_->sharpest(PartKind::edges), 2));
  if (decay_.sure < of_edges && parts_->sharpest(PartKind::corners) > 0) {
    covered_decay_ = of_edges;
    return PartKind::corners;
  }
  if (decay_.sure < of_faces && of_edges < margin * of_faces) {
    covered_decay_ = of_faces;
    return PartKind::edges;
  }
  return PartKind::faces;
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

void LayeredMesh::halve_cells_at_rims() {
  constexpr std::size_t few_cells = 1000;  // their layers still take only seconds
  while (mesh_.has_triangles() && mesh_.dimension() == 3 && base_.cells.size() < few_cells) {
    const std::vector<bool> is_slender = parts_->slender_at_rims(base_);
    if (std::count(is_slender.begin(), is_slender.end(), true) == 0) {
      return;
    }
    replace_base(halved(is_slender));
  }
}

void LayeredMesh::extend_covered_decay() {
  constexpr double beyond = 1.01;  // the angles of a curved edge change a little when its cells are halved
  decay_.sure = beyond * covered_decay_;
  write(base_);
  analyze();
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

CutMesh LayeredMesh::halved(const std::vector<bool>& is_chosen, Halving how) const {
  CutMesh finer = base_;
  const Cutter& cutter = cutter_for(finer);
  (cutter.*how)(is_chosen, grading_.skin.faces, finer);
  return finer;
}

void LayeredMesh::replace_base(const CutMesh& finer) {
  base_ = finer;
  base_.rebase();
  write(base_);
  analyze();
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
