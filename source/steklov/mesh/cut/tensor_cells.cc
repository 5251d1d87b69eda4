// Quadrilaterals and hexahedra are halved by *slabs*: an edge, the edges parallel to it in its cells, and so
// on through the mesh. A layer takes a cell that has one vertex, edge or face in it, and cuts off a box
// around that. What is left is a frustum for each direction that leads away.
#include <boost/pending/disjoint_sets.hpp>
#include <deque>
#include <set>
#include <utility>

#include "steklov/base/sorted.h"
#include "steklov/mesh/cut/cutter.h"

namespace steklov {
namespace {

using Cell = CutMesh::Cell;

/// One round of cuts, which puts at most one vertex inside each edge, face and cell.
class TensorCellCuts {
 public:
  explicit TensorCellCuts(CutMesh& mesh) : mesh_(mesh) {}

  /// `cut` is given each cell, and adds its subcells.
  template <typename Cut>
  void apply(const Cut& cut) {
    for (Cell& cell : mesh_.cells) {
      const std::size_t before = subcells_.size();
      cut(cell);
      if (subcells_.size() == before) {
        subcells_.push_back(std::move(cell));
      }
    }
    mesh_.cells = std::move(subcells_);
  }

  /// `corner(v)` gives the coordinates in the cell of the subcell's vertex v.
  template <typename Corner>
  void add_subcell(const Cell& cell, const Corner& corner) {
    Cell& subcell = subcells_.emplace_back(cell);
    for (unsigned v = 0; v < cell.vertices.size(); ++v) {
      const Point place = corner(v);
      Eigen::RowVectorXd weights = Eigen::RowVectorXd::Ones(cell.corners.rows());
      Vertices around;
      for (unsigned w = 0; w < cell.vertices.size(); ++w) {
        for (unsigned d = 0; d < mesh_.dimension(); ++d) {
          weights[w] *= (w >> d) % 2 == 1 ? place[d] : 1 - place[d];
        }
        if (weights[w] > 0) {
          around.push_back(cell.vertices[w]);
        }
      }
      const auto [known, is_new] = inside_.try_emplace(point_set(around), around[0]);
      if (is_new && around.size() > 1) {
        known->second = mesh_.add_vertex(cell, weights);
      }
      subcell.vertices[v] = known->second;
      subcell.corners.row(v) = cell.corners.row(0) + weights * (cell.corners.rowwise() - cell.corners.row(0));
    }
  }

 private:
  CutMesh& mesh_;
  std::vector<Cell> subcells_;
  ByPointSet<unsigned> inside_;
};

/// The vertices of a cell that are in a set: a bit for each direction in which they differ, and the first.
struct Contact {
  template <typename Set>
  Contact(const Vertices& cell, const Set& set) {
    for (unsigned v = 0; v < cell.size(); ++v) {
      if (set.count(cell[v]) > 0) {
        if (count++ == 0) {
          first = v;
        }
        along |= v ^ first;
      }
    }
  }
  /// Whether the vertices are all those of one vertex, edge or face of the cell.
  bool is_whole() const { return count == 1U << (along % 2 + along / 2 % 2 + along / 4); }

  unsigned count = 0;
  unsigned first = 0;
  unsigned along = 0;
};

/// Cuts the slabs in which `directions` gives some cell a bit.
void halve_slabs(const std::function<unsigned(std::size_t cell)>& directions, CutMesh& mesh) {
  const unsigned dimension = mesh.dimension();
  boost::disjoint_sets_with_storage<> slabs(dimension * mesh.cells.size());
  ByPointSet<std::size_t> of_edge;
  for (std::size_t i = 0; i < dimension * mesh.cells.size(); ++i) {
    const Vertices& vertices = mesh.cells[i / dimension].vertices;
    for (unsigned v = 0; v < vertices.size(); ++v) {
      slabs.union_set(i, of_edge.try_emplace(point_set({vertices[v], vertices[v ^ (1U << i % dimension)]}), i)
                             .first->second);
    }
  }
  std::set<std::size_t> chosen;
  for (std::size_t i = 0; i < dimension * mesh.cells.size(); ++i) {
    if ((directions(i / dimension) >> i % dimension) % 2 == 1) {
      chosen.insert(slabs.find_set(i));
    }
  }
  TensorCellCuts cuts(mesh);
  std::size_t next = 0;
  cuts.apply([&](const Cell& cell) {
    unsigned halved = 0;
    for (unsigned d = 0; d < dimension; ++d) {
      halved |= chosen.count(slabs.find_set(next++)) << d;
    }
    for (unsigned child = 0; child <= halved && halved > 0; ++child) {
      if ((child & halved) == child) {
        cuts.add_subcell(cell, [&](unsigned v) {
          const auto along = [&](unsigned d) {
            return ((v >> d) % 2 + (child >> d) % 2) / (1.0 + (halved >> d) % 2);
          };
          return Point{along(0), along(1), along(2)};
        });
      }
    }
  });
}

/// `shares` has the vertices that attract the layer, each cell's in one whole part.
void insert_layer(const std::map<unsigned, double>& shares, CutMesh& mesh) {
  TensorCellCuts cuts(mesh);
  cuts.apply([&](const Cell& cell) {
    const Contact contact(cell.vertices, shares);
    if (contact.count == 0) {
      return;
    }
    const auto outer = [](unsigned v) { return Point{1.0 * (v % 2), 1.0 * (v / 2 % 2), 1.0 * (v / 4 % 2)}; };
    const auto inner = [&](unsigned v) {
      const unsigned source = (v & contact.along) | contact.first;
      const Point from = outer(source);
      Point place = outer(v);
      for (unsigned d = 0; d < place.size(); ++d) {
        place[d] = from[d] + shares.at(cell.vertices[source]) * (place[d] - from[d]);
      }
      return place;
    };
    cuts.add_subcell(cell, inner);
    for (unsigned bit = 1; bit < cell.vertices.size(); bit *= 2) {
      if ((contact.along & bit) == 0) {
        cuts.add_subcell(
            cell, [&](unsigned v) { return ((v ^ contact.first) & bit) == 0 ? inner(v ^ bit) : outer(v); });
      }
    }
  });
}

/// Neighbouring parts of the base get their layers together, as a *patch*, if each cell then touches that in
/// one whole part at most.
class Patches {
 public:
  Patches(const std::vector<Vertices>& parts, const std::vector<Vertices>& cells)
      : parts_(parts), is_done_(parts.size()) {
    for (std::size_t part = 0; part < parts.size(); ++part) {
      for (const unsigned vertex : parts[part]) {
        parts_at_[vertex].push_back(part);
      }
    }
    for (const Vertices& cell : cells) {
      for (const unsigned vertex : cell) {
        cells_at_[vertex].push_back(&cell);
      }
    }
  }

  /// The vertices of each patch.
  std::vector<std::set<unsigned>> all() {
    std::vector<std::set<unsigned>> patches;
    for (std::size_t seed = 0; seed < parts_.size(); ++seed) {
      if (is_done_[seed]) {
        continue;
      }
      const std::vector<std::size_t> near = flood(seed);
      const std::set<unsigned>& patch = patches.emplace_back(trimmed(near));
      for (const std::size_t part : near) {
        is_done_[part] = count_in(patch, parts_[part]) == parts_[part].size();
      }
    }
    return patches;
  }

 private:
  template <typename Set>
  static std::size_t count_in(const Set& set, const Vertices& vertices) {
    return std::count_if(vertices.begin(), vertices.end(),
                         [&](unsigned vertex) { return set.count(vertex) > 0; });
  }

  /// The parts that can be reached across their sides, but never two of one cell.
  std::vector<std::size_t> flood(std::size_t seed) {
    std::vector<std::size_t> reached;
    std::set<const Vertices*> taken;
    std::set<std::size_t> seen{seed};
    for (std::deque<std::size_t> queue{seed}; !queue.empty(); queue.pop_front()) {
      const Vertices& part = parts_[queue.front()];
      const std::set<unsigned> own(part.begin(), part.end());
      std::vector<const Vertices*> cells;
      std::copy_if(cells_at_[part[0]].begin(), cells_at_[part[0]].end(), std::back_inserter(cells),
                   [&](const Vertices* cell) { return count_in(own, *cell) == own.size(); });
      if (std::any_of(cells.begin(), cells.end(),
                      [&](const Vertices* cell) { return taken.count(cell) > 0; })) {
        continue;
      }
      taken.insert(cells.begin(), cells.end());
      reached.push_back(queue.front());
      for (const unsigned vertex : part) {
        for (const std::size_t other : parts_at_[vertex]) {
          if (!is_done_[other] && 2 * count_in(own, parts_[other]) >= own.size() &&
              seen.insert(other).second) {
            queue.push_back(other);
          }
        }
      }
    }
    return reached;
  }

  /// Drops the later parts around each cell that touches them otherwise.
  std::set<unsigned> trimmed(std::vector<std::size_t> parts) {
    std::multiset<unsigned> uses;
    for (const std::size_t part : parts) {
      uses.insert(parts_[part].begin(), parts_[part].end());
    }
    const auto is_at_fault = [&](unsigned vertex) {
      return std::any_of(cells_at_[vertex].begin(), cells_at_[vertex].end(), [&](const Vertices* cell) {
        const Contact contact(*cell, uses);
        return !contact.is_whole() || contact.count > parts_[0].size();
      });
    };
    for (std::size_t before = 0; std::exchange(before, parts.size()) != parts.size();) {
      for (std::size_t i = parts.size() - 1; i > 0; --i) {
        if (const Vertices& part = parts_[parts[i]]; std::any_of(part.begin(), part.end(), is_at_fault)) {
          std::for_each(part.begin(), part.end(), [&](unsigned vertex) { uses.erase(uses.find(vertex)); });
          parts.erase(parts.begin() + static_cast<std::ptrdiff_t>(i));
        }
      }
    }
    return {uses.begin(), uses.end()};
  }

  const std::vector<Vertices>& parts_;
  std::vector<bool> is_done_;
  std::unordered_map<unsigned, std::vector<std::size_t>> parts_at_;
  std::unordered_map<unsigned, std::vector<const Vertices*>> cells_at_;
};

/// For each vertex on a patch, the lengths of the shortest and the longest edge that leads away from that.
std::map<unsigned, std::pair<double, double>> edges_away_from(const std::set<unsigned>& patch,
                                                              const CutMesh& mesh) {
  std::set<unsigned> on_patch;
  for (unsigned vertex = 0; vertex < mesh.n_vertices(); ++vertex) {
    const Vertices& carrier = mesh.carrier(vertex);
    if (std::all_of(carrier.begin(), carrier.end(), [&](unsigned end) { return patch.count(end) > 0; })) {
      on_patch.insert(vertex);
    }
  }
  std::map<unsigned, std::pair<double, double>> lengths;
  for (const Cell& cell : mesh.cells) {
    for (unsigned v = 0; v < cell.vertices.size(); ++v) {
      for (unsigned bit = 1; bit < cell.vertices.size() && on_patch.count(cell.vertices[v]) > 0; bit *= 2) {
        if (on_patch.count(cell.vertices[v ^ bit]) == 0) {
          const double length = (mesh.point(cell.vertices[v]) - mesh.point(cell.vertices[v ^ bit])).norm();
          auto& [shortest, longest] = lengths.try_emplace(cell.vertices[v], length, length).first->second;
          shortest = std::min(shortest, length);
          longest = std::max(longest, length);
        }
      }
    }
  }
  return lengths;
}

class TensorCellCutter : public Cutter {
 public:
  void halve(const std::vector<bool>& is_chosen, const std::vector<Vertices>& faces,
             CutMesh& mesh) const override {
    const std::set<Vertices> spared(faces.begin(), faces.end());
    const unsigned all = (1U << mesh.dimension()) - 1;
    const auto directions = [&](std::size_t cell) {
      unsigned along_faces = 0;
      const std::vector<Vertices> sides = sides_of(mesh.cells[cell].vertices, mesh.dimension());
      for (unsigned side = 0; side < sides.size(); ++side) {
        along_faces |= spared.count(sorted_set(sides[side])) > 0 ? all ^ (1U << side / 2) : 0;
      }
      return along_faces > 0 ? along_faces : all;
    };
    halve_slabs([&](std::size_t cell) { return is_chosen[cell] ? directions(cell) : 0; }, mesh);
  }

  void insert(const Layers& layers, CutMesh& mesh) const override {
    if (!layers.parts.empty() && layers.parts[0].size() == 1) {
      separate_vertices(layers.parts, mesh);
    }
    for (const std::set<unsigned>& patch : Patches(layers.parts, mesh.base()).all()) {
      std::map<unsigned, Layers::Shares> all;
      for (const auto& [vertex, lengths] : edges_away_from(patch, mesh)) {
        all[vertex] = layers.spacing(vertex, lengths.first, lengths.second);
      }
      for (std::size_t layer = 0;; ++layer) {
        std::map<unsigned, double> shares;
        for (const auto& [vertex, own] : all) {
          if (layer < own.size()) {
            shares[vertex] = own[layer] / (layer > 0 ? own[layer - 1] : 1);
          }
        }
        if (shares.empty()) {
          break;
        }
        insert_layer(shares, mesh);
      }
    }
  }

  bool takes_uneven_layers() const override { return false; }

 private:
  /// The layers of a third vertex would lie in frustums of frustums.
  static void separate_vertices(const std::vector<Vertices>& parts, CutMesh& mesh) {
    std::set<unsigned> vertices;
    for (const Vertices& part : parts) {
      vertices.insert(part[0]);
    }
    halve_slabs(
        [&](std::size_t cell) {
          const Contact contact(mesh.cells[cell].vertices, vertices);
          return contact.count > 2 ? contact.along : 0;
        },
        mesh);
  }
};

}  // namespace

const Cutter& tensor_cell_cutter() {
  static const TensorCellCutter cutter;
  return cutter;
}

}  // namespace steklov
