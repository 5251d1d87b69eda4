#pragma once

#include "steklov/mesh/cut/grading.h"
#include "steklov/refinement/estimates/local_errors.h"

// A field enters an absorbing or negative medium like e^(−x√(−k²n/a)), from the Steklov boundary and from
// other media. In any medium it fades from the Steklov boundary like e^(x Re λ w/a).
namespace steklov {

/// Whether some cell is so many times thicker than the medium's skin.
bool has_skin(const std::vector<CellShape>& shapes, const Problem& problem, double widths);

/// Whether the skin of a solid is better resolved by small cells throughout. That holds where convex edges
/// need layers of their own, which multiply those of the skin, as long as such cells are few enough.
bool suits_even_cells(const std::vector<CellFacts>& cells, const Problem& problem);

/// A lower bound of −Re λ for the eigenfunctions that live on smooth parts of the boundary, in a uniform
/// medium with Re k²n < 0. It is 0 in any other problem.
double bound_on_faces(const Mesh& mesh, const std::vector<CellFacts>& cells, const Problem& problem);

/// The longest of the edges that lead away from a face.
double thickness(const CellShape& shape, unsigned face);

/// The faces behind which the field fades too quickly for the cells, if −Re λ is up to `decay`.
Grading::Skin find_skin(const std::vector<CellFacts>& cells, const Problem& problem, double decay);

}  // namespace steklov
