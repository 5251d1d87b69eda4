#pragma once

namespace steklov {

/// The finite element of an equation. The degrees are the mesh's.
struct ElementType {
  enum class Family {
    lagrange,  ///< Every component is continuous.
    /// Nédélec's edge elements on hexahedra or tetrahedra. They have three components, of which the
    /// tangential ones are continuous. The weak form may use the value and the curl, and the boundary form
    /// sees the tangential part. All cells have one degree, and no node hangs.
    nedelec,
  };

  /// The number of components of the field, from 1 to 3.
  unsigned components = 1;
  Family family = Family::lagrange;
};

}  // namespace steklov
