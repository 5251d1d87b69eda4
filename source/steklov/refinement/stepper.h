#pragma once

#include <steklov/refinement/assessment.h>

namespace steklov {

/// A way to a tolerance that makes its own estimates, and picks its own meshes.
class Stepper {
 public:
  virtual ~Stepper() = default;

  virtual Assessment solve_and_assess() = 0;
  /// The solve before had the same eigenvalues, or the estimates are far below the tolerance.
  virtual bool is_confirmed() const = 0;
  /// Changes the mesh, or returns why the tolerance is out of reach.
  virtual std::optional<std::string> refine(const Assessment& assessment) = 0;
};

}  // namespace steklov
