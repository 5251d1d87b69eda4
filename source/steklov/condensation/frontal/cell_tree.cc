#include <deal.II/grid/tria.h>
#include <steklov/condensation/cell_tree.h>

#include <numeric>

#include "steklov/base/dimension.h"
#include "steklov/condensation/frontal/bisection.h"
#include "steklov/condensation/frontal/subtree_of.h"
#include "steklov/mesh/curved_cells.h"

namespace steklov {
namespace {

using Lump = std::vector<int>;

template <typename Cell>
bool holds_own_cell(const Cell& cell) {
  for (unsigned child = 0; child < cell->n_children(); ++child) {
    if (holds_own_cell(cell->child(child))) {
      return true;
    }
  }
  return cell->is_active() && cell->is_locally_owned();
}

/// The connected groups of the coarse cells that this process has a share of. A stretch of p4est's curve
/// often has several.
template <int dim>
std::vector<Lump> own_lumps(const dealii::Triangulation<dim>& mesh) {
  std::vector<bool> is_left;
  for (const auto& cell : mesh.cell_iterators_on_level(0)) {
    is_left.push_back(holds_own_cell(cell));
  }
  std::vector<Lump> lumps;
  const auto take = [&](int cell) {
    is_left[cell] = false;
    lumps.back().push_back(cell);
  };
  for (int seed = 0; seed < static_cast<int>(is_left.size()); ++seed) {
    if (!is_left[seed]) {
      continue;
    }
    lumps.emplace_back();
    take(seed);
    for (std::size_t next = 0; next < lumps.back().size();) {  // the list grows during the loop
      const typename dealii::Triangulation<dim>::cell_iterator cell(&mesh, 0, lumps.back()[next++]);
      for (const unsigned face : cell->face_indices()) {
        if (!cell->at_boundary(face) && is_left[cell->neighbor_index(face)]) {
          take(cell->neighbor_index(face));
        }
      }
    }
  }
  return lumps;
}

template <int dim>
class TreeBuilder {
 public:
  using Cell = typename dealii::Triangulation<dim>::cell_iterator;

  /// Each lump, a list of coarse cells, becomes a subtree.
  TreeBuilder(const dealii::Triangulation<dim>& mesh, bool is_layered, unsigned degree,
              const std::vector<Lump>& lumps, CellTree& tree)
      : mesh_(mesh), is_layered_(is_layered), degree_(degree), tree_(tree), places_(mesh.n_cells(0), -1) {
    if (!lumps.empty()) {
      add_lumps(lumps.data(), lumps.size());
    }
  }

 private:
  unsigned add_lumps(const Lump* lumps, std::size_t count) {
    if (count > 1) {
      return add_merge([&] { return add_lumps(lumps, count / 2); },
                       [&] { return add_lumps(lumps + count / 2, count - count / 2); });
    }
    const Lump& lump = *lumps;
    for (std::size_t place = 0; place < lump.size(); ++place) {
      places_[lump[place]] = static_cast<int>(place);
    }
    CoarseCells coarse;
    coarse.are_irregular = dim == 3 && (is_layered_ || mesh_.all_reference_cells_are_simplex());
    coarse.are_linear = degree_ == 1 && mesh_.all_reference_cells_are_simplex();
    for (const int index : lump) {
      const Cell cell(&mesh_, 0, index);
      coarse.centers.push_back(to_point(cell->center()));
      coarse.neighbours.emplace_back().fill(-1);
      for (const unsigned face : cell->face_indices()) {
        coarse.neighbours.back()[face] = cell->at_boundary(face) ? -1 : places_[cell->neighbor_index(face)];
      }
    }
    CellTree groups = bisect(coarse, dim);
    for (unsigned& cell : groups.order) {
      cell = lump[cell];
    }
    return add_group(groups, 0, 0, groups.order.size());
  }

  /// Records a merge of two parts, which add themselves. Each returns its own merge, or single_cell.
  template <typename Left, typename Right>
  unsigned add_merge(const Left& add_left, const Right& add_right) {
    const unsigned merge = tree_.merges.size();
    tree_.merges.emplace_back();
    const unsigned left = add_left();
    const unsigned split = tree_.order.size();
    const unsigned right = add_right();
    tree_.merges[merge] = {split, left, right};
    return merge;
  }

  unsigned add_group(const CellTree& groups, unsigned merge, unsigned first, unsigned last) {
    if (last - first == 1) {
      return add_cell(Cell(&mesh_, 0, groups.order[first]));
    }
    const CellTree::Merge& group = groups.merges[merge];
    return add_merge([&] { return add_group(groups, group.left, first, group.split); },
                     [&] { return add_group(groups, group.right, group.split, last); });
  }

  unsigned add_cell(const Cell& cell) {
    if (cell->has_children()) {
      return add_children(cell, 0, cell->n_children());
    }
    tree_.order.push_back(cell->active_cell_index());
    return CellTree::single_cell;
  }

  /// Children are numbered along the axes, so each half of the numbers is a half of the cell.
  unsigned add_children(const Cell& parent, unsigned first, unsigned count) {
    if (count == 1) {
      return add_cell(parent->child(first));
    }
    return add_merge([&] { return add_children(parent, first, count / 2); },
                     [&] { return add_children(parent, first + count / 2, count / 2); });
  }

  const dealii::Triangulation<dim>& mesh_;
  bool is_layered_;
  unsigned degree_;
  CellTree& tree_;
  /// The place of each coarse cell in its lump. Cells of different lumps are never neighbours.
  std::vector<int> places_;
};

}  // namespace

CellTree make_cell_tree(const Mesh& mesh) {
  CellTree tree;
  tree.order.reserve(mesh.n_cells());
  tree.merges.reserve(mesh.n_cells());
  with_dimension(mesh.dimension(), [&](auto dim) {
    const dealii::Triangulation<dim>& cells = mesh.triangulation<dim>();
    Lump all(cells.n_cells(0));
    std::iota(all.begin(), all.end(), 0);
    TreeBuilder<dim>(cells, mesh.curved_cells().cut != nullptr, mesh.max_degree(),
                     mesh.is_distributed() ? own_lumps(cells) : std::vector<Lump>(1, all), tree);
  });
  if (!mesh.is_distributed()) {
    return tree;
  }
  std::vector<int> own_numbers;
  with_dimension(mesh.dimension(), [&](auto dim) {
    int next = 0;
    for (const auto& cell : mesh.triangulation<dim>().active_cell_iterators()) {
      own_numbers.push_back(cell->is_locally_owned() ? next++ : -1);
    }
  });
  return subtree_of(tree, own_numbers);
}

}  // namespace steklov
