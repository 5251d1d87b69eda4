#include "steklov/refinement/estimates/series_tail.h"

#include <algorithm>
#include <cmath>

namespace steklov {

Tail extrapolate(const Eigen::RowVectorXd& terms, unsigned degree, double exponent) {
  // The next term is never taken for less than this share of the last: a slower part may be about to show.
  constexpr double quickest_trusted = 0.1;
  const double slowest = degree / (degree + 1.0);
  const Index count = terms.size();
  // Terms go in pairs, since a symmetric function lacks every other one.
  const double ratio =
      count == 4 ? std::sqrt(terms.tail(2).sum() / terms.head(2).sum()) : terms[count - 1] / terms[count - 2];
  const double decay = ratio < slowest ? ratio : slowest;
  const double last = std::max(terms[count - 1], decay * terms[count - 2]);
  const double trusted = std::max(decay, quickest_trusted);
  // Terms that fall this slowly may belong to a singularity that was not found beforehand.
  constexpr double slow = 0.35;
  const double apparent =
      decay > slow ? std::max(0.5, (-std::log(decay) * (degree - 1.5) - 1) / 4) : exponent;
  // The sum of a tail p^(−4α−1) is p/4α times its last term. But the last terms of a Galerkin solution are
  // too small, by a factor that grows like p: measured at re-entrant corners and checkerboards, up to
  // degree 18.
  const double algebraic =
      std::max(1.5, 0.35 * degree) * degree / (4 * (std::isfinite(exponent) ? exponent : apparent));
  return {last * std::max(trusted / (1 - trusted), algebraic), decay};
}

}  // namespace steklov
