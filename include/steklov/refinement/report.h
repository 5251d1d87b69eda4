#pragma once

#include <rim/region.h>
#include <steklov/refinement/tank_report.h>
#include <steklov/spectrum/derivatives.h>

#include <map>

namespace steklov {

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
  /// An estimate of the distance from the continuous problem's eigenvalue.
  std::optional<double> error_estimate;
  /// The order r in estimate ∼ unknowns^(−r), measured from the cycle before.
  std::optional<double> order;
  /// The derivatives by n and k, under each material's name.
  std::map<std::string, Derivatives> derivatives;

  /// By a constant's name, the derivative of each branch: one per multiplicity.
  std::map<std::string, std::vector<Complex>> by_constants{};
  /// The standard deviation of a value that was detected in data, with the error of truncation included.
  std::optional<double> uncertainty{};
  /// The data do not tell it from an eigenvalue of the disk with nothing in it.
  bool is_empty_disk = false;

  /// On a revolved domain, the order m of each function on the section, ascending. One above 0 counts twice
  /// in `multiplicity`, with cos mθ and sin mθ.
  std::vector<unsigned> azimuthal_orders{};
  /// If the row joins several azimuthal orders, the places of those after the first in the spectrum.
  std::vector<std::size_t> further_sources{};
  std::optional<Sloshing> sloshing{};
  /// The wavenumber of the data in which the value was detected, if the data name theirs.
  std::optional<double> wavenumber{};

  /// In an experiment with cycles, the distance from the reference, if that is accurate enough to show it;
  /// and the r in error ∼ unknowns^(−r), measured from the cycle before.
  std::optional<double> error{};
  std::optional<double> error_order{};

  /// dλ/dk, if there are derivatives.
  std::optional<Complex> wavenumber_derivative() const;
};

/// One solve.
struct Cycle {
  /// The dimension of the mesh, or 0 for a pencil that comes from no mesh.
  unsigned dimension = 0;
  std::size_t dofs = 0;
  std::size_t boundary_dofs = 0;
  std::size_t cells = 0;
  /// The largest cell diameter.
  double mesh_size = 0;
  unsigned max_degree = 0;
  PencilKind pencil_kind = PencilKind::automatic;
  std::vector<ReportedEigenvalue> eigenvalues;
  std::optional<double> indicator_sum;
  double condensation_flops = 0;
  Seconds seconds;
  /// `Solution::unit`, or 0 for a pencil that comes from no mesh.
  double scale = 0;
  bool is_revolved = false;
  bool is_exterior = false;
  /// Set if the domain is a tank.
  std::optional<Liquid> liquid{};
};

/// How one eigenvalue, or the mean of a cluster, converges under global refinement.
struct Series {
  Complex limit;
  unsigned multiplicity = 1;
  /// The limit is from the Bessel formula, not extrapolated.
  bool is_exact = false;
  /// The values, errors and orders by cycle, which are empty where a cycle did not find the eigenvalue. The
  /// order is r in error ∼ h^r.
  std::vector<std::optional<Complex>> values;
  std::vector<std::optional<double>> errors;
  std::vector<std::optional<double>> orders;
  /// The limit is from a run to a tolerance.
  bool is_from_run = false;
};

/// The materials and the boundary parts of a mesh.
struct NamedParts {
  struct Part {
    std::string name;
    /// The condition on a boundary part, such as "Dirichlet".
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
  /// Whether the tolerance was met. It is empty for an experiment that has ended as planned, and where
  /// `digits_reached` is set.
  std::optional<bool> goal_reached;
  Seconds seconds;
  /// The cycles differ in their degrees, so the error follows no power of the unknowns.
  bool raises_degree = false;
  /// The names of the mesh's parts, which the program fills in for its files.
  NamedParts parts{};
  /// Set if a run with the default tolerance has stopped early with an acceptable error: −log10 of its
  /// largest relative estimate.
  std::optional<double> digits_reached{};
  /// In an experiment with cycles, a sentence on what its errors are measured against, or on why nothing
  /// serves.
  std::optional<std::string> reference{};
};

}  // namespace steklov
