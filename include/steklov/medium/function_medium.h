#pragma once

#include <deal.II/base/function.h>
#include <steklov/medium/medium.h>

namespace steklov {

/// Takes n from a real or complex deal.II function, which must outlive the medium.
template <int dim, typename Number = double>
class FunctionMedium : public Medium {
 public:
  explicit FunctionMedium(const dealii::Function<dim, Number>& index) : index_(index) {}

  Complex refractive_index(const Point& point, unsigned /*material*/, double /*wavenumber*/) const override {
    dealii::Point<dim> position;
    for (int d = 0; d < dim; ++d) {
      position[d] = point[d];
    }
    return index_.value(position);
  }

 private:
  const dealii::Function<dim, Number>& index_;
};

}  // namespace steklov
