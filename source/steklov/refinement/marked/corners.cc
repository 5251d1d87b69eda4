#include <deal.II/grid/manifold.h>
#include <deal.II/grid/tria.h>
#include <steklov/refinement/plugins.h>

#include "steklov/discretization/cell_table.h"

namespace steklov {
namespace {

/// The vertices at which the boundary or a Dirichlet sheet bends, ends, branches or changes its part.
std::set<unsigned> find_corners(const dealii::Triangulation<2>& mesh, const CellTable& table) {
  struct End {
    dealii::Tensor<1, 2> direction;
    unsigned part;
  };
  std::map<unsigned, std::vector<End>> ends;
  for (const auto& cell : mesh.active_cell_iterators()) {
    for (const unsigned f : cell->face_indices()) {
      const auto face = cell->face(f);
      const bool is_wall =
          face->at_boundary() || (table.cells[cell->active_cell_index()].dirichlet_faces >> f) % 2 == 1;
      for (unsigned end = 0; end < 2 && is_wall; ++end) {
        // A short step along the manifold gives the tangent of a curved face.
        const auto tangent =
            face->get_manifold().get_intermediate_point(face->vertex(end), face->vertex(1 - end), 1e-3) -
            face->vertex(end);
        ends[face->vertex_index(end)].push_back({tangent / tangent.norm(), face->boundary_id()});
      }
    }
  }
  constexpr double aligned = 0.9999;  // the cosine of an angle below one degree
  std::set<unsigned> corners;
  for (const auto& [vertex, around] : ends) {
    const End& first = around.front();
    const auto goes_on = [&](const End& end) { return end.direction * first.direction < -aligned; };
    const auto is_in_line = [&](const End& end) {
      return end.part == first.part && std::abs(end.direction * first.direction) > aligned;
    };
    if (std::none_of(around.begin(), around.end(), goes_on) ||
        !std::all_of(around.begin(), around.end(), is_in_line)) {
      corners.insert(vertex);
    }
  }
  return corners;
}

class Corners : public HpChoice {
 public:
  std::vector<bool> smooth_cells(const Mesh& mesh, const Assessment& assessment) const override {
    if (mesh.dimension() != 2) {
      throw ParameterError("Refinement/Choice of h or p", "'corners' is for two dimensions");
    }
    const std::set<unsigned> corners =
        find_corners(mesh.triangulation<2>(), assessment.solution.space.table());
    std::vector<bool> is_smooth;
    for (const auto& cell : mesh.triangulation<2>().active_cell_iterators()) {
      const auto vertices = cell->vertex_indices();
      is_smooth.push_back(std::none_of(vertices.begin(), vertices.end(),
                                       [&](unsigned v) { return corners.count(cell->vertex_index(v)) > 0; }));
    }
    return is_smooth;
  }
};

const Registration<HpChoice, Corners> corners_plugin(
    "corners", "split the cells at the corners of a plane domain, and raise the degree elsewhere.");

}  // namespace
}  // namespace steklov
