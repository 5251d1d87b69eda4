#include "steklov/refinement/estimates/shape_errors.h"

#include "steklov/discretization/integration.h"
#include "steklov/refinement/estimates/resolution.h"
#include "steklov/spectrum/weyl.h"

namespace steklov {

Eigen::VectorXd shape_errors(const Mesh& mesh, const Problem& problem, const Solution& solution) {
  const double distance = mesh.notes().distance_from_model;
  Eigen::VectorXd errors = Eigen::VectorXd::Zero(static_cast<Index>(solution.spectrum.eigenvalues.size()));
  if (distance == 0) {
    return errors;
  }
  double inertia = 0;
  double modulus = std::numeric_limits<double>::infinity();
  const std::vector<CellShape> shapes = cell_shapes(mesh, problem.boundary, 1);
  const Rates first = shapes.empty() ? Rates() : rates_in(shapes[0], problem);
  bool is_one_skin = fades_quickly(first.fading());
  for (const CellShape& shape : shapes) {
    const Rates rates = rates_in(shape, problem);
    is_one_skin = is_one_skin && rates.fading() == first.fading();
    // Only the boundary and the interfaces move, so a peak of n inside the medium does not count.
    const bool is_at_interface = std::any_of(
        shape.neighbours.begin(), shape.neighbours.end(),
        [&](int other) { return other != CellShape::none && shapes[other].material != shape.material; });
    if (is_at_interface || !shape.boundary_vertices().empty()) {
      inertia = std::max(inertia, rates.wavenumber * rates.wavenumber * rates.modulus);
    }
    modulus = std::min(modulus, rates.modulus);
  }
  // The curvature is taken as that of a ball with the same surface.
  // In a thin wall m² is rather λ over the thickness.
  const CellTable& table = solution.space.table();
  const double area = measure_of(table, &CellTable::Cell::steklov_faces);
  const double curvature =
      std::max(2 * std::pow(4 * M_PI / area, 1.0 / (mesh.dimension() - 1)), area / volume_of(table));
  for (Index i = 0; i < errors.size(); ++i) {
    const Complex value = solution.spectrum.eigenvalues[i].value;
    // A skin moves with the boundary, and the two terms nearly cancel.
    const double waves = is_one_skin ? std::abs(first.inertia + value * value / modulus)
                                     : inertia + std::norm(value) / modulus;
    errors[i] = distance * (2 * waves + std::abs(value) * curvature);
  }
  return errors;
}

}  // namespace steklov
