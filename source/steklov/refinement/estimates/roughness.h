#pragma once

#include "steklov/discretization/cell_shapes.h"

// Two solves cannot see what lies between their quadrature points, so the formulas themselves are examined. A
// cell is *rough* if a formula switches inside it, or is not analytic around each of its 4 × 4 parts.
namespace steklov {

/// How much each coefficient varies in a cell, if it is rough there; otherwise 0.
struct Roughness {
  double largest() const { return std::max({index, coefficient, weight, robin}); }
  /// What the quadrature may miss of a(u, u) + λ b(u, u), given k²∫|u|², ∫|∇u|², |λ|∫|u|² ds, and ∫|u|² ds on
  /// the Robin faces.
  double error(double value_square, double gradient_square, double trace_square, double robin_square) const;

  /// The wavenumber that a feature of n adds, in a medium with this modulus.
  double wavenumber(double k, double modulus) const { return k * std::sqrt(index / modulus); }

  double index = 0;
  /// The variation of a, or of the equation's properties.
  double coefficient = 0;
  double weight = 0;
  double robin = 0;
  /// Whether the feature is a jump or a kink, which no refinement resolves.
  bool is_jump = false;
  Point place{};
  /// The place of the roughest formula among those of the cell.
  unsigned formula = 0;
};

/// The roughness of the listed cells. It uses the material and the faces of their shapes. Only formulas can
/// be rough.
std::vector<Roughness> find_roughness(const Mesh& mesh, const Problem& problem,
                                      const std::vector<std::size_t>& cells,
                                      const std::function<const CellShape&(std::size_t)>& shape_of);

/// Whether so many rough cells, with this error, would become too many before they met the goal.
bool is_out_of_reach(std::size_t cells, double error, double goal, bool is_jump, unsigned dimension);

/// Names the formula and the place, and says what to do.
std::string describe(const Roughness& roughness, const Problem& problem, const CellShape& shape);

}  // namespace steklov
