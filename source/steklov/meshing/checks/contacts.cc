// Cells that are valid one by one, and turn the right way across their common sides, cover every point of the
// domain as often as the boundary winds round it. So wherever cells overlap or meet unjoined, some of the
// boundary lies in or on another cell. Points of the boundary are pulled back to the reference element of
// each cell nearby, which serves curved and stretched cells alike.
#include "steklov/meshing/checks/contacts.h"

#include <steklov/error.h>

#include <algorithm>
#include <numeric>
#include <optional>

#include "steklov/base/text.h"
#include "steklov/mesh/elements/box_tree.h"
#include "steklov/mesh/elements/element_map.h"

namespace steklov {
namespace {

using Box = Eigen::AlignedBox3d;
using Vector3 = Eigen::Vector3d;

/// Within this share of a cell's size a point lies on its side: enough for coordinates of six digits.
constexpr double touching = 1e-4;

/// Where a point lies in a cell, by the weights that give it as a mean of the corners.
class Location {
 public:
  Location(const ElementKind& kind, const Vector3& reference) : kind_(&kind) {
    for (unsigned i = 0; i < kind.corners; ++i) {
      const Eigen::Array3d corner(kind.reference_nodes[i].data());
      weights_[i] = !kind.is_simplex() ? (1 + corner * reference.array()).prod() / kind.corners
                    : i == 0           ? 1 - reference.sum()
                                       : reference[i - 1];
    }
  }

  /// The point's height over a side: 0 on the side, 1 opposite to it, and negative beyond it.
  double height_above(unsigned side) const {
    const std::vector<unsigned>& corners = kind_->sides()[side];
    return std::accumulate(corners.begin(), corners.end(), 1.0,
                           [&](double rest, unsigned i) { return rest - weights_[i]; });
  }
  /// The least of those heights, which is positive inside the cell.
  double depth() const {
    double least = 1;
    for (unsigned side = 0; side < kind_->sides().size(); ++side) {
      least = std::min(least, height_above(side));
    }
    return least;
  }
  bool is_at_corner() const { return *std::max_element(weights_.begin(), weights_.end()) > 1 - 3 * touching; }

 private:
  const ElementKind* kind_;
  std::array<double, 8> weights_{};
};

std::vector<Box> boxes_around(const RawMesh& mesh, const std::vector<RawElement>& cells) {
  std::vector<Box> boxes;
  for (const RawElement& cell : cells) {
    Box box;
    for (std::size_t i = 0; i < cell.block->nodes_per_element(); ++i) {
      box.extend(Vector3(mesh.points[cell.node(i)].data()));
    }
    // A curved side may bulge beyond its nodes.
    const Vector3 margin =
        Vector3::Constant((cell.block->order > 1 ? 0.1 : 10 * touching) * box.diagonal().norm());
    boxes.emplace_back(box.min() - margin, box.max() + margin);
  }
  return boxes;
}

class ContactFinder {
 public:
  ContactFinder(const RawMesh& mesh, const std::vector<RawElement>& cells, const Connectivity& connectivity)
      : mesh_(mesh),
        cells_(cells),
        connectivity_(connectivity),
        dimension_(cells[0].block->dimension),
        maps_(cells.size()),
        open_sides_(cells.size()),
        boxes_(boxes_around(mesh, cells)) {
    for (const Side& side : connectivity.boundary) {
      open_sides_[side.cell].push_back(side.number);
    }
  }

  Contacts find() {
    for (const Side& side : connectivity_.boundary) {
      refuse_overlap(side);
    }
    for (const Side& side : connectivity_.boundary) {
      note_facing_sides(side);
    }
    std::vector<bool> is_done(mesh_.points.size());
    for (const Side& side : connectivity_.boundary) {
      for (const unsigned node : cells_[side.cell].corners(side.number)) {
        if (!is_done[node]) {
          is_done[node] = true;
          examine_node(node, side.cell);
        }
      }
    }
    for (const auto& [one, other] : facing_pairs_) {
      examine_facing_pair(one, other);
    }
    for (const std::string& warning : {unjoined_, unmatched_}) {
      if (!warning.empty()) {
        contacts_.warnings.push_back(warning);
      }
    }
    return contacts_;
  }

 private:
  Vector3 point(unsigned node) const { return Vector3(mesh_.points[node].data()); }
  std::string name(std::size_t cell) const { return describe_element(mesh_, cells_[cell]); }

  const ElementMap& map(std::size_t cell) {
    return maps_[cell] ? *maps_[cell] : *(maps_[cell] = std::make_unique<ElementMap>(mesh_, cells_[cell]));
  }

  /// The mean of some corners, in the reference element.
  Vector3 reference_mean(std::size_t cell, const std::vector<unsigned>& corners) const {
    Vector3 sum = Vector3::Zero();
    for (const unsigned i : corners) {
      sum += Vector3(cells_[cell].block->reference_nodes[i].data());
    }
    return sum / static_cast<double>(corners.size());
  }

  /// The other cells whose boxes meet this one.
  std::vector<std::size_t> cells_near(const Box& box, std::size_t own) const {
    std::vector<std::size_t> cells = boxes_.find([&](const Box& other) { return other.intersects(box); });
    cells.erase(std::remove(cells.begin(), cells.end(), own), cells.end());
    return cells;
  }

  /// Empty if the point lies neither in the cell nor on it.
  std::optional<Location> locate(const Vector3& place, std::size_t cell) {
    const Vector3 reference = map(cell).pull_back(place);
    const Location location(*cells_[cell].block, reference);
    const Vector3 gap = map(cell).push_forward(reference) - place;
    const double miss = std::hypot(gap[0], gap[1], dimension_ == 3 ? gap[2] : 0);
    const bool is_found = miss <= 1e-8 * boxes_[cell].diagonal().norm() && location.depth() >= -touching;
    return is_found ? std::optional(location) : std::nullopt;
  }

  /// The middle of that part of a segment which the cell would hold if its sides were flat, as a share of the
  /// way.
  std::optional<double> middle_within(const Vector3& from, const Vector3& to, std::size_t cell) const {
    double enters = 0;
    double leaves = 1;
    for (const std::vector<unsigned>& side : cells_[cell].block->sides()) {
      const auto corner = [&](std::size_t i) { return point(cells_[cell].node(side[i])); };
      const Vector3 outwards =
          (connectivity_.is_negative[cell] ? -1 : 1) *
          (dimension_ == 2 ? (corner(1) - corner(0)).cross(Vector3::UnitZ())
                           : (corner(2) - corner(0)).cross(corner(side.size() - 1) - corner(1)));
      const double start = outwards.dot(from - corner(0));
      const double end = outwards.dot(to - corner(0));
      if (start >= 0 && end >= 0) {
        return std::nullopt;
      }
      if (start > 0) {
        enters = std::max(enters, start / (start - end));
      }
      if (end > 0) {
        leaves = std::min(leaves, start / (start - end));
      }
    }
    return enters < leaves ? std::optional((enters + leaves) / 2) : std::nullopt;
  }

  void refuse_overlap(const Side& side) {
    const RawElement& cell = cells_[side.cell];
    const auto refuse_if_deeper = [&](double depth, const Vector3& place, std::size_t other) {
      const std::optional<Location> location = locate(place, other);
      if (location && location->depth() > depth) {
        throw InputError(name(side.cell) + " overlaps " + name(other) + " near " +
                         describe({place[0], place[1], place[2]}, dimension_));
      }
    };
    // An edge of the boundary runs through another cell.
    const std::vector<unsigned>& corners = cell.block->sides()[side.number];
    for (std::size_t i = 0; i < (dimension_ == 2 ? 1 : corners.size()); ++i) {
      const std::array ends{corners[i], corners[(i + 1) % corners.size()]};
      const Vector3 from = point(cell.node(ends[0]));
      const Vector3 to = point(cell.node(ends[1]));
      for (const std::size_t other : cells_near(Box(from).extend(to), side.cell)) {
        if (const std::optional<double> t = middle_within(from, to, other)) {
          const Vector3 reference =
              (1 - *t) * reference_mean(side.cell, {ends[0]}) + *t * reference_mean(side.cell, {ends[1]});
          refuse_if_deeper(touching, map(side.cell).push_forward(reference), other);
        }
      }
    }
    // Two copies of one part have their edges on each other. A point well inside one lies in the other too.
    const Vector3 inside = map(side.cell).push_forward(0.9 * reference_mean(side.cell, corners) +
                                                       0.1 * map(side.cell).reference_center());
    for (const std::size_t other : cells_near(Box(inside), side.cell)) {
      refuse_if_deeper(0, inside, other);
    }
  }

  /// The sides of the boundary on which a point lies.
  std::vector<std::pair<Side, Location>> sides_at(const Vector3& place, std::size_t own) {
    std::vector<std::pair<Side, Location>> sides;
    for (const std::size_t other : cells_near(Box(place), own)) {
      const std::optional<Location> location =
          open_sides_[other].empty() ? std::nullopt : locate(place, other);
      for (const unsigned number : open_sides_[other]) {
        if (location && location->height_above(number) <= touching) {
          sides.emplace_back(Side{other, number}, *location);
        }
      }
    }
    return sides;
  }

  void note_facing_sides(const Side& side) {
    const std::vector<unsigned>& corners = cells_[side.cell].block->sides()[side.number];
    const Vector3 center = map(side.cell).push_forward(reference_mean(side.cell, corners));
    for (const auto& [other, location] : sides_at(center, side.cell)) {
      if (location.is_at_corner()) {
        continue;
      }
      facing_pairs_.emplace_back(side, other);
      for (const auto& [one, opposite] : {std::pair(side, other), std::pair(other, side)}) {
        const std::vector<unsigned> nodes = cells_[opposite.cell].corners(opposite.number);
        facing_nodes_[{one.cell, one.number}].insert(nodes.begin(), nodes.end());
      }
    }
  }

  /// All the side's corners belong to the sides that face it: the mesh is joined there, and not slit.
  bool is_sealed(const Side& side) {
    const std::set<unsigned>& facing = facing_nodes_[{side.cell, side.number}];
    const std::vector<unsigned> corners = cells_[side.cell].corners(side.number);
    return std::all_of(corners.begin(), corners.end(), [&](unsigned node) { return facing.count(node) > 0; });
  }

  void examine_node(unsigned node, std::size_t own) {
    for (const auto& [side, location] : sides_at(point(node), own)) {
      const std::vector<unsigned> corners = cells_[side.cell].corners();
      if (std::count(corners.begin(), corners.end(), node) > 0) {
        continue;
      }
      const std::string subject = describe_node(mesh_, node, dimension_);
      const bool is_same_part = connectivity_.part[own] == connectivity_.part[side.cell];
      const bool is_faced = !facing_nodes_[{side.cell, side.number}].empty();
      if (!is_same_part && (location.is_at_corner() || !is_faced)) {
        if (unjoined_.empty()) {
          unjoined_ = subject + " touches " + name(side.cell) +
                      " of another part; the parts are not joined, and are solved as "
                      "separate bodies. If they are one body, merge their nodes, or " +
                      (dimension_ == 2 ? "in a script use BooleanFragments"
                                       : "in a CAD model set Geometry/Mesh file/Gap");
        }
      } else if (!location.is_at_corner()) {
        const std::string fault = subject + " lies inside " +
                                  (dimension_ == 2 ? "an edge" : "an edge or a face") + " of " +
                                  name(side.cell);
        if (!is_same_part || is_sealed(side)) {
          throw InputError(fault + "; neighbouring cells must share whole sides");
        }
        if (unmatched_.empty()) {
          unmatched_ = fault + "; the cells are not joined there, which makes a slit";
        }
      }
    }
  }

  void examine_facing_pair(const Side& one, const Side& other) {
    if (is_sealed(one) && is_sealed(other)) {  // as where a quadrilateral is cut along both diagonals
      throw InputError("the faces of " + name(one.cell) + " and " + name(other.cell) +
                       " lie on each other but do not match; neighbouring cells must share whole sides");
    }
    contacts_.has_slit = contacts_.has_slit || connectivity_.part[one.cell] == connectivity_.part[other.cell];
  }

  const RawMesh& mesh_;
  const std::vector<RawElement>& cells_;
  const Connectivity& connectivity_;
  unsigned dimension_;
  /// These are indexed by cell. The maps are made when they are needed.
  std::vector<std::unique_ptr<ElementMap>> maps_;
  std::vector<std::vector<unsigned>> open_sides_;
  BoxTree boxes_;

  std::vector<std::pair<Side, Side>> facing_pairs_;
  /// For each cell and side, the corners of the sides that lie face to face with it.
  std::map<std::pair<std::size_t, unsigned>, std::set<unsigned>> facing_nodes_;
  /// The first warning of each kind.
  std::string unjoined_;
  std::string unmatched_;
  Contacts contacts_;
};

}  // namespace

Contacts find_contacts(const RawMesh& mesh, const std::vector<RawElement>& cells,
                       const Connectivity& connectivity) {
  return ContactFinder(mesh, cells, connectivity).find();
}

}  // namespace steklov
