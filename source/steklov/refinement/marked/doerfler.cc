#include <steklov/refinement/plugins.h>

#include <algorithm>
#include <numeric>

#include "steklov/refinement/marked/bulk.h"

namespace steklov {
namespace {

double least_of_bulk(const std::vector<double>& descending, double share) {
  double missing = share * std::accumulate(descending.begin(), descending.end(), 0.0);
  return *std::find_if(descending.begin(), descending.end() - 1,
                       [&](double next) { return (missing -= next) <= 0; });
}

class Doerfler : public Marker {
 public:
  void declare(const Section& section) override {
    section.add("Share", share_, "The marked cells hold this share of the indicators' sum.", 1e-6, 1);
  }

  double threshold(const std::vector<double>& descending) const override {
    return least_of_bulk(descending, share_);
  }

 private:
  double share_ = 0.9;
};

const Registration<Marker, Doerfler> doerfler_plugin("Doerfler",
                                                     "the fewest cells that hold a share of the error.");

}  // namespace

std::vector<bool> bulk_of(const std::vector<double>& indicators, double share) {
  std::vector<double> descending = indicators;
  std::sort(descending.begin(), descending.end(), std::greater<>());
  constexpr double equal = 0.999;
  const double least = equal * least_of_bulk(descending, share);
  std::vector<bool> is_chosen(indicators.size());
  std::transform(indicators.begin(), indicators.end(), is_chosen.begin(),
                 [&](double own) { return own >= least; });
  return is_chosen;
}

}  // namespace steklov
