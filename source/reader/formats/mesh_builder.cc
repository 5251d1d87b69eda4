#include "reader/formats/mesh_builder.h"

#include <steklov/error.h>

#include "reader/gmsh/gmsh_model.h"
#include "steklov/base/text.h"

namespace steklov {

void MeshBuilder::add_node(NodeNumbers& numbers, long number, const Point& point) {
  const auto [entry, is_new] = numbers.emplace(number, mesh_.points.size());
  if (is_new) {
    mesh_.points.push_back(point);
    mesh_.point_numbers.push_back(number);
  } else if (mesh_.points[entry->second] != point) {
    throw InputError(text("node ", number, " is given twice, at different places"));
  }
}

unsigned MeshBuilder::node(const NodeNumbers& numbers, long number) {
  const auto entry = numbers.find(number);
  if (entry == numbers.end()) {
    throw InputError(text("there is no node ", number));
  }
  return entry->second;
}

const ElementKind& MeshBuilder::kind(const std::string& key, const std::function<ElementKind()>& make) {
  const auto entry = kinds_.find(key);
  return entry != kinds_.end() ? entry->second : kinds_.emplace(key, make()).first->second;
}

const ElementKind& MeshBuilder::kind_with(unsigned dimension, unsigned corners, std::size_t nodes) {
  const std::string key =
      std::to_string(dimension) + ' ' + std::to_string(corners) + ' ' + std::to_string(nodes);
  return kind(key, [&] {
    if (nodes == corners) {
      return ElementKind::straight(dimension, corners);
    }
    ElementKind quadratic = standard_quadratic_kind(dimension, nodes);
    return quadratic.corners == corners ? quadratic : gmsh_element_kind(dimension, corners, nodes);
  });
}

std::size_t MeshBuilder::add_element(const ElementKind& kind, long number,
                                     const std::vector<unsigned>& nodes) {
  if (nodes.size() != kind.nodes_per_element()) {
    throw InputError(text("element ", number, " has ", nodes.size(), " nodes, where its kind has ",
                          kind.nodes_per_element()));
  }
  elements_.push_back({&kind, static_cast<std::size_t>(number), nodes_.size(), 0});
  nodes_.insert(nodes_.end(), nodes.begin(), nodes.end());
  return elements_.size() - 1;
}

std::vector<unsigned> MeshBuilder::corners_of(std::size_t element, unsigned side) const {
  std::vector<unsigned> corners = kind_of(element).sides().at(side);
  for (unsigned& corner : corners) {
    corner = nodes_[elements_[element].first_node + corner];
  }
  return corners;
}

std::size_t MeshBuilder::add_side(std::size_t element, unsigned side) {
  const std::vector<unsigned> corners = corners_of(element, side);
  return add_element(kind_with(kind_of(element).dimension - 1, corners.size(), corners.size()),
                     static_cast<long>(elements_[element].number), corners);
}

bool MeshBuilder::is_free(std::size_t element, unsigned side) {
  for (; n_counted_ < elements_.size(); ++n_counted_) {
    for (unsigned other = 0; other < kind_of(n_counted_).sides().size(); ++other) {
      ++side_uses_[point_set(corners_of(n_counted_, other))];
    }
  }
  return side_uses_.at(point_set(corners_of(element, side))) == 1;
}

std::vector<unsigned> MeshBuilder::nodes_of(std::size_t element) const {
  const unsigned* first = &nodes_[elements_[element].first_node];
  return {first, first + kind_of(element).nodes_per_element()};
}

void MeshBuilder::add_to_group(std::size_t element, const GroupName& group) {
  unsigned& label = elements_[element].label;
  const auto [entry, is_new] = extensions_.try_emplace({label, group});
  if (is_new) {
    entry->second = labels_.extended(label, {group});
  }
  label = entry->second;
}

void MeshBuilder::add_node_set(const GroupName& name, const std::vector<unsigned>& nodes) {
  std::vector<unsigned>& set = node_sets_[name];
  set.insert(set.end(), nodes.begin(), nodes.end());
}

void MeshBuilder::warn_of_empty_groups() {
  for (const Groups& groups : labels_.groups()) {
    for (const GroupName& group : groups) {
      declared_.erase(group);
    }
  }
  for (const GroupName& group : declared_) {
    const auto set = node_sets_.find(group);
    if (!group.word.empty() && (set == node_sets_.end() || set->second.empty())) {
      mesh_.warn_of_empty_group(group.word);
    }
  }
}

RawMesh MeshBuilder::finish() {
  warn_of_empty_groups();
  std::map<std::pair<const ElementKind*, unsigned>, std::size_t> places;
  unsigned highest = 0;
  for (const Element& element : elements_) {
    highest = std::max(highest, element.kind->dimension);
  }
  Groups of_sides;
  for (const Element& element : elements_) {
    if (element.kind->dimension == 0) {
      continue;
    }
    const auto [place, is_new] = places.try_emplace({element.kind, element.label}, mesh_.blocks.size());
    if (is_new) {
      const Groups& groups = labels_.groups()[element.label];
      mesh_.blocks.push_back({*element.kind, groups, {}, {}});
      if (element.kind->dimension + 1 == highest) {
        of_sides.insert(groups.begin(), groups.end());
      }
    }
    RawMesh::Block& block = mesh_.blocks[place->second];
    block.numbers.push_back(element.number);
    std::copy_n(&nodes_[element.first_node], block.nodes_per_element(), std::back_inserter(block.nodes));
  }
  for (auto& [name, nodes] : node_sets_) {
    if (of_sides.count(name) == 0) {
      mesh_.node_sets.push_back({name, std::move(nodes)});
    }
  }
  return std::move(mesh_);
}

std::vector<long> ElementNumbers::numbers() const {
  std::vector<long> all(elements_.size());
  std::transform(elements_.begin(), elements_.end(), all.begin(),
                 [](const auto& entry) { return entry.first; });
  return all;
}

std::size_t ElementNumbers::element(long number) const {
  if (const std::size_t count = elements_.count(number); count != 1) {
    throw InputError(count == 0 ? text("there is no element ", number)
                                : text(count, " elements have the number ", number,
                                       ", so it is not clear which of them is meant"));
  }
  return elements_.find(number)->second;
}

}  // namespace steklov
