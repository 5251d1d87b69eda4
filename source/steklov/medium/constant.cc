#include <steklov/medium/medium.h>

namespace steklov {
namespace {

class Constant : public Medium {
 public:
  explicit Constant(Complex index) : index_(index) {}

  Complex refractive_index(const Point& /*point*/, unsigned /*material*/,
                           double /*wavenumber*/) const override {
    return index_;
  }
  std::optional<Complex> constant_index(unsigned /*material*/, double /*wavenumber*/) const override {
    return index_;
  }

 private:
  Complex index_;
};

}  // namespace

std::shared_ptr<Medium> constant_medium(Complex refractive_index) {
  return std::make_shared<Constant>(refractive_index);
}

}  // namespace steklov
