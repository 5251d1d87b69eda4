#include "steklov/refinement/estimates/trapped_modes.h"

#include "steklov/base/text.h"
#include "steklov/equation/preparation.h"
#include "steklov/refinement/estimates/resolution.h"
#include "steklov/spectrum/decomposition.h"
#include "steklov/spectrum/inertia.h"
#include "steklov/spectrum/unit.h"

namespace steklov {
namespace {

/// The leading term of the relative error in k², for a wave that turns by this phase across a cell of degree
/// p: (p!/(2p)!)² phase^(2p) / (2p + 1).
double dispersion_error(double phase, unsigned degree) {
  const double root = std::tgamma(degree + 1) / std::tgamma(2 * degree + 1) * std::pow(phase, degree);
  return root * root / (2 * degree + 1);
}

/// For each cell, the largest of its own value and its neighbours'.
std::vector<double> largest_around(const std::vector<CellShape>& shapes, const std::vector<double>& values) {
  std::vector<double> largest = values;
  for (std::size_t cell = 0; cell < shapes.size(); ++cell) {
    for (const int other : shapes[cell].neighbours) {
      if (other != CellShape::none) {  // only the finer of two cells knows the other
        largest[cell] = std::max(largest[cell], values[other]);
        largest[other] = std::max(largest[other], values[cell]);
      }
    }
  }
  return largest;
}

struct Trap {
  /// Each cell's dispersion error.
  Eigen::VectorXd errors;
  /// A lower bound of the share of a trapped wave's energy that reaches the boundary.
  double least_coupling;
};

Trap examine_medium(const std::vector<CellShape>& shapes, const Space& space, const Problem& problem,
                    double radius) {
  // This much loss makes a resonance wider than the error of any mesh that carries the waves.
  constexpr double great_loss = 0.01;
  std::vector<double> wavenumbers;
  double highest = 0;
  double lowest = std::numeric_limits<double>::infinity();
  for (const CellShape& shape : shapes) {
    const Rates rates = rates_in(shape, problem);
    const Complex square = rates.inertia / rates.modulus;
    wavenumbers.push_back(std::abs(square.imag()) < great_loss * square.real() ? rates.wavenumber : 0);
    highest = std::max(highest, wavenumbers.back() * wavenumbers.back());
    lowest = std::min(lowest, square.real());
  }
  // A wave of the order m = κr in a core of radius r fades like (r/R)^m, which is least for r = R/e.
  Trap trap{Eigen::VectorXd(shapes.size()),
            std::exp(-2 * std::sqrt(std::max(0.0, highest - lowest)) * radius / M_E)};
  // Outside the trap the wave fades as quickly as it turns inside. It has its full size in the next ring of
  // cells, and has faded across that when it reaches the ring after.
  const std::vector<double> in_first_ring = largest_around(shapes, wavenumbers);
  const std::vector<double> in_second_ring = largest_around(shapes, in_first_ring);
  for (std::size_t cell = 0; cell < shapes.size(); ++cell) {
    const double diameter = shapes[cell].diameter;
    const double far_phase = in_second_ring[cell] * diameter;
    constexpr double grading = 4;  // a cell is at most so much wider than the one before it
    trap.errors[static_cast<Index>(cell)] =
        std::max(dispersion_error(in_first_ring[cell] * diameter, space.degree(cell)),
                 dispersion_error(far_phase, space.degree(cell)) * std::exp(-2 * far_phase / grading));
  }
  return trap;
}

/// Whether the boundary condition with λ = t gives a resonance within this relative distance of k².
bool has_resonance_within(double distance, double t, const Mesh& mesh, const Space& space,
                          const Problem& problem) {
  const auto inertia_at = [&](double factor) {
    Problem moved = problem;
    moved.wavenumber *= std::sqrt(factor);
    return decomposition_of(*space.table().symmetry).sum(moved, [&](const Problem& pencil) {
      return negative_inertia(mesh, space, pencil, t);
    });
  };
  const std::size_t above = inertia_at(1 + distance);
  return above > 0 && above != inertia_at(1 - distance);
}

}  // namespace

bool flag_trapped_modes(const Mesh& mesh, const Problem& problem, Assessment& assessment) {
  const Space& space = assessment.solution.space;
  if (problem.wavenumber == 0 || mesh.is_distributed() || is_homogeneous(mesh, problem)) {
    return false;
  }
  const std::vector<CellShape> shapes = cell_shapes(mesh, problem.boundary, 1);
  const Trap trap = examine_medium(shapes, space, problem, radius_of(mesh));
  Index worst = 0;
  constexpr double widest = 0.1;  // no mesh that carries the waves is further off
  const double error = std::min(trap.errors.maxCoeff(&worst), widest);
  constexpr double rounding = 1e-13;
  if (error < std::max(trap.least_coupling, rounding)) {
    return false;
  }
  // A resonance that the boundary condition moves by more than the error is wide enough for the estimates to
  // see.
  const double t = std::max(assessment.solution.unit, std::abs(assessment.region.re_min));
  if (!has_resonance_within(error, t, mesh, space, problem) ||
      !has_resonance_within(error, 4 * t, mesh, space, problem)) {
    return false;
  }
  constexpr double gain = 100;  // a halving gains at least that from degree 4 on
  for (Index cell = 0; cell < trap.errors.size(); ++cell) {
    if (trap.errors[cell] > error / gain) {
      assessment.coarse_cells.push_back(cell);
    }
  }
  assessment.is_resolved = false;
  assessment.solution.spectrum.warnings.push_back(
      text("a wave that is trapped near ", describe(shapes[worst].map({0.5, 0.5, 0.5}), mesh.dimension()),
           " may resonate nearer to k than this mesh can tell, and its eigenvalue would be missing"));
  return true;
}

}  // namespace steklov
