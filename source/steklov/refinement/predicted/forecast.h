#pragma once

#include "steklov/refinement/estimates/local_errors.h"
#include "steklov/refinement/estimates/resolution.h"

// What refinement would do to a cell's error, and what it would cost. For the rates see Gui and Babuška
// (Numer. Math. 49, 1986).
namespace steklov {

/// The error of a plane wave on any mesh that gives an answer, whatever the tolerance. Near a resonance of
/// the interior, an eigenvalue that the mesh has misplaced may be anywhere.
constexpr double settled_waves = 1e-4;

/// A model of one cell's share in an eigenvalue's error, as a function of its degree p and its size h.
///
/// The error is the sum of an analytic part C q^p, for which halving the cell divides q by about 3, and of a
/// singular part C h^(2α) p^(−4α). It is in the units of the eigenvalues. A forecast is a value: `at_degree`
/// and `child` return what it becomes under a change, and touch no mesh.
///
/// It only has to be about right. It chooses the next mesh, but never decides that a tolerance is met, since
/// the next solve measures the error anew.
struct Forecast {
  double error() const { return analytic + singular; }
  Forecast at_degree(unsigned p) const;
  /// The forecast for one child of the cell. `own_exponent` is infinite if the child touches no singularity.
  Forecast child(double own_exponent, bool stays_on_boundary) const;
  /// The errors of the part of a plane cell between two distances from its corner, as shares of its width.
  Forecast in_ring(double inner, double outer) const;
  /// What is left when the cell has been halved as often as it can be.
  double least_error() const;
  /// The share of q that a plane wave explains. It falls with the degree, as Bessel functions do.
  double wave_decay() const;
  /// Whether the cell must be split: for its error, or because a plane wave would be off by more than
  /// `wave_accuracy`.
  bool splits(double threshold, double wave_accuracy) const;

  unsigned dimension = 2;
  unsigned degree = 1;
  /// The two parts of the error at that degree.
  double analytic = 0;
  double singular = 0;
  /// The factor q by which each degree shrinks the analytic part, and the exponent α, which is infinite away
  /// from singularities.
  double decay = 0;
  double exponent = 0;
  /// κ times half the diameter, for the medium's waves and for those along the Steklov boundary.
  double inner_phase = 0;
  double phase = 0;
  /// The factor by which a near constraint magnifies the error, as in `Waves`.
  double locking = 1;
  bool is_on_boundary = false;
  /// How often it can still be halved, before its coordinates have no digits left.
  unsigned halvings = 0;
};

/// One degree for all cells, and the error above which a cell is split. Cells of different degrees would each
/// have errors on their common face that neither's series shows.
struct MeshPlan {
  unsigned degree = 0;
  double threshold = 0;
  double error = 0;
  double cells = 0;
  double boundary_cells = 0;
};

struct PlanLimits {
  unsigned least_degree = 1;
  unsigned greatest_degree = 1;
  /// A node carries an unknown for each component.
  double most_nodes = 0;
  /// The relative error that a plane wave of the medium may have.
  double wave_accuracy = settled_waves;
  /// The number of eigenvalues that are sought, which the time of a solve depends on.
  double eigenvalues = 0;
  unsigned components = 1;
};

/// The quickest to solve of the plans that meet the goal. If none does within the limits, the one that comes
/// nearest.
MeshPlan best_plan(const std::vector<Forecast>& cells, double goal, const PlanLimits& limits);

}  // namespace steklov
