#include "steklov/refinement/layered/singular_parts.h"

#include <tbb/parallel_for.h>

#include <Eigen/Geometry>

#include <numeric>
#include <queue>

#include "steklov/base/sorted.h"
#include "steklov/refinement/estimates/resolution.h"

namespace steklov {
namespace {

/// What a layer adds for each cell at its part.
constexpr double new_cells = 3;

PartKind kind_of_part(const Vertices& part) {
  return part.size() == 1 ? PartKind::corners : PartKind::edges;
}

/// The outward normal of a solid cell's face, a little way from one of the face's vertices.
Eigen::Vector3d normal_near(const CellShape& shape, unsigned face, unsigned vertex) {
  constexpr double inset = 0.02;  // the map of a simplex is singular in its vertices
  Point at{};
  for (unsigned d = 0; d < 3; ++d) {
    const double end = (vertex >> d) % 2;
    at[d] = d == face / 2 ? end : end + inset * (1 - 2 * end);
  }
  const auto tangent = [&](unsigned d) -> Eigen::Vector3d {
    Point moved = at;
    moved[d % 3] += inset / 2;
    return Eigen::Vector3d(shape.map(moved).data()) - Eigen::Vector3d(shape.map(at).data());
  };
  return (face % 2 == 1 ? 1 : -1) * tangent(face / 2 + 1).cross(tangent(face / 2 + 2)).normalized();
}

}  // namespace

SingularParts::SingularParts(const std::vector<CellFacts>& cells, const CutMesh& base,
                             bool has_unseen_singularities) {
  for (const CellFacts& cell : cells) {
    for (const Singularity& singularity : cell.singularities) {
      if (singularity.exponent <= logarithmic_exponent) {
        const auto [entry, is_new] = parts_.try_emplace(
            sorted_set({singularity.ends.first, singularity.ends.second}), Part{singularity.exponent});
        entry->second.exponent = std::min(entry->second.exponent, singularity.exponent);
        entry->second.binding = std::max(entry->second.binding, singularity.binding);
        if (is_new && entry->first.size() == 2) {
          edges_at_[singularity.ends.first].push_back(entry->first);
          edges_at_[singularity.ends.second].push_back(entry->first);
        }
      }
    }
  }
  add_corners(base, has_unseen_singularities);
  if (base.dimension() == 3) {
    add_tips(cells);
  }
  // The largest diameter and the number of the cells at each vertex.
  std::vector<double> sizes(base.n_vertices());
  std::vector<double> counts(base.n_vertices());
  for (std::size_t cell = 0; cell < cells.size(); ++cell) {
    for (const unsigned vertex : base.cells[cell].vertices) {
      sizes[vertex] = std::max(sizes[vertex], cells[cell].shape.diameter);
      ++counts[vertex];
    }
  }
  for (auto& [name, part] : parts_) {
    for (const unsigned vertex : name) {
      part.size = std::max(part.size, sizes[vertex]);
      part.cells += counts[vertex] / static_cast<double>(name.size());
    }
    constexpr double spare_digits = 1e3;  // for the nodes of a curved cell
    part.least_width = std::exp2(
        -1.0 * possible_halvings(part.size, spare_digits * (base.point(name[0]).norm() + part.size)));
  }
}

void SingularParts::add_corners(const CutMesh& base, bool has_unseen_singularities) {
  for (const auto& [vertex, edges] : edges_at_) {
    std::vector<Eigen::Vector3d> ways;
    std::vector<Eigen::Vector3d> strong_ways;
    double exponent = logarithmic_exponent;
    double binding = 0;
    for (const Vertices& edge : edges) {
      binding = std::max(binding, parts_.at(edge).binding);
      ways.push_back((base.point(edge[0] + edge[1] - vertex) - base.point(vertex)).normalized());
      if (parts_.at(edge).exponent < strong_exponent) {
        strong_ways.push_back(ways.back());
      }
      exponent = std::min(exponent, parts_.at(edge).exponent);
    }
    if (!is_sharp_junction(ways)) {
      continue;
    }
    // A singular edge that ends upright on a wall is nearly its own mirror image, and gains a power of r.
    const bool is_upright =
        strong_ways.size() == 1 && std::count_if(ways.begin(), ways.end(), [&](const Eigen::Vector3d& way) {
                                     return std::abs(way.dot(strong_ways[0])) > 0.02;
                                   }) == 1;
    // On the surface of a cube Laplace's equation has the exponent 4/3, and its energy the rate 8/3.
    constexpr double of_surface = 5.0 / 6;
    parts_[{vertex}] = has_unseen_singularities ? Part{std::min(exponent, of_surface), 1}
                                                : Part{exponent, is_upright ? 2.0 : 1};
    parts_[{vertex}].binding = binding;
  }
}

void SingularParts::add_tips(const std::vector<CellFacts>& cells) {
  std::map<unsigned, std::vector<Eigen::Vector3d>> normals;
  for (const CellFacts& cell : cells) {
    const CellShape& shape = cell.shape;
    for (unsigned face = 0; face < shape.faces.size(); ++face) {
      for (unsigned v = 0; v < shape.vertices.size() && shape.faces[face] == FaceKind::steklov; ++v) {
        if ((v >> face / 2) % 2 == face % 2 && edges_at_.count(shape.vertices[v]) == 0) {
          normals[shape.vertices[v]].push_back(normal_near(shape, face, v));
        }
      }
    }
  }
  for (const auto& [vertex, around] : normals) {
    const Eigen::Vector3d axis =
        std::accumulate(around.begin(), around.end(), Eigen::Vector3d::Zero().eval()).normalized();
    double sine = 0;
    for (const Eigen::Vector3d& normal : around) {
      sine = std::max(sine, normal.cross(axis).norm());
    }
    constexpr double smooth = 0.1;  // on a smooth surface the normals so near a vertex differ by far less
    if (sine > smooth) {
      parts_.try_emplace({vertex}, Part{logarithmic_exponent, 1}).first->second.binding = sine;
    }
  }
}

Grading SingularParts::first_grading(const Grading::Skin& skin, unsigned dimension, PartKind last) const {
  // In a cell of this width, degree 4 has three digits of such an eigenvalue.
  constexpr double decay_lengths = 4;
  const bool fades = skin.width > 0 && std::isfinite(skin.depth);
  const auto is_too_wide = [&](const Part& part, double share) {
    return fades && part.binding * part.size * share > decay_lengths * skin.width;
  };
  Grading grading{{}, skin};
  if (last != PartKind::faces) {
    grading.skin.faces.clear();
  }
  // Along the edges of a solid so many layers would take too many cells.
  grading.is_gentle = (dimension == 2 || last == PartKind::corners) &&
                      std::any_of(parts_.begin(), parts_.end(),
                                  [&](const auto& entry) { return is_too_wide(entry.second, 1); });
  for (const auto& [name, part] : parts_) {
    unsigned& count = grading.layers[name];
    while (kind_of_part(name) <= last && is_too_wide(part, grading.width(count)) &&
           grading.width(count + 1) > part.least_width) {
      ++count;
    }
  }
  return grading;
}

double SingularParts::sharpest(PartKind kind) const {
  double binding = 0;
  for (const auto& [name, part] : parts_) {
    if (kind_of_part(name) == kind) {
      binding = std::max(binding, part.binding);
    }
  }
  return binding;
}

std::vector<bool> SingularParts::has_many_strong_vertices(const CutMesh& base) const {
  const auto is_strong = [&](unsigned vertex) {
    return parts_.count({vertex}) > 0 && parts_.at({vertex}).exponent < strong_exponent;
  };
  std::vector<bool> must_be_halved;
  for (const Vertices& cell : base.base()) {
    must_be_halved.push_back(std::count_if(cell.begin(), cell.end(), is_strong) > 2);
  }
  return must_be_halved;
}

std::vector<bool> SingularParts::slender_at_corners(const CutMesh& base, const Grading& grading) const {
  constexpr double greatest_ratio = 3;  // Gmsh's tetrahedra stay below it where it has room
  std::vector<bool> is_slender;
  for (const Vertices& cell : base.base()) {
    is_slender.push_back(std::any_of(cell.begin(), cell.end(), [&](unsigned corner) {
      const auto layers = grading.layers.find({corner});
      std::multiset<double> lengths;
      for (const unsigned other : cell) {
        lengths.insert((base.point(other) - base.point(corner)).norm());
      }
      const double shortest = *std::next(lengths.begin());
      // At so many widths of the skin the field has faded, and nothing lies outside the layers.
      constexpr double faded = 20;
      return layers != grading.layers.end() && layers->second > 0 &&
             *lengths.rbegin() > greatest_ratio * shortest &&
             !(grading.is_gentle && grading.width(1) * shortest > faded * grading.skin.width);
    }));
  }
  return is_slender;
}

std::vector<bool> SingularParts::slender_at_rims(const CutMesh& base) const {
  // Up to this ratio the estimates of a baffle have fallen as those of a single edge.
  constexpr double greatest_ratio = 16;
  const auto is_strong = [&](unsigned a, unsigned b) {
    const auto part = parts_.find(sorted_set({a, b}));
    return a != b && part != parts_.end() && part->second.exponent < strong_exponent;
  };
  const auto is_on_strong_edge = [&](unsigned vertex) {
    const auto edges = edges_at_.find(vertex);
    return edges != edges_at_.end() &&
           std::any_of(edges->second.begin(), edges->second.end(),
                       [&](const Vertices& edge) { return is_strong(edge[0], edge[1]); });
  };
  const auto distance = [&](unsigned a, unsigned b) { return (base.point(a) - base.point(b)).norm(); };
  std::vector<bool> is_slender;
  for (const Vertices& cell : base.base()) {
    is_slender.push_back(std::any_of(cell.begin(), cell.end(), [&](unsigned vertex) {
      double along = 0;
      double across = std::numeric_limits<double>::infinity();
      for (const unsigned other : cell) {
        if (is_strong(vertex, other)) {
          along = std::max(along, distance(vertex, other));
        } else if (other != vertex && is_on_strong_edge(other)) {
          across = std::min(across, distance(vertex, other));
        }
      }
      return along > greatest_ratio * across;
    }));
  }
  return is_slender;
}

double SingularParts::exponent_of(const Vertices& part, const Grading& grading) const {
  const Part& own = parts_.at(part);
  const bool is_wide = own.size * grading.width(grading.layers.at(part)) > 5 * grading.skin.width;
  return !grading.skin.faces.empty() && is_wide ? std::min(own.exponent, 0.5) : own.exponent;
}

bool SingularParts::is_layered_corner(const Vertices& carrier, const Grading& grading) const {
  return carrier.size() == 1 && parts_.count(carrier) > 0 && grading.layers.at(carrier) > 0;
}

std::set<Vertices> SingularParts::touched_by(const CutMesh::Cell& cell, const CutMesh& mesh,
                                             const Grading& grading, bool weak_too) const {
  std::set<Vertices> all;
  for (const unsigned vertex : cell.vertices) {
    const Vertices& carrier = mesh.carrier(vertex);
    const bool is_part = parts_.count(carrier) > 0;
    if (is_layered_corner(carrier, grading)) {
      all.clear();  // inside the last vertex layer the edges may have no layers
      all.insert(carrier);
      break;
    }
    if (is_part) {
      all.insert(carrier);
    }
    if (const auto edges = edges_at_.find(vertex); edges != edges_at_.end()) {
      all.insert(edges->second.begin(), edges->second.end());
    }
  }
  std::set<Vertices> strong;
  std::copy_if(all.begin(), all.end(), std::inserter(strong, strong.end()),
               [&](const Vertices& part) { return exponent_of(part, grading) < strong_exponent; });
  return strong.empty() && weak_too ? all : strong;
}

std::vector<bool> SingularParts::touching(const CutMesh& mesh, const Grading& grading) const {
  std::vector<char> is_strong(mesh.n_vertices());
  std::vector<char> has_layers(mesh.n_vertices());
  tbb::parallel_for(0U, static_cast<unsigned>(mesh.n_vertices()), [&](unsigned vertex) {
    is_strong[vertex] = static_cast<char>(!touched_by({0, 0, {vertex}, {}}, mesh, grading, false).empty());
    has_layers[vertex] = static_cast<char>(is_layered_corner(mesh.carrier(vertex), grading));
  });
  std::vector<bool> touches;
  for (const CutMesh::Cell& cell : mesh.cells) {
    const Vertices& own = cell.vertices;
    const auto corner =
        std::find_if(own.begin(), own.end(), [&](unsigned vertex) { return has_layers[vertex] != 0; });
    touches.push_back(corner != own.end() ? is_strong[*corner] != 0
                                          : std::any_of(own.begin(), own.end(), [&](unsigned vertex) {
                                              return is_strong[vertex] != 0;
                                            }));
  }
  return touches;
}

std::array<SingularParts::Outlook, 2> SingularParts::add_layers(const CutMesh& mesh,
                                                                const std::vector<double>& energies,
                                                                const Aim& aim, Grading& grading) const {
  // Nothing tells a corner's share of a cell's energy from that of its edges, so each kind gets half.
  std::map<Vertices, double> steps;
  for (std::size_t cell = 0; cell < energies.size(); ++cell) {
    const std::set<Vertices> own = touched_by(mesh.cells[cell], mesh, grading, aim.weak_too);
    const auto corners =
        std::count_if(own.begin(), own.end(), [](const Vertices& part) { return part.size() == 1; });
    const auto edges = static_cast<long>(own.size()) - corners;
    for (const Vertices& part : own) {
      steps[part] += energies[cell] / static_cast<double>((part.size() == 1 ? corners : edges) *
                                                          (corners * edges > 0 ? 2 : 1));
    }
  }
  const auto rate_of = [&](const Vertices& part) {
    return 2 * exponent_of(part, grading) + parts_.at(part).extra_rate;
  };
  const auto by_degrees = [&](const Vertices& part) {
    return std::pow((aim.degree - 0.5) / (aim.later_degree - 0.5), 2 * rate_of(part));
  };
  std::map<Vertices, double> errors;
  std::priority_queue<std::pair<double, Vertices>> worst;
  Outlook outlook;
  for (const auto& [part, step] : steps) {
    // The sum of the steps to come, as in the estimate.
    errors[part] = step * std::max(1.0, (aim.degree - 0.5) / rate_of(part));
    outlook.error_now += errors[part];
    outlook.error_later += errors[part] * by_degrees(part);
    worst.emplace(errors[part] * by_degrees(part), part);
  }
  const Outlook before = outlook;
  while (outlook.error_later > aim.error && outlook.cells < aim.most_cells && !worst.empty()) {
    const auto [later, part] = worst.top();
    worst.pop();
    if (const unsigned layers = grading.layers.at(part);
        grading.width(layers + 1) > parts_.at(part).least_width) {
      const double left = std::pow(grading.width(layers + 1) / grading.width(layers), rate_of(part));
      ++grading.layers.at(part);
      outlook.error_now -= (1 - left) * errors[part];
      outlook.error_later -= (1 - left) * later;
      outlook.cells += new_cells * parts_.at(part).cells;
      errors[part] *= left;
      worst.emplace(left * later, part);
    }
  }
  return {before, outlook};
}

}  // namespace steklov
