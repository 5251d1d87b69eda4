// On tetrahedra the tree spans the vertices, and an edge outside it has Whitney's function for a circulation.
// An edge or a face orders its corners by their numbers, so the cells' orientations do not matter.
#include <numeric>

#include "steklov/families/nedelec/edge_space.h"
#include "steklov/families/nedelec/tetrahedral_element.h"
#include "steklov/mesh/simplex/simplex.h"

namespace steklov {
namespace {

using Part = TetrahedralEdgeElement::Part;
using Kind = SpanningTree::Kind;

/// The kind of a part, as far as the faces of this cell show it.
Kind kind_of_part(const CellTable::Cell& cell, const Part& part) {
  unsigned faces = 0;
  for (unsigned face = 0; face < 4; ++face) {
    faces |= std::count(part.begin(), part.end(), opposite_corner(3, face)) == 0 ? 1U << face : 0;
  }
  if ((faces & cell.dirichlet_faces) != 0) {
    return Kind::dirichlet;
  }
  return (faces & cell.steklov_faces) != 0 ? Kind::steklov : Kind::other;
}

SpanningTree tree_of_vertices(const CellTable& table) {
  std::vector<SpanningTree::Line> lines;
  for (std::size_t cell = 0; cell < table.cells.size(); ++cell) {
    const IndexView nodes = table.dofs(cell);
    for (const Part& part : TetrahedralEdgeElement::parts()) {
      if (part.size() == 2) {
        const unsigned a = nodes[part[0]];
        const unsigned b = nodes[part[1]];
        lines.push_back({std::min(a, b), std::max(a, b), kind_of_part(table.cells[cell], part)});
      }
    }
  }
  return SpanningTree(std::move(lines));
}

void add_potentials(const CellTable& table, std::size_t cell, const SpanningTree& tree,
                    EdgeNumbering& numbering) {
  const IndexView nodes = table.dofs(cell);
  for (Index i = 0; i < nodes.size(); ++i) {
    const unsigned node = nodes[i];
    const bool is_held = table.expansion.rows() > 0 && table.expansion.row(node).nonZeros() == 0;
    const auto role = i < 4 ? role_of_vertex(tree.vertex(node)) : CellTable::Role::potential;
    numbering.start_dof();
    if (role && !is_held) {
      numbering.add({node, node}, *role, 1);
    }
  }
}

bool has_circulations(const CellTable::Cell& cell, const Part& part, const Part& vertices,
                      const SpanningTree& tree) {
  if (part.size() > 2) {
    return kind_of_part(cell, part) != Kind::dirichlet;
  }
  const SpanningTree::Line& line = tree.line(vertices[0], vertices[1]);
  return line.kind != Kind::dirichlet && !line.is_in_tree;
}

}  // namespace

CellTable edge_table_of_tetrahedra(CellTable table) {
  const SpanningTree tree = tree_of_vertices(table);
  const auto& element = TetrahedralEdgeElement::of_degree(table.element(0).basis.degree);
  // A circulation is identified by its place in its part, and that part's number, which follows the nodes'.
  std::unordered_map<Part, unsigned, boost::hash<Part>> numbers;
  EdgeNumbering numbering;
  for (std::size_t cell = 0; cell < table.cells.size(); ++cell) {
    numbering.start_cell();
    add_potentials(table, cell, tree, numbering);
    for (const Part& part : TetrahedralEdgeElement::parts()) {
      Part vertices(part.size());
      std::transform(part.begin(), part.end(), vertices.begin(),
                     [&](unsigned corner) { return table.dofs(cell)[corner]; });
      Part order(part.size());
      std::iota(order.begin(), order.end(), 0);
      if (part.size() < 4) {
        std::sort(order.begin(), order.end(),
                  [&](unsigned a, unsigned b) { return vertices[a] < vertices[b]; });
      }
      std::sort(vertices.begin(), vertices.end());
      const unsigned number = numbers.try_emplace(vertices, table.n_dofs + numbers.size()).first->second;
      const bool is_free = has_circulations(table.cells[cell], part, vertices, tree);
      const RealMatrix& weights = element.reordered(order);
      for (Index i = 0; i < weights.rows(); ++i) {
        numbering.start_dof();
        for (unsigned j = 0; is_free && j < weights.cols(); ++j) {
          if (weights(i, j) != 0) {
            numbering.add({j, number}, CellTable::Role::circulation, weights(i, j));
          }
        }
      }
    }
  }
  return numbering.applied_to(std::move(table));
}

}  // namespace steklov
