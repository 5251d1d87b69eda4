#pragma once

#include <steklov/mesh/mesh.h>
#include <steklov/types.h>

namespace steklov {

/// How a mesh stands for its domain. This base class is for a mesh that is the domain itself; the other kind
/// is the section of a solid of revolution.
class Symmetry {
 public:
  virtual ~Symmetry() = default;

  /// The dimension of the domain, for a mesh of this one.
  virtual unsigned dimension(unsigned of_mesh) const { return of_mesh; }
  /// An integral over the domain or its boundary is that over the mesh with this weight.
  virtual double weight(const Point& /*point*/) const { return 1; }
  /// Whether the problem separates into one pencil for each azimuthal order.
  virtual bool has_orders() const { return false; }
  /// Throws ParameterError for this key, with the reason, unless the discrete problem is a single pencil.
  virtual void require_single_pencil(const std::string& /*key*/) const {}
};

const Symmetry& symmetry_of(const Mesh& mesh);

}  // namespace steklov
