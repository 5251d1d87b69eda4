#include "steklov/meshing/checks/side_labels.h"

#include <algorithm>

#include "steklov/base/text.h"

namespace steklov {
namespace {

using NodeFlags = std::vector<bool>;

bool are_all_in(const PointSet& corners, const NodeFlags& flags) {
  return std::all_of(corners.begin(), corners.end(),
                     [&](unsigned node) { return node == ~0U || flags[node]; });
}

class SideLabeller {
 public:
  SideLabeller(const RawMesh& mesh, const std::vector<RawElement>& cells, const Connectivity& connectivity)
      : on_boundary(connectivity.boundary.size()),
        mesh_(mesh),
        cells_(cells),
        is_corner_(mesh.points.size()) {
    for (const RawElement& cell : cells) {
      for (const unsigned node : cell.corners()) {
        is_corner_[node] = true;
      }
    }
    for (const Side& side : connectivity.boundary) {
      boundary_places_.emplace(point_set(cells[side.cell].corners(side.number)), boundary_places_.size());
    }
  }

  /// Returns an element that lies on no cell's side, unless it is only a construction line of the model.
  std::optional<RawElement> add_elements() {
    ByPointSet<std::vector<RawElement>> unplaced;
    std::vector<RawElement> adrift;
    for (const RawMesh::Block& block : mesh_.blocks) {
      for (std::size_t i = 0; block.dimension + 1 == cells_[0].block->dimension && i < block.numbers.size();
           ++i) {
        const RawElement element{&block, i};
        const std::vector<unsigned> corners = corners_of(element);
        if (const auto place = boundary_places_.find(point_set(corners)); place != boundary_places_.end()) {
          on_boundary[place->second] = labels.extended(on_boundary[place->second], block.groups);
        } else {
          (corners.size() >= block.corners ? unplaced[point_set(corners)] : adrift).push_back(element);
        }
      }
    }
    for (std::size_t cell = 0; cell < cells_.size() && !unplaced.empty(); ++cell) {
      for_each_side(cell, [&](const Side& side, const PointSet& corners) {
        if (const auto found = unplaced.extract(corners)) {
          for (const RawElement& element : found.mapped()) {
            add_inside(side, corners, element.block->groups);
          }
        }
      });
    }
    if (!unplaced.empty()) {
      return unplaced.begin()->second.front();
    }
    return first_that_matters(adrift);
  }

  /// An inner side also needs a corner that is on none of the set's boundary sides, or the set of two walls
  /// would take the side that cuts their corner off. The set of a material's nodes names its boundary alone.
  void add_node_set(const RawMesh::NodeSet& set) {
    NodeFlags is_member(mesh_.points.size());
    for (const unsigned node : set.nodes) {
      is_member[node] = true;
    }
    NodeFlags is_on_wall(mesh_.points.size());
    for (const auto& [corners, place] : boundary_places_) {
      if (are_all_in(corners, is_member)) {
        on_boundary[place] = labels.extended(on_boundary[place], {set.name});
        std::for_each(corners.begin(), std::find(corners.begin(), corners.end(), ~0U),
                      [&](unsigned node) { is_on_wall[node] = true; });
      }
    }
    const auto is_inside = [&](unsigned node) { return is_corner_[node] && !is_on_wall[node]; };
    const auto is_namesake = [&](const RawMesh::Block& block) {
      return block.dimension == cells_[0].block->dimension && block.groups.count(set.name) > 0;
    };
    if (std::none_of(set.nodes.begin(), set.nodes.end(), is_inside) ||
        std::any_of(mesh_.blocks.begin(), mesh_.blocks.end(), is_namesake)) {
      return;
    }
    for (std::size_t cell = 0; cell < cells_.size(); ++cell) {
      for_each_side(cell, [&](const Side& side, const PointSet& corners) {
        if (are_all_in(corners, is_member) && !are_all_in(corners, is_on_wall)) {
          add_inside(side, corners, {set.name});
        }
      });
    }
  }

  Labels labels;
  std::vector<unsigned> on_boundary;
  std::map<PointSet, std::pair<Side, unsigned>> inside;

 private:
  /// Writers disagree on where the middle node of a line stands, so the cells say which nodes are corners.
  std::vector<unsigned> corners_of(const RawElement& element) const {
    std::vector<unsigned> corners;
    for (std::size_t i = 0; i < element.block->nodes_per_element() && corners.size() <= 4; ++i) {
      if (is_corner_[element.node(i)]) {
        corners.push_back(element.node(i));
      }
    }
    return corners;
  }

  template <typename Body>
  void for_each_side(std::size_t cell, const Body& body) const {
    for (unsigned number = 0; number < cells_[cell].block->sides().size(); ++number) {
      body(Side{cell, number}, point_set(cells_[cell].corners(number)));
    }
  }

  /// Many writers give every side a number, and 0 to those in no group.
  void add_inside(const Side& side, const PointSet& corners, Groups groups) {
    groups.erase(GroupName::numbered(0));
    if (!groups.empty()) {
      groups.insert(inner_mark);
      unsigned& label = inside.try_emplace(corners, side, 0).first->second.second;
      label = labels.extended(label, groups);
    }
  }

  /// The first element whose group has a name, or has other elements that do lie on the cells.
  std::optional<RawElement> first_that_matters(const std::vector<RawElement>& elements) const {
    Groups in_use;
    for (const Groups& groups : labels.groups()) {
      in_use.insert(groups.begin(), groups.end());
    }
    in_use.erase(GroupName::numbered(0));
    for (const RawElement& element : elements) {
      for (const GroupName& group : element.block->groups) {
        if (!group.is_number || in_use.count(group) > 0) {
          return element;
        }
      }
    }
    return std::nullopt;
  }

  const RawMesh& mesh_;
  const std::vector<RawElement>& cells_;
  NodeFlags is_corner_;
  ByPointSet<std::size_t> boundary_places_;
};

}  // namespace

SideLabels::SideLabels(const RawMesh& mesh, const std::vector<RawElement>& cells,
                       const Connectivity& connectivity, std::vector<std::string>& warnings) {
  SideLabeller labeller(mesh, cells, connectivity);
  if (const std::optional<RawElement> lost = labeller.add_elements()) {
    std::vector<std::string> groups;
    for (const GroupName& group : lost->block->groups) {
      groups.push_back(group.is_number ? group.word : quote(group.word));
    }
    warnings.push_back(text("the boundary element ", lost->block->numbers[lost->position], " at ",
                            describe(mesh.points[lost->node(0)], cells[0].block->dimension),
                            " is no side of a cell, so it belongs to no boundary part",
                            groups.empty() ? "" : ", although the file puts it in " + join(groups)));
  }
  for (const RawMesh::NodeSet& set : mesh.node_sets) {
    labeller.add_node_set(set);
  }
  on_boundary = std::move(labeller.on_boundary);
  std::set<unsigned> used(on_boundary.begin(), on_boundary.end());
  for (const auto& entry : labeller.inside) {
    inside.push_back(entry.second);
    used.insert(entry.second.second);
  }
  names = name_labels(labeller.labels, used, "boundary part", warnings);
}

}  // namespace steklov
