#pragma once

#include "steklov/discretization/cell_table.h"

// Real functions that are orthonormal on a circle or a sphere: 1, cos θ, sin θ, cos 2θ, … in the plane, and
// the spherical harmonics in space. On the section of a sphere they are those of one azimuthal order.
namespace steklov {

struct Harmonics {
  /// The degree l of each harmonic, in their order.
  std::vector<unsigned> degrees() const;
  Eigen::RowVectorXd at(const Point& point) const;

  /// ∫ φ φ ds and ∫ φ Y ds, for the face's `functions` φ. The face is projected on the sphere for that, so
  /// the harmonics stay orthonormal however roughly the cells follow it.
  struct Integrals {
    RealMatrix mass;
    RealMatrix loads;
  };
  Integrals integrate(const CellTable& table, std::size_t cell, unsigned face) const;

  unsigned dimension;
  Point centre;
  double radius;
  unsigned highest_degree;
  /// The azimuthal order m, on the section of a revolved domain.
  std::optional<unsigned> order{};
};

}  // namespace steklov
