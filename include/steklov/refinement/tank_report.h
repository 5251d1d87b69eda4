#pragma once

#include <optional>
#include <string>
#include <vector>

// The mechanical model of a sloshing liquid: a mass at rest, and for each mode a pendulum or a mass on a
// spring. Lengths are in the domain's unit, and heights are values of the last coordinate.
namespace steklov {

/// A number with an estimate of its error, if the eigenvalues have theirs.
struct Estimated {
  double value = 0;
  std::optional<double> error{};
};

/// What a push along one horizontal axis moves in the modes of one frequency.
struct SloshingMass {
  Estimated mass;
  /// The height at which the modes' force acts, and that height without the moment of the vertical pressures.
  /// Both are empty if there is no force.
  std::optional<Estimated> force_height{};
  std::optional<double> wall_force_height{};
};

struct Sloshing {
  /// The frequency in hertz, and 1/σ. The latter is empty for σ = 0.
  double frequency = 0;
  std::optional<double> pendulum_length{};
  /// For a push along x, and in a solid also along y.
  std::vector<SloshingMass> pushes{};
};

/// The liquid that the listed modes leave at rest under one push.
struct RigidMass {
  Estimated mass;
  Estimated height;
};

struct Liquid {
  double mass = 0;
  double centroid_height = 0;
  /// The sides of the box around it. The last is its depth.
  std::vector<double> size{};
  double gravity = 0;
  double density = 0;
  /// The domain's unit of length in metres, if that is known.
  std::optional<double> metres{};
  /// The masses of a plane tank are per unit of length.
  bool is_channel = false;
  /// In the order of `Sloshing::pushes`.
  std::vector<RigidMass> rigid{};
};

}  // namespace steklov
