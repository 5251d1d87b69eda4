#include "steklov/meshing/plane/delaunay.h"

#include <boost/pending/disjoint_sets.hpp>
#include <boost/polygon/voronoi_builder.hpp>
#include <boost/polygon/voronoi_diagram.hpp>

#include "steklov/meshing/plane/regions.h"

namespace steklov {

Delaunay::Delaunay(const Drawing& drawing) {
  // Boost's predicates are exact on 32-bit integers.
  constexpr int frame = 1 << 30;
  const auto [size, center] = drawing.extent();
  boost::polygon::default_voronoi_builder builder;
  for (const Complex point : drawing.points) {
    const Complex scaled = (point - center) * (frame / 2.0 / size);
    builder.insert_point(static_cast<int>(std::lround(scaled.real())),
                         static_cast<int>(std::lround(scaled.imag())));
  }
  for (int corner = 0; corner < 4; ++corner) {
    builder.insert_point(corner % 2 == 0 ? -frame : frame, corner < 2 ? -frame : frame);
  }
  boost::polygon::voronoi_diagram<double> diagram;
  builder.construct(&diagram);
  // The cells around a Voronoi vertex belong to points on one circle, most often three.
  for (const auto& vertex : diagram.vertices()) {
    const auto* first = vertex.incident_edge();
    const auto point_of = [](const auto* edge) {
      return static_cast<unsigned>(edge->cell()->source_index());
    };
    for (const auto* edge = first->rot_next(); edge->rot_next() != first; edge = edge->rot_next()) {
      const Triangle triangle{point_of(first), point_of(edge), point_of(edge->rot_next())};
      for (unsigned i = 0; i < 3; ++i) {
        triangle_of_[{triangle[i], triangle[(i + 1) % 3]}] = triangles_.size();
      }
      triangles_.push_back(triangle);
    }
  }
  for (std::size_t line = 0; line < drawing.lines.size(); ++line) {
    line_of_[std::minmax(drawing.lines[line].from, drawing.lines[line].to)] = line;
  }
}

std::optional<std::size_t> Delaunay::left_of(unsigned from, unsigned to) const {
  const auto found = triangle_of_.find({from, to});
  return found == triangle_of_.end() ? std::nullopt : std::optional(found->second);
}

std::optional<std::size_t> Delaunay::line_along(unsigned from, unsigned to) const {
  const auto found = line_of_.find(std::minmax(from, to));
  return found == line_of_.end() ? std::nullopt : std::optional(found->second);
}

std::vector<std::size_t> Delaunay::regions() const {
  boost::disjoint_sets_with_storage<> sets(triangles_.size());
  for (const auto& [edge, triangle] : triangle_of_) {
    if (const auto other = left_of(edge.second, edge.first); other && !line_along(edge.first, edge.second)) {
      sets.union_set(triangle, *other);
    }
  }
  std::vector<std::size_t> roots(triangles_.size());
  for (std::size_t triangle = 0; triangle < roots.size(); ++triangle) {
    roots[triangle] = sets.find_set(triangle);
  }
  return roots;
}

std::vector<std::optional<unsigned>> Delaunay::materials(const Drawing& drawing) const {
  const std::vector<std::size_t> region_of = regions();
  std::vector<std::pair<std::size_t, std::size_t>> banks;
  for (const Drawing::Line& line : drawing.lines) {
    banks.emplace_back(region_of[*left_of(line.from, line.to)], region_of[*left_of(line.to, line.from)]);
  }
  const auto touches_frame = [&](const Triangle& triangle) {
    return *std::max_element(triangle.begin(), triangle.end()) >= drawing.points.size();
  };
  const auto outermost =
      std::find_if(triangles_.begin(), triangles_.end(), touches_frame) - triangles_.begin();
  const auto of_region = materials_of_regions(drawing, banks, region_of[outermost]);
  std::vector<std::optional<unsigned>> of_triangle;
  of_triangle.reserve(region_of.size());
  for (const std::size_t region : region_of) {
    of_triangle.push_back(of_region.at(region));
  }
  return of_triangle;
}

}  // namespace steklov
