#include "steklov/study/tanks/tank.h"

#include <boost/algorithm/string/erase.hpp>
#include <boost/pending/disjoint_sets.hpp>

#include "steklov/base/length_units.h"
#include "steklov/base/text.h"
#include "steklov/discretization/cell_shapes.h"
#include "steklov/input/parameter_store.h"

namespace steklov {
namespace {

std::optional<double> parse_level(const std::string& word) {
  const std::vector<double> numbers = parse_numbers(word);
  if (numbers.size() > 1) {
    throw InputError(quote(word) + " is not one number; if it has a decimal comma, write a point");
  }
  return numbers.empty() ? std::nullopt : std::optional(numbers[0]);
}

std::optional<double> parse_positive_or_automatic(const std::string& word) {
  const std::optional<double> number = parse_size_or_automatic(word);
  if (number == 0.0) {
    throw InputError("it must be above 0, or `automatic`");
  }
  return number;
}

}  // namespace

bool Tank::is_key_of_level(const std::string& key) {
  return lower_case(boost::erase_all_copy(key, " ")) == "tank/filllevel";
}

void Tank::declare(const Section& section) {
  section.add_custom(
      "Fill level", "",
      "If set, the domain is a tank with its last coordinate upwards, and holds liquid up to this "
      "height. All other boundary is a wall, and k is 0.",
      [this](const std::string& word) { fill_level = parse_level(word); });
  section.add_custom(
      "Gravity", "automatic",
      "The acceleration of gravity, in the domain's unit of length over seconds squared. `automatic` is "
      "9.81 m/s², in the unit that Geometry/Mesh file/Unit gives.",
      [this](const std::string& word) { gravity = parse_positive_or_automatic(word); });
  section.add_custom(
      "Density", "automatic",
      "The liquid's kilograms per cubic unit of length. `automatic` is 1000 kg/m³, in that unit.",
      [this](const std::string& word) { density = parse_positive_or_automatic(word); });
}

Liquid Tank::liquid_in(const Mesh& mesh, std::vector<std::string>& warnings) const {
  const bool is_stated = mesh.notes().metres > 0;
  const double metres = is_stated ? mesh.notes().metres : 1;
  Liquid liquid;
  liquid.gravity = gravity.value_or(gravity_on_earth / metres);
  liquid.density = density.value_or(density_of_water * std::pow(metres, 3));
  constexpr double strongest_gravity = 100;  // ten times the Earth's; more is meant for a smaller unit
  if (is_stated || liquid.gravity < strongest_gravity) {
    liquid.metres = metres;
  } else if (!density) {
    warnings.push_back(text("Tank/Gravity = ", *gravity, " is not for metres, but the density is ",
                            density_of_water,
                            " per cubic unit; set Tank/Density, or Geometry/Mesh file/Unit"));
  }
  const auto warn_if_meant_for_metres = [&](bool is_so, const char* key, double value,
                                            const std::string& unit) {
    if (is_so && metres != 1) {
      warnings.push_back(
          text("Tank/", key, " = ", value, " is in ", unit,
               ", but looks meant for metres; leave it automatic, or set Geometry/Mesh file/Unit"));
    }
  };
  const std::string unit = name_of_length_unit(metres);
  warn_if_meant_for_metres(gravity && std::abs(*gravity / gravity_on_earth - 1) < 0.03, "Gravity",
                           liquid.gravity, unit + "/s²");
  constexpr double heaviest_liquid = 20000;  // mercury has 13,500 kg/m³
  warn_if_meant_for_metres(liquid.density > heaviest_liquid * std::pow(metres, 3), "Density", liquid.density,
                           "kg/" + unit + "³");
  return liquid;
}

void require_open_pools(const Mesh& mesh) {
  const std::vector<CellShape> shapes = cell_shapes(mesh, {}, 1);
  const std::size_t air = shapes.size();
  boost::disjoint_sets_with_storage<> pools(air + 1);
  for (std::size_t cell = 0; cell < air; ++cell) {
    for (const int other : shapes[cell].neighbours) {
      pools.union_set(cell, other != CellShape::none ? static_cast<std::size_t>(other) : cell);
    }
    pools.union_set(cell, shapes[cell].has_steklov_face() ? air : cell);
  }
  for (std::size_t cell = 0; cell < air; ++cell) {
    if (pools.find_set(cell) != pools.find_set(air)) {
      throw ParameterError("Tank/Fill level",
                           "the chamber at " + describe(shapes[cell].map({0.5, 0.5, 0.5}), mesh.dimension()) +
                               " is full and closed, so it has no free surface; leave it out");
    }
  }
}

}  // namespace steklov
