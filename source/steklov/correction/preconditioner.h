#pragma once

#include "steklov/correction/coarse_space.h"

namespace steklov {

/// A symmetric two-level Schwarz method for H: exact solves on one vertex patch after another, a solve in the
/// coarse space, and the patches again in reverse. Its rate does not depend on the degree (Schöberl, Melenk,
/// Pechstein and Zaglmayr, IMA J. Numer. Anal. 28, 2008), and thin cells do it little harm.
class TwoLevelSchwarz {
 public:
  /// It factorizes the coarse space. The arguments must outlive it. All processes make it and call it
  /// together.
  TwoLevelSchwarz(const CondensedPencil& pencil, CoarseSpace& coarse);

  /// False if a patch or the coarse space has shown that H is not positive definite.
  bool is_definite() const { return is_definite_; }
  /// Takes x one cycle towards H⁻¹·loads. The loads are needed on the rows of this process's patches.
  void improve(const Block& loads, Block& x) const;

 private:
  bool factorize(unsigned patch, float* storage);
  void relax(unsigned patch, const Block& loads, Block& x) const;
  void sweep(bool backwards, const Block& loads, Block& x) const;

  const CondensedPencil& pencil_;
  const Layout& layout_;
  CoarseSpace& coarse_;
  /// An entry for each of this process's patches.
  std::vector<RoundedInverse> inverses_;
  Eigen::VectorXf storage_;
  bool is_definite_;
};

}  // namespace steklov
