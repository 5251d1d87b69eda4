#pragma once

#include <steklov/discretization/space.h>

// The problem's coefficients at a point, checked. Each throws ParameterError for an unusable value.
namespace steklov {

Complex checked_index(const Problem& problem, const Point& point, unsigned material, unsigned dimension);
/// In two dimensions the last row and column are the identity's.
Eigen::Matrix3d checked_coefficient(const Problem& problem, const Point& point, unsigned material,
                                    unsigned dimension);
double checked_weight(const Problem& problem, const Point& point, unsigned dimension);

/// Tries the coefficients all over a coarse space, so that bad ones are reported before any long work.
void check_coefficients(const Space& space, const Problem& problem);

}  // namespace steklov
