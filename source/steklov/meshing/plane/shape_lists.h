#pragma once

#include "steklov/meshing/plane/drawing.h"
#include "steklov/meshing/plane/formula_path.h"

// The values of the keys Inclusions, Holes, Slits and Pieces. All functions throw InputError.
namespace steklov {

struct NamedShape {
  std::string name;
  std::function<std::vector<Arc>(double most_turn)> arcs;
};

/// Parses 'rod: circle(0, 0, 1) | slab: polygon(…)'.
std::vector<NamedShape> parse_shapes(const std::string& list);

/// Parses 'baffle: line(0, -1, 0, 0) | arc: curve(x(t), y(t))'.
std::vector<NamedShape> parse_slits(const std::string& list);

struct Piece {
  std::string name;
  /// The piece's boundary part. The parts count from 1, in the order of their names.
  unsigned part;
  FormulaPath path;
};

/// Parses 'arc: x(t), y(t) | base: …'.
std::vector<Piece> parse_pieces(const std::string& list);
/// The pieces must join end to end.
Drawing::Loop outline_loop(const std::vector<Piece>& pieces, double most_turn);

}  // namespace steklov
