#include "reader/surfaces/edges.h"

namespace steklov {

Edges::Edges(Surface& surface) : surface_(surface) {
  triangles_.reserve(2 * surface.triangles.size());
  for (std::size_t place = 0; place < surface.triangles.size(); ++place) {
    enter(place);
  }
}

void Edges::enter(std::size_t place) {
  for (std::size_t i = 0; i < 3; ++i) {
    triangles_[edge_of(surface_.triangles[place], i)].push_back(place);
  }
}

const Edges::Triangles& Edges::at(const Edge& edge) const {
  static const Triangles none;
  const auto found = triangles_.find(edge);
  return found == triangles_.end() ? none : found->second;
}

std::vector<Edge> Edges::all() const {
  std::vector<Edge> edges;
  for (std::size_t place = 0; place < surface_.triangles.size(); ++place) {
    for (std::size_t i = 0; i < 3; ++i) {
      if (const Edge edge = edge_of(surface_.triangles[place], i); at(edge)[0] == place) {
        edges.push_back(edge);
      }
    }
  }
  return edges;
}

std::vector<Edge> Edges::open() const {
  std::vector<Edge> edges;
  for (const auto& [edge, triangles] : triangles_) {
    if (triangles.size() == 1) {
      edges.push_back(edge);
    }
  }
  std::sort(edges.begin(), edges.end());
  return edges;
}

void Edges::replace(std::size_t place, const Surface::Triangle& triangle) {
  for (std::size_t i = 0; i < 3; ++i) {
    Triangles& own = triangles_[edge_of(surface_.triangles[place], i)];
    own.erase(std::find(own.begin(), own.end(), place));
  }
  surface_.triangles[place] = triangle;
  enter(place);
}

void Edges::split(const Edge& edge, unsigned point) {
  for (const std::size_t place : Triangles(at(edge))) {
    Surface::Triangle first = surface_.triangles[place];
    Surface::Triangle second = first;
    std::replace(first.corners.begin(), first.corners.end(), edge.first, point);
    std::replace(second.corners.begin(), second.corners.end(), edge.second, point);
    replace(place, first);
    surface_.triangles.push_back(second);
    enter(surface_.triangles.size() - 1);
  }
}

}  // namespace steklov
