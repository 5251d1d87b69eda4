#include "reader/surfaces/shells.h"

#include <steklov/error.h>

#include "reader/surfaces/edges.h"
#include "reader/surfaces/flat_faces.h"
#include "reader/surfaces/seams.h"
#include "steklov/base/text.h"

namespace steklov {
namespace {

std::string place(const Eigen::Vector3d& point) {
  return describe({point[0], point[1], point[2]}, 3);
}

void require_two_at_each_edge(Surface& surface) {
  const Edges edges(surface);
  const auto name = [&](const Edge& edge) {
    return text("the edge from ", place(surface.points[edge.first]), " to ",
                place(surface.points[edge.second]), ", of face ",
                surface.triangles[edges.at(edge)[0]].number);
  };
  if (const std::vector<Edge> open = edges.open(); !open.empty()) {
    throw InputError(text("the surface has a hole at ", name(open[0]), "; ", open.size(),
                          " edges in all have only one face. Geometry/Mesh file/Gap closes narrow seams"));
  }
  for (const Edge& edge : edges.all()) {
    if (edges.at(edge).size() != 2) {
      throw InputError(text(edges.at(edge).size(), " faces meet in ", name(edge),
                            "; remove faces that are given twice, and unite bodies that touch"));
    }
  }
}

void require_no_crossing(const Surface& surface, const Edges& edges, const TriangleTree& tree) {
  for (const Edge& edge : edges.all()) {
    const Eigen::Vector3d start = surface.points[edge.first];
    const Eigen::Vector3d step = surface.points[edge.second] - start;
    for (const std::size_t near : tree.near(start, step)) {
      const Surface::Triangle& other = surface.triangles[near];
      if (std::any_of(other.corners.begin(), other.corners.end(),
                      [&](unsigned corner) { return corner == edge.first || corner == edge.second; })) {
        continue;
      }
      if (const auto t = surface.piercing(other, start, step); t && std::abs(*t - 0.5) <= 0.5 + 1e-12) {
        const auto [first, second] = std::minmax(surface.triangles[edges.at(edge)[0]].number, other.number);
        throw InputError(text("the surface intersects itself at ", place(start + *t * step),
                              ", where the faces ", first, " and ", second,
                              " meet; unite bodies that overlap or touch"));
      }
    }
  }
}

}  // namespace

double make_closed(double gap, Surface& surface) {
  if (surface.triangles.empty()) {
    throw InputError("it has no faces; a cloud of points must be made a surface first");
  }
  if (!(surface.box().diagonal().norm() < 1e50)) {
    throw InputError("it has a coordinate above 1e50");
  }
  const double rounding = surface.rounding();
  close_seams(rounding, std::max(gap, rounding), surface);
  if (surface.triangles.empty()) {
    throw InputError("none of its faces has an area");
  }
  require_two_at_each_edge(surface);
  flip_flat_edges(rounding, surface);
  return rounding;
}

Shells::Shells(Surface closed) : surface_(std::move(closed)), tree_(surface_) {
  find_components();
  unsigned n_bodies = 0;
  for (std::size_t own = 0; own < shells_.size(); ++own) {
    std::set<std::size_t> outer = around(surface_.centre(surface_.triangles[shells_[own].largest_triangle]));
    outer.erase(own);
    shells_[own].depth = outer.size();
    if (outer.size() % 2 == 0) {
      shells_[own].body = ++n_bodies;
    }
  }
}

void Shells::find_components() {
  const Edges edges(surface_);
  require_no_crossing(surface_, edges, tree_);
  constexpr std::size_t none = ~std::size_t{0};
  shell_of_.assign(surface_.triangles.size(), none);
  for (std::size_t seed = 0; seed < shell_of_.size(); ++seed) {
    if (shell_of_[seed] != none) {
      continue;
    }
    shell_of_[seed] = shells_.size();
    std::vector<std::size_t> own{seed};
    for (std::size_t next = 0; next < own.size(); ++next) {
      for (std::size_t i = 0; i < 3; ++i) {
        for (const std::size_t neighbour : edges.at(edge_of(surface_.triangles[own[next]], i))) {
          if (shell_of_[neighbour] == none) {
            shell_of_[neighbour] = shells_.size();
            own.push_back(neighbour);
          }
        }
      }
    }
    if (own.size() < 4) {
      throw InputError(text("face ", surface_.triangles[seed].number, " at ",
                            place(surface_.corner(surface_.triangles[seed], 0)),
                            " and its double enclose no volume"));
    }
    shells_.push_back({*std::max_element(own.begin(), own.end(), [&](std::size_t a, std::size_t b) {
      return surface_.normal(surface_.triangles[a]).norm() < surface_.normal(surface_.triangles[b]).norm();
    })});
  }
}

// A ray from inside crosses a shell an odd number of times.
std::set<std::size_t> Shells::around(const Eigen::Vector3d& point) const {
  std::set<std::size_t> odd;
  for (const std::size_t triangle : tree_.crossed_from(point)) {
    if (odd.erase(shell_of_[triangle]) == 0) {
      odd.insert(shell_of_[triangle]);
    }
  }
  return odd;
}

unsigned Shells::body_at(const Eigen::Vector3d& point) const {
  const std::set<std::size_t> outer = around(point);
  const auto innermost = std::max_element(outer.begin(), outer.end(), [&](std::size_t a, std::size_t b) {
    return shells_[a].depth < shells_[b].depth;
  });
  return outer.empty() ? 0 : shells_[*innermost].body;
}

std::vector<Eigen::Vector3d> Shells::points_beside() const {
  std::vector<Eigen::Vector3d> points;
  for (const Shell& shell : shells_) {
    const auto own = tree_.points_beside(shell.largest_triangle);
    points.insert(points.end(), own.begin(), own.end());
  }
  return points;
}

Surface Shells::labelled() const {
  Surface surface = surface_;
  std::map<std::pair<unsigned, std::size_t>, unsigned> labels;
  for (std::size_t i = 0; i < surface.triangles.size(); ++i) {
    unsigned& label = surface.triangles[i].label;
    const auto [entry, is_new] = labels.try_emplace({label, shell_of_[i]}, surface.groups.size());
    if (is_new) {
      surface.groups.push_back(surface_.groups[label]);
      surface.groups.back().insert(GroupName::numbered(static_cast<long>(shell_of_[i]) + 1));
    }
    label = entry->second;
  }
  return surface;
}

}  // namespace steklov
