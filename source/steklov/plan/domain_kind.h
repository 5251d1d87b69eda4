#pragma once

#include <steklov/discretization/trace.h>
#include <steklov/refinement/report.h>

#include "steklov/plan/settings.h"

namespace steklov {

/// What a revolved domain, an exterior domain or a tank adds to a run. A domain may be of several kinds, and
/// a plain one is of none. The defaults add nothing. For what the discrete problem needs of them, see
/// `Symmetry`, `ExteriorTerm` and `Decomposition`.
class DomainKind {
 public:
  virtual ~DomainKind() = default;

  /// The parameter that asks for it.
  virtual std::string key() const = 0;
  /// The domain in words, from those for its shape.
  virtual std::string describe(const std::string& shape) const = 0;
  /// Throws ParameterError for what cannot be done on such a domain.
  virtual void check(const Problem& problem, const Settings& settings, const Needs& needs) const = 0;
  /// Throws ParameterError for what cannot be done on this coarse mesh.
  virtual void check_mesh(const Mesh& /*mesh*/) const {}
  virtual void add_needs(Needs& /*needs*/) const {}
  /// By what factor the mesh must reach further than this one, to hold all that varies of the medium.
  virtual double widening(const Mesh& /*mesh*/, const Problem& /*problem*/) const { return 1; }
  /// Why the eigenvalues have no derivative by k, if they have none.
  virtual std::optional<std::string> why_no_derivatives(const Solution& /*solution*/,
                                                        const Problem& /*problem*/) const {
    return std::nullopt;
  }
  /// Adds what it derives from a solution to the report's last cycle, whose rows it may join. The accuracy
  /// and the search are those of the plan.
  virtual void complete(const Mesh& /*mesh*/, const Solution& /*solution*/, const Accuracy& /*accuracy*/,
                        const rim::Settings& /*search*/, Report& /*report*/) const {}
  /// Takes the rows' functions on the mesh's boundary to the same on the domain's.
  virtual Trace on_whole_boundary(Trace trace, const std::vector<ReportedEigenvalue>& /*rows*/) const {
    return trace;
  }
};

}  // namespace steklov
