#include "steklov/meshing/plane/crossing.h"

#define BOOST_ALLOW_DEPRECATED_HEADERS  // Boost.Geometry 1.74 includes some itself
#include <boost/geometry/algorithms/intersects.hpp>
#include <boost/geometry/geometries/point_xy.hpp>
#include <boost/geometry/geometries/segment.hpp>
#include <boost/geometry/strategies/strategies.hpp>

namespace steklov {

std::optional<std::pair<std::size_t, std::size_t>> find_crossing(const std::vector<Point>& vertices) {
  using Planar = boost::geometry::model::d2::point_xy<double>;
  using Segment = boost::geometry::model::segment<Planar>;
  const std::size_t count = vertices.size();
  const auto at = [&](std::size_t i) { return Planar(vertices[i % count][0], vertices[i % count][1]); };
  const auto folds_back = [&](std::size_t i) {  // at vertex i + 1
    const Complex in(at(i + 1).x() - at(i).x(), at(i + 1).y() - at(i).y());
    const Complex out(at(i + 2).x() - at(i + 1).x(), at(i + 2).y() - at(i + 1).y());
    return in == 0.0 || std::abs(std::arg(out * std::conj(in))) > M_PI - 1e-10;
  };
  for (std::size_t i = 0; i < count; ++i) {
    if (folds_back(i)) {
      return std::pair(i + 1, (i + 1) % count + 1);
    }
    for (std::size_t j = i + 2; j < count - (i == 0 ? 1 : 0); ++j) {
      if (boost::geometry::intersects(Segment(at(i), at(i + 1)), Segment(at(j), at(j + 1)))) {
        return std::pair(i + 1, j + 1);
      }
    }
  }
  return std::nullopt;
}

}  // namespace steklov
