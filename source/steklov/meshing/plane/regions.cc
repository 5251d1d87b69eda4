#include "steklov/meshing/plane/regions.h"

#include <steklov/error.h>

#include <algorithm>
#include <boost/pending/disjoint_sets.hpp>
#include <set>
#include <utility>

namespace steklov {
namespace {

using Banks = std::vector<std::pair<std::size_t, std::size_t>>;
using ShapesByRegion = std::map<std::size_t, std::set<unsigned>>;

/// Finds the shapes around each region, by walking inwards across the lines.
ShapesByRegion shapes_around(const Drawing& drawing, const Banks& banks, std::size_t unbounded) {
  ShapesByRegion around{{unbounded, {}}};
  const auto step = [&](std::size_t from, const Drawing::Bank& left_behind, std::size_t to,
                        const Drawing::Bank& entered) {
    if (around.count(from) > 0 && around.count(to) == 0) {
      std::set<unsigned>& shapes = around[to] = around[from];
      for (const unsigned shape : left_behind.shapes) {
        shapes.erase(shape);
      }
      shapes.insert(entered.shapes.begin(), entered.shapes.end());
    }
  };
  for (std::size_t known = 0; std::exchange(known, around.size()) < around.size();) {
    for (std::size_t i = 0; i < banks.size(); ++i) {
      step(banks[i].first, drawing.lines[i].left, banks[i].second, drawing.lines[i].right);
      step(banks[i].second, drawing.lines[i].right, banks[i].first, drawing.lines[i].left);
    }
  }
  return around;
}

/// If two shapes have a common region, one must lie in the other, and leave some of it.
void refuse_overlaps(const Drawing& drawing, const ShapesByRegion& around) {
  const auto reaches_beyond = [&](unsigned shape, unsigned other) {
    return std::any_of(around.begin(), around.end(), [&](const auto& region) {
      return region.second.count(shape) > region.second.count(other);
    });
  };
  for (const auto& [region, shapes] : around) {
    for (const unsigned a : shapes) {
      for (const unsigned b : shapes) {
        // A cut may leave no more of the outer one than of the inner.
        const bool is_equal = std::abs(drawing.shapes[a].area / drawing.shapes[b].area - 1) < 1e-3;
        if (a < b && reaches_beyond(a, b) == reaches_beyond(b, a) && (reaches_beyond(a, b) || is_equal)) {
          throw InputError(drawing.names[drawing.shapes[a].name] + " and " +
                           drawing.names[drawing.shapes[b].name] +
                           (reaches_beyond(a, b) ? " cross each other" : " are the same shape"));
        }
      }
    }
  }
}

/// A line that is not a hole's own must not have that hole on this bank.
void refuse_line_in_hole(const Drawing& drawing, const Drawing::Line& line, const Drawing::Bank& bank,
                         const std::set<unsigned>& shapes) {
  for (const unsigned shape : shapes) {
    const std::string& hole = drawing.names[drawing.shapes[shape].name];
    if (!drawing.shapes[shape].material && std::count(bank.shapes.begin(), bank.shapes.end(), shape) == 0) {
      throw InputError(line.role == Drawing::Role::border
                           ? hole + " covers " + drawing.names[line.name]
                           : drawing.names[line.name] + " lies in " + hole + ", outside the domain");
    }
  }
}

}  // namespace

std::map<std::size_t, std::optional<unsigned>> materials_of_regions(const Drawing& drawing,
                                                                    const Banks& banks,
                                                                    std::size_t unbounded) {
  const ShapesByRegion around = shapes_around(drawing, banks, unbounded);
  refuse_overlaps(drawing, around);
  // The regions that the domain has without its shapes.
  boost::disjoint_sets_with_storage<> own(around.rbegin()->first + 1);
  for (std::size_t i = 0; i < banks.size(); ++i) {
    if (drawing.lines[i].role != Drawing::Role::border) {
      own.union_set(banks[i].first, banks[i].second);
    }
  }
  const auto for_each_bank = [&](const auto& body) {
    for (std::size_t i = 0; i < banks.size(); ++i) {
      body(drawing.lines[i], drawing.lines[i].left, banks[i].first);
      body(drawing.lines[i], drawing.lines[i].right, banks[i].second);
    }
  };
  std::map<std::size_t, unsigned> own_materials;
  for_each_bank([&](const Drawing::Line& /*line*/, const Drawing::Bank& bank, std::size_t region) {
    if (bank.material) {
      own_materials[own.find_set(region)] = *bank.material;
    }
  });
  // The shapes that border on each of those.
  std::set<std::pair<std::size_t, unsigned>> borders;
  for_each_bank([&](const Drawing::Line& line, const Drawing::Bank& bank, std::size_t region) {
    refuse_line_in_hole(drawing, line, bank, around.at(region));
    const bool is_outside = own_materials.count(own.find_set(region)) == 0;
    if (is_outside && (!bank.shapes.empty() || line.role == Drawing::Role::slit)) {
      throw InputError(bank.shapes.empty() ? drawing.names[line.name] + " is outside the domain"
                                           : drawing.names[drawing.shapes[bank.shapes[0]].name] +
                                                 " is outside the domain, or encloses it");
    }
    for (const unsigned shape : bank.shapes) {
      borders.emplace(own.find_set(region), shape);
    }
  });
  std::map<std::size_t, std::optional<unsigned>> materials;
  for (const auto& [region, shapes] : around) {
    const auto found = own_materials.find(own.find_set(region));
    std::optional<unsigned>& material = materials[region] =
        found == own_materials.end() ? std::nullopt : std::optional(found->second);
    double least_area = std::numeric_limits<double>::infinity();
    for (const unsigned shape : shapes) {
      if (borders.count({own.find_set(region), shape}) > 0 && drawing.shapes[shape].area < least_area) {
        least_area = drawing.shapes[shape].area;
        material = drawing.shapes[shape].material;
      }
    }
  }
  return materials;
}

}  // namespace steklov
