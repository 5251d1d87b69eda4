#include "steklov/refinement/strategy.h"

namespace steklov {

double Refinement::search_precision(const rim::Settings& given) const {
  // Predicted steps take the last digits from Rayleigh quotients, and not from the eigensolver.
  const double finest = std::min(is_predicted() ? rim::Settings().precision : 1e-100, given.precision);
  return accuracy.is_wanted() ? std::clamp(accuracy.nominal() / given.unit, finest, given.precision)
                              : given.precision;
}

}  // namespace steklov
