#pragma once

#include <steklov/refinement/report.h>

#include <optional>

#include "steklov/discretization/cell_table.h"

// dλ by a constant that may enter the medium, the boundary or the shape. The cells move with the domain and
// the nodal values U of an eigenspace stay, so the branches of λ have as derivatives the eigenvalues of
//     −b(U, U)⁻¹ · d/dc (a + λ b)(U, U).
// The integrands are differenced point by point, and nothing is solved. Unlike Hadamard's boundary integral,
// this volume form keeps the accuracy of the eigenvalue at corners.
namespace steklov {

/// The discrete problem at a nearby value of the constant.
struct Neighbour {
  /// It has been prepared for the mesh.
  Problem problem;
  /// Null if the cells stay.
  std::shared_ptr<const CellTable> cells;
};

/// The derivatives of the forms a and b on some functions.
struct FormRates {
  Matrix a;
  Matrix b;
};

struct Dependence {
  double value = 0;
  bool is_in_shape = false;
  /// False promises that cells which do not move do not change.
  bool is_in_coefficients = false;
  /// Throws InputError for a value that is not valid.
  std::function<Neighbour(double)> neighbour_at;
  /// What the constant changes beyond that, for functions with these values of the DoFs. It may be empty.
  std::function<FormRates(const Matrix& functions)> further_rates{};
};

class Sensitivity {
 public:
  /// The arguments must outlive it. The solution needs its eigenfunctions, and `errors` has an estimate for
  /// each of its eigenvalues, or is empty. The entries of its spectrum belong to the problem, so they have
  /// one azimuthal order.
  Sensitivity(const Solution& solution, const Problem& problem, const std::vector<double>& errors,
              const std::vector<std::size_t>& entries);

  /// For each of the entries, the derivatives of its branches. Throws InputError if the constant can be
  /// varied to neither side.
  std::vector<std::vector<Complex>> by(const Dependence& dependence) const;

 private:
  /// Eigenvalues that the discretization cannot tell apart. They may be one, split by the mesh.
  struct Cluster {
    std::vector<std::size_t> entries;
    Complex value;
    Index first_column;
    Index size;
    /// b(U, U)
    Matrix mass;
  };
  struct Stencil;
  struct Change {
    /// The changes of a and of b on all functions.
    Matrix a;
    Matrix b;
    /// The largest relative change of a coefficient over the step.
    double relative = 0;
  };

  Stencil stencil_for(const Dependence& dependence, double step) const;
  Change change_over(const Stencil& stencil, bool is_in_coefficients) const;
  void add_cell(const Stencil& stencil, std::size_t cell, Change& change) const;

  const Solution& solution_;
  const Problem& problem_;
  const std::vector<std::size_t>& entries_;
  std::vector<Cluster> clusters_;
  /// The eigenfunctions of all clusters, side by side.
  Matrix functions_;
  /// Those functions as b sees them, if it has a projection. That minimizes b, so its own change does not
  /// count.
  std::optional<Matrix> projected_;
  ElementFamily::SlotSampler sampler_;
  double extent_;
};

}  // namespace steklov
