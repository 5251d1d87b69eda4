#pragma once

#include "steklov/discretization/cell_table.h"

// The unknowns of edge elements, in the tree-cotree gauge: u = ∇φ + c. The *potential* φ lies in Q_p and is 0
// at the roots of a spanning tree of the lattice, and c has *circulations* only on the segments outside that
// tree.
//
// Gradients have unknowns of their own, on which the curl's matrix is exactly 0, so a small k loses no
// digits. No surface gradient is left among the circulations on the Steklov boundary, so a boundary form that
// ignores surface gradients is definite on those, and the potentials are eliminated like the interior.
//
// Segments take their direction from the numbers of their nodes, so the cells' orientations do not matter.
namespace steklov {

/// An offset is the potential at one vertex of a piece of the Steklov boundary, if no other is fixed there.
enum class CellTable::Role : char { circulation, potential, offset };

/// Turns the table of Q_p, with the nodes' global numbers for its DoFs, into that of the edge element. Each
/// cell gets DoFs of its own, and `expansion` joins them. The elements' bases then serve only for nodal
/// values.
CellTable edge_table_from(CellTable table);

}  // namespace steklov
