#pragma once

#include <rim/region.h>
#include <steklov/spectrum/derivatives.h>

#include <map>

namespace steklov {

/// Of a tank's modes with one frequency, for a push along x.
struct Sloshing {
  /// In hertz.
  double frequency = 0;
  /// Of the liquid that moves in them, and its share of all.
  double mass = 0;
  double mass_fraction = 0;
  /// The last coordinate at which their force acts, and the same without the moment of the upward pressures.
  /// Empty if there is no force.
  std::optional<double> force_height;
  std::optional<double> wall_force_height;
};

/// One row of the results.
struct ReportedEigenvalue {
  Complex value;
  unsigned multiplicity = 1;
  /// These four are the eigensolver's: they measure the algebraic error, not the discretization's.
  double residual = 0;
  double condition = 0;
  double error_bound = 0;
  bool on_edge = false;
  /// Its place in `Solution::spectrum.eigenvalues`.
  std::size_t source = 0;
  /// One label per multiplicity, which stays with the eigenvalue from cycle to cycle, or along a sweep.
  std::vector<unsigned> branches;
  std::optional<double> full_residual;
  /// Of the distance to the continuous problem's eigenvalue.
  std::optional<double> error_estimate;
  /// r in estimate ∼ unknowns^(−r), since the cycle before.
  std::optional<double> order;
  /// By material name.
  std::map<std::string, Derivatives> derivatives;

  /// By a constant's name, the derivative of each branch: one per multiplicity.
  std::map<std::string, std::vector<Complex>> by_constants{};
  /// Of a value that was detected in data: one standard deviation, truncation included.
  std::optional<double> uncertainty{};
  /// The data do not tell it from an eigenvalue of the disk with nothing in it.
  bool is_empty_disk = false;

  /// Of a revolved domain: the order m of each function on the section, ascending. One above 0 counts twice
  /// in `multiplicity`, with cos mθ and sin mθ.
  std::vector<unsigned> azimuthal_orders{};
  /// If it has several orders: those that follow `source`.
  std::vector<std::size_t> further_sources{};
  std::optional<Sloshing> sloshing{};
  /// Where data name their wavenumbers.
  std::optional<double> wavenumber{};

  /// dλ/dk, if there are derivatives.
  std::optional<Complex> wavenumber_derivative() const;
};

/// One solve.
struct Cycle {
  /// 0 for a pencil that comes from no mesh.
  unsigned dimension = 0;
  std::size_t dofs = 0;
  std::size_t boundary_dofs = 0;
  std::size_t cells = 0;
  /// The largest cell diameter.
  double mesh_size = 0;
  unsigned max_degree = 0;
  Route route = Route::automatic;
  std::vector<ReportedEigenvalue> eigenvalues;
  std::optional<double> indicator_sum;
  double condensation_flops = 0;
  Seconds seconds;
  /// `Solution::unit`, or 0 for a pencil that comes from no mesh.
  double scale = 0;
  bool is_revolved = false;
  bool is_exterior = false;
  /// Of a tank.
  std::optional<double> liquid_mass{};
};

/// How one eigenvalue, or the mean of a cluster, converges under global refinement.
struct Series {
  Complex limit;
  unsigned multiplicity = 1;
  /// The limit is from the Bessel formula, not extrapolated.
  bool is_exact = false;
  /// By cycle; empty where a cycle did not find it. The order is r in error ∼ h^r.
  std::vector<std::optional<Complex>> values;
  std::vector<std::optional<double>> errors;
  std::vector<std::optional<double>> orders;
};

/// The materials and the boundary parts of a mesh.
struct NamedParts {
  struct Part {
    std::string name;
    /// Of a boundary part, as in "Dirichlet".
    std::string condition;
    std::vector<unsigned> ids{};
  };
  std::vector<Part> materials;
  std::vector<Part> boundary;
};

/// What a run has found. Values and regions have the sign that the user chose.
struct Report {
  /// The values are σ = −λ.
  bool classical_sign = false;
  std::vector<Cycle> cycles;
  std::vector<Series> study;
  /// The last cycle's search, with its eigenvalues left out.
  rim::Result search;
  /// Empty for an experiment that has ended as planned, and beside `digits_reached`.
  std::optional<bool> goal_reached;
  Seconds seconds;
  /// The cycles differ in their degrees, so the error follows no power of the unknowns.
  bool raises_degree = false;
  /// The program fills them in, for its files.
  NamedParts parts{};
  /// Set if a run with the default tolerance has stopped early with an acceptable error: −log10 of its
  /// largest relative estimate.
  std::optional<double> digits_reached{};
};

}  // namespace steklov
