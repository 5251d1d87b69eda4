#include <steklov/refinement/plugins.h>

namespace steklov {
namespace {

class FixedFraction : public Marker {
 public:
  void declare(const Section& section) override {
    section.add("Fraction", fraction_, "This fraction of the cells is marked.", 1e-6, 1);
  }

  double threshold(const std::vector<double>& descending) const override {
    return descending[static_cast<std::size_t>(
                          std::ceil(fraction_ * static_cast<double>(descending.size()))) -
                      1];
  }

 private:
  double fraction_ = 0.2;
};

const Registration<Marker, FixedFraction> fixed_fraction_plugin("fixed fraction",
                                                                "a fraction of the cells, the worst first.");

}  // namespace
}  // namespace steklov
