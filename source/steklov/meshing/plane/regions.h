#pragma once

#include <map>

#include "steklov/meshing/plane/drawing.h"

// The lines of a drawing part the plane into regions. The innermost shape around a region gives it its
// material, unless an interface of the domain's own lies between them.
namespace steklov {

/// `banks` has the regions on the left and the right of each line. A region outside the domain has no
/// material. Throws InputError for a shape or a slit that is not inside the domain, and for shapes that
/// overlap.
std::map<std::size_t, std::optional<unsigned>> materials_of_regions(
    const Drawing& drawing, const std::vector<std::pair<std::size_t, std::size_t>>& banks,
    std::size_t unbounded);

}  // namespace steklov
