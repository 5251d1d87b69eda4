#include <steklov/refinement/plugins.h>

#include <numeric>

namespace steklov {
namespace {

/// Dörfler (SIAM J. Numer. Anal. 33, 1996).
class Doerfler : public Marker {
 public:
  void declare(const Section& section) override {
    section.add("Share", share_, "The marked cells hold this share of the indicators' sum.", 1e-6, 1);
  }

  double threshold(const std::vector<double>& descending) const override {
    double missing = share_ * std::accumulate(descending.begin(), descending.end(), 0.0);
    return *std::find_if(descending.begin(), descending.end() - 1,
                         [&](double next) { return (missing -= next) <= 0; });
  }

 private:
  double share_ = 0.9;
};

const Registration<Marker, Doerfler> doerfler_plugin("Doerfler",
                                                     "the fewest cells that hold a share of the error.");

}  // namespace
}  // namespace steklov
