#pragma once

#include <steklov/equation/equation.h>

// The problem at a point, checked. Each function throws ParameterError for an unusable value.
namespace steklov {

Complex checked_index(const Problem& problem, const Point& point, unsigned material, unsigned dimension);
/// In two dimensions the last row and column are the identity's.
Eigen::Matrix3d checked_coefficient(const Problem& problem, const Point& point, unsigned material,
                                    unsigned dimension);

/// Tells a medium that wants to know of the points position_of(0) … position_of(count − 1).
template <typename PositionOf>
void announce_points(const Problem& problem, unsigned material, Index count, const PositionOf& position_of) {
  if (problem.medium->wants_prefetch()) {
    std::vector<Point> points(count);
    for (Index q = 0; q < count; ++q) {
      points[q] = position_of(q);
    }
    problem.medium->prefetch(points, material);
  }
}

/// The site of a point inside the domain.
Site site_at(const Problem& problem, const Point& point, unsigned material, unsigned dimension);
/// A site whose `k2n` is 0, so that only the moduli remain.
Site static_site_at(const Problem& problem, const Point& point, unsigned material, unsigned dimension);

/// The equation's waves, with their moduli checked.
Waves checked_waves(const Problem& problem, const Site& at);

/// The coefficient h of the part at this place in `BoundaryConditions::robin`.
Complex checked_robin(const Problem& problem, unsigned part, const Point& point, unsigned dimension);

/// The boundary form at a point. It has a row and a column for each component, and zeros beyond.
Eigen::Matrix3d boundary_form_at(const Problem& problem, const Point& point, const Point& normal,
                                 unsigned material, unsigned dimension);
/// The boundary form at a point, times the weight w.
Eigen::Matrix3d boundary_mass_at(const Problem& problem, const Point& point, const Point& normal,
                                 unsigned material, unsigned dimension);
/// The largest eigenvalue of such a matrix, or a little more.
inline double size_of_mass(const Eigen::Matrix3d& mass) {
  return mass.cwiseAbs().rowwise().sum().maxCoeff();
}

/// The factors of ∂u·∂v in the weak form: row a·dimension + i is for the derivative of component a along xᵢ.
Matrix principal_part(const Problem& problem, const Point& point, unsigned material, unsigned dimension);

}  // namespace steklov
