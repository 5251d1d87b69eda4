#include <deal.II/grid/tria.h>
#include <steklov/condensation/cell_tree.h>

#include "steklov/base/dimension.h"
#include "steklov/condensation/frontal/bisection.h"
#include "steklov/condensation/frontal/subtree_of.h"

namespace steklov {
namespace {

template <int dim>
class TreeBuilder {
 public:
  using Cell = typename dealii::Triangulation<dim>::cell_iterator;

  TreeBuilder(const dealii::Triangulation<dim>& mesh, CellTree& tree) : mesh_(mesh), tree_(tree) {
    CoarseCells coarse;
    for (const Cell& cell : mesh.cell_iterators_on_level(0)) {
      coarse.centers.push_back(to_point(cell->center()));
      coarse.neighbours.emplace_back().fill(-1);
      for (const unsigned face : cell->face_indices()) {
        coarse.neighbours.back()[face] = cell->neighbor_index(face);
      }
    }
    const CellTree groups = bisect(coarse, dim);
    add_group(groups, 0, 0, groups.order.size());
  }

 private:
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
  CellTree& tree_;
};

}  // namespace

CellTree make_cell_tree(const Mesh& mesh) {
  CellTree tree;
  tree.order.reserve(mesh.n_cells());
  tree.merges.reserve(mesh.n_cells());
  with_dimension(mesh.dimension(), [&](auto dim) { TreeBuilder<dim>(mesh.triangulation<dim>(), tree); });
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
