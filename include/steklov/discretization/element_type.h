#pragma once

namespace steklov {

/// The finite element of an equation. The degrees are the mesh's.
struct ElementType {
  enum class Family {
    lagrange,  ///< Every component is continuous.
  };

  /// 1, 2 or 3.
  unsigned components = 1;
  Family family = Family::lagrange;
};

}  // namespace steklov
