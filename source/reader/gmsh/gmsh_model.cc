#include "reader/gmsh/gmsh_model.h"

#include <gmsh.h>
#include <steklov/error.h>

#include <algorithm>
#include <mutex>
#include <unordered_map>
#include <utility>

#include "steklov/base/text.h"

namespace steklov {
namespace {

using NodeIndex = std::unordered_map<std::size_t, unsigned>;

void start_gmsh() {
  static std::once_flag once;
  std::call_once(once, [] {
    gmsh::initialize(0, nullptr, false);
    gmsh::option::setNumber("General.NumThreads", 1);
    gmsh::option::setNumber("General.Terminal", 0);
    // Errors are read from the log: thrown from inside Gmsh's parallel loops they would abort.
    gmsh::option::setNumber("General.AbortOnError", 1);
  });
}

Groups groups_of(int dimension, int entity, bool has_physical_groups) {
  if (!has_physical_groups) {
    return {GroupName::numbered(entity)};
  }
  std::vector<int> tags;
  gmsh::model::getPhysicalGroupsForEntity(dimension, entity, tags);
  Groups groups;
  for (const int tag : tags) {
    std::string name;
    gmsh::model::getPhysicalName(dimension, std::abs(tag), name);
    groups.insert(GroupName::numbered(std::abs(tag)));
    if (!name.empty()) {
      groups.insert({rim::normalize_text(name)});
    }
  }
  return groups;
}

RawMesh::Block read_block(int entity, int type, const Groups& groups, const NodeIndex& index) {
  RawMesh::Block block{gmsh_element_kind(type), groups, {}, {}};
  std::vector<std::size_t> tags;
  gmsh::model::mesh::getElementsByType(type, block.numbers, tags, entity);
  for (const std::size_t tag : tags) {
    block.nodes.push_back(index.at(tag));
  }
  return block;
}

RawMesh read_model() {
  RawMesh mesh;
  std::vector<std::size_t> tags;
  std::vector<double> coordinates;
  std::vector<double> unused;
  gmsh::model::mesh::getNodes(tags, coordinates, unused, -1, -1, false, false);
  NodeIndex index;
  for (std::size_t i = 0; i < tags.size(); ++i) {
    index[tags[i]] = i;
    mesh.point_numbers.push_back(static_cast<long>(tags[i]));
    mesh.points.push_back({coordinates[3 * i], coordinates[3 * i + 1], coordinates[3 * i + 2]});
  }
  for (int dimension = 1; dimension <= 3; ++dimension) {
    gmsh::vectorpair physical_groups;
    gmsh::model::getPhysicalGroups(physical_groups, dimension);
    for (const auto& entity : model_entities(dimension)) {
      const Groups groups = groups_of(dimension, entity.second, !physical_groups.empty());
      std::vector<int> types;
      gmsh::model::mesh::getElementTypes(types, dimension, entity.second);
      for (const int type : types) {
        mesh.blocks.push_back(read_block(entity.second, type, groups, index));
      }
    }
  }
  return mesh;
}

void throw_first_logged_error() {
  if (const std::string error = first_gmsh_error(); !error.empty()) {
    throw InputError("Gmsh says: " + error);
  }
}

}  // namespace

double gmsh_option(const std::string& name) {
  double value = 0;
  gmsh::option::getNumber(name, value);
  return value;
}

std::string first_gmsh_error() {
  std::vector<std::string> log;
  gmsh::logger::get(log);
  const std::string marker = "Error: ";
  const auto line = std::find_if(log.begin(), log.end(),
                                 [&](const std::string& entry) { return entry.rfind(marker, 0) == 0; });
  return line == log.end() ? "" : line->substr(marker.size());
}

ElementKind gmsh_element_kind(long type) {
  const auto is_in = [&](std::initializer_list<std::pair<long, long>> ranges) {
    return std::any_of(ranges.begin(), ranges.end(),
                       [&](const auto& range) { return range.first <= type && type <= range.second; });
  };
  if (type == 6 || type == 7) {
    return ElementKind::straight(3, type == 6 ? 6 : 5);
  }
  // Gmsh must not be asked about any other type: it damages the heap as it sets up some prisms.
  if (!is_in({{1, 5}, {8, 12}, {15, 17}, {20, 33}, {36, 66}, {71, 75}, {79, 83}, {92, 105}, {137, 137}})) {
    refuse_element_kind(is_in({{13, 13}, {18, 18}, {90, 91}, {106, 117}}) ? "curved prism"
                        : is_in({{14, 14}, {19, 19}, {118, 131}})         ? "curved pyramid"
                                                                          : text("Gmsh's type ", type));
  }
  start_gmsh();
  std::string name;
  int dimension = 0;
  int order = 0;
  int count = 0;
  int corners = 0;
  std::vector<double> coordinates;
  gmsh::model::mesh::getElementProperties(static_cast<int>(type), name, dimension, order, count, coordinates,
                                          corners);
  ElementKind kind = ElementKind::straight(dimension, corners);
  kind.order = order;
  kind.reference_nodes.resize(count);
  for (int i = 0; i < count * dimension; ++i) {
    kind.reference_nodes[i / dimension][i % dimension] = coordinates.at(i);
  }
  return kind;
}

ElementKind gmsh_element_kind(unsigned dimension, unsigned corners, std::size_t nodes) {
  ElementKind::straight(dimension, corners).refuse_if_never_curved();
  const bool is_simplex = corners == dimension + 1;
  const std::array<const char*, 4> simplices{"Point", "Line", "Triangle", "Tetrahedron"};
  const char* family = is_simplex ? simplices.at(dimension) : dimension == 2 ? "Quadrangle" : "Hexahedron";
  constexpr int highest_order = 9;
  start_gmsh();
  for (int order = 1; order <= highest_order; ++order) {
    ElementKind kind = gmsh_element_kind(gmsh::model::mesh::getElementType(family, order, false));
    if (kind.nodes_per_element() == nodes) {
      return kind;
    }
    if (kind.nodes_per_element() > nodes) {
      break;
    }
  }
  throw InputError(text("no complete ", lower_case(family), " has ", nodes, " nodes"));
}

RawMesh with_gmsh(const std::function<void()>& build) {
  start_gmsh();
  static bool has_log = false;
  if (std::exchange(has_log, true)) {
    gmsh::logger::stop();
  }
  gmsh::logger::start();
  try {
    build();
  } catch (...) {
    throw_first_logged_error();
    throw;
  }
  throw_first_logged_error();
  return read_model();
}

gmsh::vectorpair model_entities(int dimension) {
  gmsh::vectorpair entities;
  gmsh::model::getEntities(entities, dimension);
  return entities;
}

}  // namespace steklov
