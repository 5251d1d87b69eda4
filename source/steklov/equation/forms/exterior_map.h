#pragma once

#include <steklov/equation/weak_form.h>

#include "steklov/discretization/harmonics.h"
#include "steklov/equation/forms/exterior_term.h"

// The exact condition on the far faces of an exterior domain. With the amplitudes ℓⱼ = ∫ u Yⱼ ds of the
// harmonics, and the symbols dⱼ of steklov/equation/radiation.h, it adds to a(u, u)
//     Σ dⱼ ℓⱼ² + β ∫ (u − Σ ℓⱼYⱼ)² ds,
// where β > |dⱼ| stands for the symbols of all further harmonics. That is dense, but it is the stationary
// value of
//     β ∫ u² ds − 2β Σ cⱼℓⱼ + Σ β²cⱼ² / (β − dⱼ)
// in further unknowns c, which is a sum over the faces, and for real dⱼ is positive semidefinite.
namespace steklov {

class ExteriorMap : public ExteriorTerm {
 public:
  /// The table must be that of a scalar space with far faces. The sphere is fitted to them, and the medium is
  /// taken from there.
  ExteriorMap(const CellTable& table, const Problem& problem);

  Index size() const override { return symbols_.size(); }
  Matrix cell_matrix(const CellTable& table, std::size_t cell) const override;
  Matrix form(const CellTable& table, const Matrix& functions) const override;
  std::optional<Site> far_site() const override { return site_; }
  Matrix change(const CellTable& table, const Matrix& functions, Complex from, Complex to) const override;

 private:
  struct FarFace {
    std::size_t cell;
    std::vector<Index> functions;
    Harmonics::Integrals integrals;
  };

  Vector symbols_for(Complex k2n) const;
  Matrix amplitudes(const CellTable& table, const Matrix& functions) const;

  Site site_;
  Harmonics harmonics_;
  std::vector<FarFace> faces_;
  Vector symbols_;
  double beta_;
};

}  // namespace steklov
