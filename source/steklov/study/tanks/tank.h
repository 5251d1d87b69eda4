#pragma once

#include <steklov/mesh/mesh.h>
#include <steklov/refinement/tank_report.h>
#include <steklov/section.h>

namespace steklov {

/// The Tank section.
struct Tank {
  void declare(const Section& section);
  /// Whether a key, as a user may spell it, is `Tank/Fill level`.
  static bool is_key_of_level(const std::string& key);
  /// The liquid's gravity, density and unit on this mesh, and a warning for each that seems meant for another
  /// unit.
  Liquid liquid_in(const Mesh& mesh, std::vector<std::string>& warnings) const;

  /// These are in metres, seconds and kilograms.
  static constexpr double gravity_on_earth = 9.81;
  static constexpr double density_of_water = 1000;

  std::optional<double> fill_level;
  /// These are in the domain's unit of length.
  std::optional<double> gravity;
  std::optional<double> density;
};

/// Throws ParameterError if some of the liquid has no way to a free surface.
void require_open_pools(const Mesh& mesh);

}  // namespace steklov
