#pragma once

#include "steklov/discretization/cell_table.h"

namespace steklov {

/// The integrals of a liquid and of its modes u that forces and moments are made of. On the section of a
/// revolved tank they are those of √2 u cos θ.
struct Moments {
  Moments(const CellTable& table, const Matrix& functions);

  /// X = ∫ x u ds over the free surface, and W = ∫ z ∂u/∂x dV. There is a column for each function, and in a
  /// solid a second row with y in place of x.
  RealMatrix surface;
  RealMatrix wall;
  /// For each row ∫ x² ds, with x measured from the free surface's centroid. It is the sum of X² over all
  /// modes but the constant.
  Eigen::VectorXd inertia;
  double volume = 0;
  double centroid_height = 0;
  /// The sides of the box around the liquid.
  std::vector<double> size;

 private:
  void add_free_surface(const CellTable& table, const Matrix& functions);
  template <int dim>
  void add_cells(const CellTable& table, const Matrix& functions);
};

}  // namespace steklov
