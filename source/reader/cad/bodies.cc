#include "reader/cad/bodies.h"

#include <steklov/error.h>

#include <algorithm>

#include "reader/gmsh/gmsh_model.h"
#include "steklov/base/text.h"
#include "steklov/mesh/elements/raw_mesh.h"

namespace steklov {
namespace {

using ModelEntity = std::pair<int, int>;

bool are_of_open_cascade(const gmsh::vectorpair& entities) {
  gmsh::vectorpair own;
  gmsh::model::occ::getEntities(own);
  const std::set<ModelEntity> known(own.begin(), own.end());
  return std::all_of(entities.begin(), entities.end(),
                     [&](const ModelEntity& one) { return known.count(one) > 0; });
}

std::set<ModelEntity> sides_of(const ModelEntity& solid) {
  gmsh::vectorpair sides;
  gmsh::model::getBoundary({solid}, sides, false, false);
  return {sides.begin(), sides.end()};
}

double widened_gap(double gap) {
  return std::max(gap, 1e-6 * model_box().diagonal().norm());  // a little more than single precision leaves
}

/// Whether two of the solids come near each other, and have no common side yet.
bool may_touch(const gmsh::vectorpair& solids, double gap) {
  std::vector<Eigen::AlignedBox3d> boxes;
  std::vector<std::set<ModelEntity>> sides;
  for (const ModelEntity& solid : solids) {
    boxes.push_back(model_box(solid));
    sides.push_back(sides_of(solid));
    for (std::size_t other = 0; other + 1 < boxes.size(); ++other) {
      if (boxes[other].exteriorDistance(boxes.back()) <= gap &&
          std::find_first_of(sides[other].begin(), sides[other].end(), sides.back().begin(),
                             sides.back().end()) == sides[other].end()) {
        return true;
      }
    }
  }
  return false;
}

/// Cuts the entities by each other, and returns the parts of each. Gmsh would drop those from their groups.
/// Groups of curves and points mean nothing in a solid, and go.
std::map<ModelEntity, gmsh::vectorpair> fragment(const gmsh::vectorpair& entities, double gap) {
  struct Group {
    ModelEntity number;
    std::string name;
    std::vector<int> members;
  };
  gmsh::vectorpair numbers;
  gmsh::model::getPhysicalGroups(numbers);
  std::vector<Group> groups;
  gmsh::vectorpair all = entities;
  for (const ModelEntity& number : numbers) {
    Group& group = groups.emplace_back(Group{number, {}, {}});
    gmsh::model::getPhysicalName(number.first, number.second, group.name);
    gmsh::model::getEntitiesForPhysicalGroup(number.first, number.second, group.members);
    for (const int member : group.members) {
      const ModelEntity entity{number.first, member};
      if (number.first == 2 && std::count(all.begin(), all.end(), entity) == 0 &&
          are_of_open_cascade({entity})) {
        all.push_back(entity);
      }
    }
  }
  // Gmsh forgets an unchanged surface unless it comes before its solid.
  std::stable_sort(all.begin(), all.end(),
                   [](const ModelEntity& a, const ModelEntity& b) { return a.first < b.first; });
  gmsh::model::removePhysicalGroups();
  gmsh::option::setNumber("Geometry.ToleranceBoolean", gap);
  gmsh::vectorpair unused;
  std::vector<gmsh::vectorpair> lists;
  gmsh::model::occ::fragment(all, {}, unused, lists);
  // A surface that has kept its number would also keep its former curves, so the model is built anew.
  const gmsh::vectorpair stale = model_entities(-1);
  gmsh::model::removeEntities({stale.rbegin(), stale.rend()});
  gmsh::model::occ::synchronize();
  std::map<ModelEntity, gmsh::vectorpair> parts;
  for (std::size_t i = 0; i < all.size(); ++i) {
    parts[all[i]] = i < lists.size() ? lists[i] : gmsh::vectorpair{all[i]};
    if (parts[all[i]].empty()) {
      throw InputError(text("joining its bodies loses the ", all[i].first == 2 ? "surface " : "volume ",
                            all[i].second,
                            "; lower Gap, or join them in the model, as BooleanFragments does"));
    }
  }
  for (const Group& group : groups) {
    const auto [dimension, number] = group.number;
    std::set<int> members;
    for (const int member : dimension < 2 ? std::vector<int>() : group.members) {
      const ModelEntity entity{dimension, member};
      for (const ModelEntity& part : parts.try_emplace(entity, 1, entity).first->second) {
        members.insert(part.second);
      }
    }
    if (!members.empty()) {
      gmsh::model::addPhysicalGroup(dimension, {members.begin(), members.end()}, number);
      gmsh::model::setPhysicalName(dimension, number, group.name);
    }
  }
  return parts;
}

}  // namespace

Eigen::AlignedBox3d model_box(const ModelEntity& entity) {
  Eigen::Vector3d low;
  Eigen::Vector3d high;
  gmsh::model::getBoundingBox(entity.first, entity.second, low[0], low[1], low[2], high[0], high[1], high[2]);
  return {low, high};
}

std::string describe_entity(const ModelEntity& entity) {
  const auto place = [](const Eigen::Vector3d& point) { return describe({point[0], point[1], point[2]}, 3); };
  return text(entity.first == 2 ? "surface " : "volume ", entity.second, ", between ",
              place(model_box(entity).min()), " and ", place(model_box(entity).max()));
}

bool is_in_physical_group(const ModelEntity& entity) {
  std::vector<int> groups;
  gmsh::model::getPhysicalGroupsForEntity(entity.first, entity.second, groups);
  return !groups.empty();
}

gmsh::vectorpair free_sheets() {
  std::set<ModelEntity> held;
  for (const ModelEntity& solid : model_entities(3)) {
    gmsh::vectorpair embedded;
    gmsh::model::mesh::getEmbedded(solid.first, solid.second, embedded);
    held.insert(embedded.begin(), embedded.end());
    held.merge(sides_of(solid));
  }
  gmsh::vectorpair sheets = model_entities(2);
  sheets.erase(std::remove_if(sheets.begin(), sheets.end(),
                              [&](const ModelEntity& one) { return held.count(one) > 0; }),
               sheets.end());
  return sheets;
}

gmsh::vectorpair baffles_of_model(int dimension) {
  std::set<ModelEntity> baffles;
  std::map<ModelEntity, int> banks;
  for (const ModelEntity& body : model_entities(dimension)) {
    gmsh::vectorpair embedded;
    gmsh::model::mesh::getEmbedded(body.first, body.second, embedded);
    std::copy_if(embedded.begin(), embedded.end(), std::inserter(baffles, baffles.end()),
                 [&](const ModelEntity& one) { return one.first == dimension - 1; });
    for (const ModelEntity& side : sides_of(body)) {
      if (++banks[side] == 2 && is_in_physical_group(side)) {
        baffles.insert(side);
      }
    }
  }
  return {baffles.begin(), baffles.end()};
}

void join_solids(double gap) {
  const gmsh::vectorpair solids = model_entities(3);
  if (solids.size() > 1 && are_of_open_cascade(solids) && may_touch(solids, widened_gap(gap))) {
    fragment(solids, widened_gap(gap));
  }
}

gmsh::vectorpair embed_sheets(const gmsh::vectorpair& sheets, double gap) {
  gmsh::vectorpair all = model_entities(3);
  all.insert(all.end(), sheets.begin(), sheets.end());
  if (sheets.empty() || !are_of_open_cascade(all)) {
    return sheets;
  }
  std::map<ModelEntity, gmsh::vectorpair> parts = fragment(all, widened_gap(gap));
  const gmsh::vectorpair free = free_sheets();
  gmsh::vectorpair outside;
  std::vector<int> inside;
  for (const ModelEntity& sheet : sheets) {
    for (const ModelEntity& part : parts[sheet]) {
      if (std::count(free.begin(), free.end(), part) > 0) {
        outside.push_back(part);
      } else {
        inside.push_back(part.second);
      }
    }
  }
  if (!inside.empty()) {
    // Surfaces go by their own numbers only while none is in a group.
    if (const gmsh::vectorpair surfaces = model_entities(2);
        std::none_of(surfaces.begin(), surfaces.end(), is_in_physical_group)) {
      for (const ModelEntity& surface : surfaces) {
        gmsh::model::addPhysicalGroup(2, {surface.second}, surface.second);
      }
    }
    gmsh::model::setPhysicalName(2, gmsh::model::addPhysicalGroup(2, inside), sheet_name);
  }
  return outside;
}

}  // namespace steklov
