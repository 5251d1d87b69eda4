#pragma once

#include <rim/settings.h>
#include <steklov/condensation/boundary_pencil.h>

// λ = −xᴴAx / xᴴMx, so Re(λ·phase) < t wherever Re(A·phase) + tM is positive definite. Two phases give a
// wedge.
namespace steklov {

/// Tells whether Re(A·phase) + tM is positive definite.
using DefinitenessTest = std::function<bool(Complex phase, double t)>;
/// The test for a dense pencil.
bool is_definite(const SchurExtractor& matrices, Complex phase, double t);

/// Tries ever wider wedges around the search's origin. The first one's tip lies `lead` to the right of that,
/// and a little more.
std::optional<rim::Wedge> find_wedge(const rim::Settings& search, double lead, bool is_real,
                                     const DefinitenessTest& test);

/// A dense pencil that is enclosed by a wedge. It suits eigenvalues that cluster far from 0, where an upright
/// enclosure would be far too tall.
class WedgedBoundaryPencil : public BoundaryPencil {
 public:
  WedgedBoundaryPencil(const SchurExtractor& extractor, rim::Settings search)
      : BoundaryPencil(extractor), matrices_(extractor), search_(std::move(search)) {}

  std::optional<rim::Region> enclosure() const override { return std::nullopt; }
  std::optional<rim::Wedge> wedge() const override;

 private:
  SchurExtractor matrices_;
  rim::Settings search_;
};

}  // namespace steklov
