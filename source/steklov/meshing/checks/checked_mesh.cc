#include "steklov/meshing/checks/checked_mesh.h"

#include <steklov/error.h>

#include <Eigen/Geometry>
#include <algorithm>
#include <cmath>
#include <iomanip>

#include "steklov/base/real_product.h"
#include "steklov/base/text.h"
#include "steklov/mesh/elements/model_edge.h"
#include "steklov/mesh/simplex/pulling.h"
#include "steklov/meshing/checks/contacts.h"
#include "steklov/meshing/checks/missing_pyramids.h"
#include "steklov/meshing/checks/side_labels.h"

namespace steklov {
namespace {

template <typename Body>
void for_each_element(const RawMesh& mesh, unsigned dimension, const Body& body) {
  for (const RawMesh::Block& block : mesh.blocks) {
    for (std::size_t position = 0; block.dimension == dimension && position < block.numbers.size();
         ++position) {
      body(RawElement{&block, position});
    }
  }
}

template <typename Body>
void for_each_node(const std::vector<RawElement>& cells, const Body& body) {
  for (const RawElement& cell : cells) {
    for (std::size_t i = 0; i < cell.block->nodes_per_element(); ++i) {
      body(cell.node(i));
    }
  }
}

std::string counted(std::size_t count, const std::string& noun) {
  return text(count, " ", noun, count == 1 ? "" : "s");
}

/// The names of these sides alone.
LabelsByName names_among(const LabelsByName& names, const ByPointSet<unsigned>& sides) {
  std::set<unsigned> present;
  for (const auto& side : sides) {
    present.insert(side.second);
  }
  LabelsByName kept;
  for (const auto& [word, labels] : names) {
    for (const unsigned label : labels) {
      if (present.count(label) > 0) {
        kept[word].insert(label);
      }
    }
  }
  return kept;
}

/// Words for a range, with four digits of its length however far it lies from 0.
std::string describe_range(double low, double high) {
  const double last_place = std::floor(std::log10(high - low)) - 3;
  const auto rounded = [&](double end) {
    const double digits = std::floor(std::log10(std::abs(end))) - last_place + 1;
    return digits < 1 ? "0" : text(std::setprecision(static_cast<int>(std::min(digits, 17.0))), end);
  };
  return "[" + rounded(low) + ", " + rounded(high) + "]";
}

}  // namespace

CheckedMesh::CheckedMesh(RawMesh raw, unsigned dimension)
    : raw(std::move(raw)), dimension(dimension), warnings(this->raw.warnings) {
  refuse_missing_pyramids(this->raw);
  cut_mixed_cells(this->raw);
  check_size();
  collect_cells();
  check_points();
  connectivity = Connectivity(this->raw, cells);
  const Contacts contacts =
      this->raw.is_generated ? Contacts() : find_contacts(this->raw, cells, connectivity);
  has_slit_ = contacts.has_slit;
  warnings.insert(warnings.end(), contacts.warnings.begin(), contacts.warnings.end());
  const SideLabels labels(this->raw, cells, connectivity, warnings);
  boundary_parts = labels.names;
  separate_fans();
  warn_of_common_edges();
  const auto corners_of = [&](const Side& side) { return point_set(cells[side.cell].corners(side.number)); };
  for (std::size_t i = 0; i < labels.on_boundary.size(); ++i) {
    side_labels[corners_of(connectivity.boundary[i])] = labels.on_boundary[i];
  }
  for (const auto& [side, label] : labels.inside) {
    inner_side_labels[corners_of(side)] = label;
  }
}

void CheckedMesh::check_size() const {
  unsigned highest = 0;
  double count = 0;
  for (const RawMesh::Block& block : raw.blocks) {
    highest = std::max(highest, block.numbers.empty() ? 0 : block.dimension);
    count += static_cast<double>(block.numbers.size());
  }
  if (highest < 2) {
    throw InputError(
        "it has no surface or volume elements; if it has physical groups, put the domain in one too");
  }
  if (highest != dimension) {
    throw InputError(text("the mesh has ", highest, " dimensions, but Dimension is ", dimension));
  }
  require_memory_for_cells(count, dimension, "");
}

void CheckedMesh::collect_cells() {
  Labels labels;
  ByPointSet<std::size_t> places;
  for_each_element(raw, dimension, [&](const RawElement& element) {
    const auto [place, is_new] = places.emplace(point_set(element.corners()), cells.size());
    if (is_new) {
      cells.push_back(element);
    }
    unsigned& label = cells[place->second].label;
    label = labels.extended(label, element.block->groups);
  });
  std::set<unsigned> used;
  for (const RawElement& cell : cells) {
    used.insert(cell.label);
  }
  materials = name_labels(labels, used, "material", warnings);
}

std::pair<Point, Point> CheckedMesh::extent() const {
  std::pair box(raw.points[cells[0].node(0)], raw.points[cells[0].node(0)]);
  for_each_node(cells, [&](unsigned node) {
    for (unsigned d = 0; d < 3; ++d) {
      box.first[d] = std::min(box.first[d], raw.points[node][d]);
      box.second[d] = std::max(box.second[d], raw.points[node][d]);
    }
  });
  return box;
}

std::pair<Point, Point> CheckedMesh::extent_of_model() const {
  auto [low, high] = extent();
  Eigen::AlignedBox3d box(Eigen::Vector3d(low.data()), Eigen::Vector3d(high.data()));
  // So many steps along an eighth of a circle find its extremes to four digits.
  constexpr unsigned steps = 40;
  for (const RawMesh::ModelEdge& edge : raw.model_edges) {
    for (std::size_t first = 0; first < edge.samples.size(); first += edge_degree + 1) {
      for (unsigned i = 0; i <= steps; ++i) {
        const Complex point = interpolate_edge(&edge.samples[first], static_cast<double>(i) / steps);
        box.extend(Eigen::Vector3d(point.real(), point.imag(), low[2]));
      }
    }
  }
  if (!raw.bulges.parts.empty()) {
    const Barycentric samples = Simplex{2, steps}.even_nodes();
    const RealMatrix at_samples = Simplex{2, raw.bulges.degree}.lagrange(samples);
    for (const Side& side : connectivity.boundary) {
      const std::vector<unsigned> corners = cells[side.cell].corners(side.number);
      const RealMatrix bulge = raw.bulges.displacement(
          {raw.point_numbers[corners[0]], raw.point_numbers[corners[1]], raw.point_numbers[corners[2]]});
      if (bulge.size() > 0) {
        const RealMatrix flat =
            RealMatrix::NullaryExpr(3, 3, [&](Index i, Index d) { return raw.points[corners[i]][d]; });
        const RealMatrix points = real_product(samples, flat) + real_product(at_samples, bulge);
        box.extend(points.colwise().minCoeff().transpose()).extend(points.colwise().maxCoeff().transpose());
      }
    }
  }
  Eigen::Vector3d::Map(low.data()) = box.min();
  Eigen::Vector3d::Map(high.data()) = box.max();
  return {low, high};
}

void CheckedMesh::check_points() const {
  for_each_node(cells, [&](unsigned node) {
    const Point& point = raw.points[node];
    // Volumes must not overflow.
    if (!(std::abs(point[0]) + std::abs(point[1]) + std::abs(point[2]) < 1e50)) {
      throw InputError(describe_node(raw, node, 3) + " has a coordinate that is not finite, or above 1e50");
    }
  });
  // Dropping z from a plane that is tilted by this angle changes lengths by its square, which is rounding.
  constexpr double tilt = 1e-7;
  const auto [low, high] = extent();
  const double allowed = tilt * std::min(high[0] - low[0], high[1] - low[1]);
  const unsigned first = cells[0].node(0);
  for_each_node(cells, [&](unsigned node) {
    if (dimension == 2 && std::abs(raw.points[node][2] - raw.points[first][2]) > allowed) {
      throw InputError("a mesh of two dimensions must lie in a plane of constant z, but this one has " +
                       describe_node(raw, first, 3) + " and " + describe_node(raw, node, 3));
    }
  });
}

// A node that two fans of cells share would tie them together ever more weakly as the mesh is refined. Each
// fan gets a copy of it, which gives the limit at once.
void CheckedMesh::separate_fans() {
  std::map<std::size_t, unsigned> point_of_fan;
  std::vector<bool> is_taken(raw.points.size());
  std::set<unsigned> shared;
  for (const Side& side : connectivity.boundary) {
    for (const unsigned corner : cells[side.cell].block->sides()[side.number]) {
      const unsigned node = cells[side.cell].node(corner);
      const auto [entry, is_new] = point_of_fan.emplace(connectivity.fans[side.cell][corner], node);
      if (is_new && is_taken[node]) {
        shared.insert(node);
        entry->second = raw.points.size();
        raw.points.push_back(raw.points[node]);
        raw.point_numbers.push_back(raw.point_numbers[node]);
      }
      is_taken[node] = true;
    }
  }
  if (shared.empty()) {
    return;
  }
  for (std::size_t c = 0; c < cells.size(); ++c) {
    RawMesh::Block& block = raw.blocks[cells[c].block - raw.blocks.data()];
    for (unsigned corner = 0; corner < block.corners; ++corner) {
      if (const auto entry = point_of_fan.find(connectivity.fans[c][corner]); entry != point_of_fan.end()) {
        block.nodes[cells[c].position * block.nodes_per_element() + corner] = entry->second;
      }
    }
  }
  warnings.push_back("cells touch in " + describe_node(raw, *shared.begin(), dimension) +
                     (shared.size() > 1 ? " and in " + counted(shared.size() - 1, "more node") : "") +
                     " without a common side; such a contact carries no flux, so they are solved as not "
                     "joined there");
}

void CheckedMesh::warn_of_common_edges() {
  std::map<std::pair<unsigned, unsigned>, unsigned> faces_at_edge;
  for (std::size_t s = 0; s < connectivity.boundary.size() && dimension == 3; ++s) {
    const Side& side = connectivity.boundary[s];
    const std::vector<unsigned> corners = cells[side.cell].corners(side.number);
    for (std::size_t i = 0; i < corners.size(); ++i) {
      const unsigned next = corners[(i + 1) % corners.size()];
      if (++faces_at_edge[std::minmax(corners[i], next)] > 2) {
        warnings.push_back("cells touch in the edge from " + describe_node(raw, corners[i], 3) + " to " +
                           describe_node(raw, next, 3) +
                           " without a common face; the eigenvalues will drift under refinement. Put a node "
                           "inside that edge");
        return;
      }
    }
  }
}

void CheckedMesh::label_by_numbers() {
  for (RawElement& cell : cells) {
    cell.label = static_cast<unsigned>(std::stoul(cell.block->groups.begin()->word));
  }
  std::map<unsigned, unsigned> number_of;
  for (const auto& [number, labels] : boundary_parts) {
    number_of[*labels.begin()] = std::stoul(number);
  }
  for (auto& side : side_labels) {
    side.second = number_of.at(side.second);
  }
}

std::string CheckedMesh::summary() const {
  const auto [low, high] = extent_of_model();
  std::vector<std::string> ranges;
  for (unsigned d = 0; d < dimension; ++d) {
    ranges.push_back(describe_range(low[d], high[d]));
  }
  return counted(cells.size(), "cell") + ", " + counted(connectivity.n_parts, "connected part") +
         (has_slit_ ? " with a slit" : "") + ", extent " + join(ranges, " x ") +
         "; materials: " + list_names(materials) +
         "; boundary parts: " + list_names(names_among(boundary_parts, side_labels)) +
         (inner_side_labels.empty()
              ? ""
              : "; inner sides: " + list_names(names_among(boundary_parts, inner_side_labels))) +
         (raw.remark.empty() ? "" : "; " + raw.remark);
}

}  // namespace steklov
