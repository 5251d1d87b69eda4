#pragma once

#include <steklov/mesh/mesh.h>
#include <steklov/plugin.h>
#include <steklov/types.h>

#include <optional>

namespace steklov {

/// The refractive index n and the coefficient a of ∇·(a∇u), chosen by Medium/Model. Several threads evaluate
/// them at once.
class Medium : public Plugin {
 public:
  /// Called before each solve, so that the medium can look up material names.
  virtual void prepare(const Mesh& /*mesh*/) {}

  virtual Complex refractive_index(const Point& point, unsigned material, double wavenumber) const = 0;
  /// The value of n, if it is the same all over the material. This saves evaluations.
  virtual std::optional<Complex> constant_index(unsigned /*material*/, double /*wavenumber*/) const {
    return std::nullopt;
  }

  /// True asks for `prefetch`, where n is far quicker for many points at once.
  virtual bool wants_prefetch() const { return false; }
  /// A hint: n is about to be asked for at these points. With a material they are those of a cell, for this
  /// thread and in this order; without one, those of a whole mesh.
  virtual void prefetch(const std::vector<Point>& /*points*/, std::optional<unsigned> /*material*/) const {}

  /// False if a is the identity everywhere.
  virtual bool has_coefficient() const { return false; }
  /// The coefficient a, which must be symmetric and positive definite.
  virtual Tensor coefficient(const Point& /*point*/, unsigned /*material*/) const {
    return {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
  }

  /// The parameters that an error message should point to when n or a is unusable.
  virtual std::string index_key(unsigned /*material*/) const { return "Medium/Model"; }
  virtual std::string coefficient_key(unsigned /*material*/) const { return "Medium/Model"; }
};

/// A medium in which n is the same everywhere.
std::shared_ptr<Medium> constant_medium(Complex refractive_index);

}  // namespace steklov
