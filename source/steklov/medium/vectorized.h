#pragma once

#include <steklov/medium/medium.h>

namespace steklov {

/// A function that gives n at each of many points.
using IndexFunction =
    std::function<std::vector<Complex>(const std::vector<Point>& points, unsigned dimension)>;

/// A medium that takes n from a function that is called for a whole cell at a time, and a from another
/// medium.
std::shared_ptr<Medium> vectorized_medium(IndexFunction index, std::shared_ptr<Medium> rest);

}  // namespace steklov
