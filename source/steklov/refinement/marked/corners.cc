#include <deal.II/grid/manifold.h>
#include <deal.II/grid/tria.h>
#include <steklov/refinement/plugins.h>

namespace steklov {
namespace {

/// The boundary vertices at which the interior angle is not flat or the boundary part changes.
std::set<unsigned> find_corners(const dealii::Triangulation<2>& mesh) {
  struct End {
    dealii::Tensor<1, 2> direction;
    unsigned part;
  };
  std::map<unsigned, End> first_ends;
  std::set<unsigned> corners;
  for (const auto& face : mesh.active_face_iterators()) {
    for (unsigned end = 0; end < 2 && face->at_boundary(); ++end) {
      // A short step along the manifold gives the tangent of a curved face.
      const auto tangent =
          face->get_manifold().get_intermediate_point(face->vertex(end), face->vertex(1 - end), 1e-3) -
          face->vertex(end);
      const End own{tangent / tangent.norm(), face->boundary_id()};
      const auto [other, is_first] = first_ends.emplace(face->vertex_index(end), own);
      if (!is_first &&
          (other->second.part != own.part || other->second.direction * own.direction > -0.9999)) {
        corners.insert(face->vertex_index(end));
      }
    }
  }
  return corners;
}

class Corners : public HpChoice {
 public:
  std::vector<bool> smooth_cells(const Mesh& mesh, const Assessment& /*assessment*/) const override {
    if (mesh.dimension() != 2) {
      throw ParameterError("Refinement/Choice of h or p", "'corners' is for two dimensions");
    }
    const std::set<unsigned> corners = find_corners(mesh.triangulation<2>());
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
