#include "steklov/mesh/symmetry.h"

#include <steklov/error.h>

#include <cmath>

namespace steklov {
namespace {

class AxialSymmetry : public Symmetry {
 public:
  unsigned dimension(unsigned /*of_mesh*/) const override { return 3; }
  double weight(const Point& point) const override { return 2 * M_PI * point[0]; }
  bool has_orders() const override { return true; }
  void require_single_pencil(const std::string& key) const override {
    throw ParameterError(key, "a revolved domain has no one pencil, but one for each azimuthal order");
  }
};

}  // namespace

const Symmetry& symmetry_of(const Mesh& mesh) {
  static const Symmetry none;
  static const AxialSymmetry axial;
  return mesh.is_revolved() ? axial : none;
}

}  // namespace steklov
