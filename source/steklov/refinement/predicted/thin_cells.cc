#include "steklov/refinement/predicted/thin_cells.h"

#include "steklov/base/sorted.h"
#include "steklov/equation/preparation.h"
#include "steklov/mesh/cut/cutter.h"
#include "steklov/refinement/estimates/resolution.h"
#include "steklov/refinement/layered/skin.h"

namespace steklov {

void shorten_thin_cells(Mesh& mesh, const Problem& problem, double decay, double most_cells) {
  constexpr double slender = 8;
  constexpr double longest_phase = 6;  // about a wavelength, of which degree 8 has ten digits
  std::optional<CutMesh> cut;
  std::optional<double> depth;
  while (!mesh.is_borrowed() && static_cast<double>(mesh.n_cells()) < most_cells) {
    const std::vector<CellShape> shapes = cell_shapes(mesh, problem.boundary, 1);
    std::vector<bool> is_chosen(shapes.size());
    std::set<Vertices> long_faces;
    for (std::size_t cell = 0; cell < shapes.size(); ++cell) {
      const CellShape& shape = shapes[cell];
      const std::vector<Vertices> sides = sides_of(
          {shape.vertices.begin(), shape.vertices.begin() + (1U << mesh.dimension())}, mesh.dimension());
      for (unsigned face = 0; face < sides.size(); ++face) {
        if (shape.faces[face] == FaceKind::steklov && slender * thickness(shape, face) < shape.diameter) {
          if (!depth) {
            depth = mean_depth(space_for(mesh, problem).table());
          }
          long_faces.insert(sorted_set(sides[face]));
          is_chosen[cell] = rates_in(shape, problem).combined(decay, *depth) * shape.diameter > longest_phase;
        }
      }
    }
    if (std::count(is_chosen.begin(), is_chosen.end(), true) == 0 || has_hanging_nodes(mesh)) {
      return;
    }
    if (!cut) {
      auto [maps, distance] = tensor_cell_shapes(mesh);
      cut.emplace(mesh, std::move(maps));
      mesh.notes().distance_from_model += distance;
    }
    tensor_cell_cutter().halve(is_chosen, {long_faces.begin(), long_faces.end()}, *cut);
    cut->rebase();
    cut->write_to(mesh);
  }
}

}  // namespace steklov
