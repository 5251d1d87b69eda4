#pragma once

#include <steklov/types.h>

#include <optional>
#include <vector>

namespace steklov {

/// Two sides of a closed polygon that cross or touch, counting from 1, if there are any.
std::optional<std::pair<std::size_t, std::size_t>> find_crossing(const std::vector<Point>& vertices);

}  // namespace steklov
