// On hexahedra the tree spans the lattice of all nodes. Segments take their direction from the numbers of
// their nodes, so the cells' orientations do not matter.
#include "steklov/families/nedelec/edge_space.h"

#include "steklov/families/nedelec/hexahedral_element.h"
#include "steklov/families/nedelec/spanning_tree.h"

namespace steklov {
namespace {

using Place = HexahedralEdgeElement::Place;

/// One cell's share of the lattice. Its answers for a face or a line are those of the neighbours too.
class Lattice {
 public:
  Lattice(const CellTable& table, std::size_t cell)
      : cell_(table.cells[cell]),
        nodes_(table.dofs(cell)),
        degree_(static_cast<int>(table.element(cell).basis.degree)) {}

  unsigned node(const Place& place) const {
    return nodes_[place[0] + (degree_ + 1) * (place[1] + (degree_ + 1) * place[2])];
  }

  void add_lines(std::vector<SpanningTree::Line>& lines) const {
    using Kind = SpanningTree::Kind;
    for (int line = 0; line < 12; ++line) {
      const int along = line / 4;
      Place place{};
      place[(along + 1) % 3] = line % 2 * degree_;
      place[(along + 2) % 3] = line / 2 % 2 * degree_;
      const unsigned faces = faces_of(place, along);
      const auto [first, last] = ends(place, along);
      lines.push_back({std::min(first, last), std::max(first, last),
                       (faces & cell_.dirichlet_faces) != 0 ? Kind::dirichlet
                       : (faces & cell_.steklov_faces) != 0 ? Kind::steklov
                                                            : Kind::other});
    }
  }

  /// Empty if the node has no potential.
  std::optional<CellTable::Role> role_of_node(const Place& place, const SpanningTree& tree) const {
    for (int along = 0; along < 3; ++along) {
      if (!is_end(place[along])) {
        return is_dirichlet(place, along, tree) ? std::nullopt : std::optional(CellTable::Role::potential);
      }
    }
    return role_of_vertex(tree.vertex(node(place)));
  }

  /// Inside a cell, a face or a line, the tree runs along one direction, from both ends towards a gap in the
  /// middle. There the segments are longest, which conditions the circulations best.
  bool has_circulation(const Place& place, int along, const SpanningTree& tree) const {
    if (is_dirichlet(place, along, tree)) {
      return false;
    }
    const std::array<int, 2> others{(along + 1) % 3, (along + 2) % 3};
    if (!is_end(place[others[0]]) && !is_end(place[others[1]])) {
      return along != 0 || place[0] == degree_ / 2;
    }
    const auto is_gap = [&](const std::pair<unsigned, unsigned>& side) {
      return place[along] == (side.first < side.second ? degree_ / 2 : (degree_ - 1) / 2);
    };
    if (is_end(place[others[0]]) && is_end(place[others[1]])) {
      const auto line = ends(place, along);
      return is_gap(line) && !tree.line(line.first, line.second).is_in_tree;
    }
    // A face's direction leads from its lowest corner to the lower of the two next to that.
    const int across = others[is_end(place[others[0]]) ? 1 : 0];
    const auto near = ends(moved(place, across, 0), along);
    const auto far = ends(moved(place, across, degree_), along);
    const auto [own, other] = std::minmax(near, far, [](const auto& a, const auto& b) {
      return std::min(a.first, a.second) < std::min(b.first, b.second);
    });
    return std::max(own.first, own.second) > (own.first < own.second ? other.first : other.second) ||
           is_gap(own);
  }

  static Place moved(Place place, int direction, int to) {
    place[direction] = to;
    return place;
  }

 private:
  bool is_end(int coordinate) const { return coordinate == 0 || coordinate == degree_; }
  std::pair<unsigned, unsigned> ends(const Place& place, int along) const {
    return {node(moved(place, along, 0)), node(moved(place, along, degree_))};
  }

  /// A bit for each face that holds the row of segments through the place.
  unsigned faces_of(const Place& place, int along) const {
    unsigned faces = 0;
    for (const int d : {(along + 1) % 3, (along + 2) % 3}) {
      faces |= is_end(place[d]) ? 1U << (2 * d + (place[d] == 0 ? 0 : 1)) : 0;
    }
    return faces;
  }

  bool is_dirichlet(const Place& place, int along, const SpanningTree& tree) const {
    if (is_end(place[(along + 1) % 3]) && is_end(place[(along + 2) % 3])) {  // the face may be another cell's
      const auto [first, last] = ends(place, along);
      return tree.line(first, last).kind == SpanningTree::Kind::dirichlet;
    }
    return (faces_of(place, along) & cell_.dirichlet_faces) != 0;
  }

  CellTable::Cell cell_;
  IndexView nodes_;
  int degree_;
};

}  // namespace

CellTable edge_table_of_hexahedra(CellTable table) {
  std::vector<SpanningTree::Line> lines;
  for (std::size_t cell = 0; cell < table.cells.size(); ++cell) {
    Lattice(table, cell).add_lines(lines);
  }
  const SpanningTree tree(std::move(lines));

  EdgeNumbering numbering;
  for (std::size_t cell = 0; cell < table.cells.size(); ++cell) {
    const Lattice lattice(table, cell);
    numbering.start_cell();
    for (int along = 0; along < 3; ++along) {
      for (const Place& start :
           HexahedralEdgeElement::of_degree(table.element(cell).basis.degree).places(along)) {
        const std::array<Place, 2> ends{start, Lattice::moved(start, along, start[along] + 1)};
        const std::array<unsigned, 2> nodes{lattice.node(ends[0]), lattice.node(ends[1])};
        numbering.start_dof();
        for (const int end : {0, 1}) {
          if (const auto role = lattice.role_of_node(ends[end], tree)) {
            numbering.add({nodes[end], nodes[end]}, *role, 2 * end - 1);
          }
        }
        if (lattice.has_circulation(start, along, tree)) {
          numbering.add(std::minmax(nodes[0], nodes[1]), CellTable::Role::circulation,
                        nodes[0] < nodes[1] ? 1 : -1);
        }
      }
    }
  }
  return numbering.applied_to(std::move(table));
}

}  // namespace steklov
