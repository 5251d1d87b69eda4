#include "reader/cad/untangling.h"

#include <Eigen/Geometry>
#include <Eigen/LU>

#include "steklov/base/real_product.h"

namespace steklov {
namespace {

/// With this margin the determinant stays positive between the check points.
constexpr double least_quality = 0.02;
/// Below this a cell needs higher degrees than its neighbours, and is worth improving.
constexpr double good_quality = 0.15;

template <typename Row>
Eigen::Matrix3d as_matrix(const Row& entries) {
  return entries.reshaped(3, 3);
}

template <typename Jacobians>
Eigen::ArrayXd determinants(const Jacobians& jacobians) {
  return Eigen::ArrayXd::NullaryExpr(jacobians.rows(),
                                     [&](Index q) { return as_matrix(jacobians.row(q)).determinant(); });
}

Eigen::Matrix3d cofactors(const Eigen::Matrix3d& j) {
  Eigen::Matrix3d all;
  all << j.col(1).cross(j.col(2)), j.col(2).cross(j.col(0)), j.col(0).cross(j.col(1));
  return all;
}

/// The c that makes the least of the values a + B c greatest, roughly: by Newton's method on Σ exp(−s (a + B
/// c)), with a rising s. `size` is the scale of c.
Eigen::Vector3d raise_least(const Eigen::ArrayXd& a, const RealMatrix& b, double size) {
  Eigen::Vector3d c = Eigen::Vector3d::Zero();
  for (const double steepness : {5.0, 20.0, 80.0}) {
    const auto soft_least = [&](const Eigen::Vector3d& at) {
      const Eigen::ArrayXd values = a + (b * at).array();
      return values.minCoeff() - std::log((steepness * (values.minCoeff() - values)).exp().sum()) / steepness;
    };
    for (int iteration = 0; iteration < 4; ++iteration) {
      const Eigen::ArrayXd values = a + (b * c).array();
      Eigen::VectorXd weights = (steepness * (values.minCoeff() - values)).exp();
      weights /= weights.sum();
      const Eigen::Vector3d slope = b.transpose() * weights;
      const Eigen::Matrix3d curvature =
          steepness * (b.transpose() * weights.asDiagonal() * b - slope * slope.transpose()) +
          Eigen::Matrix3d::Identity() / (size * size);
      Eigen::Vector3d step = curvature.inverse() * slope;
      const double start = soft_least(c);
      for (int halving = 0; halving < 12; ++halving, step /= 2) {
        if (soft_least(c + step) > start) {
          c += step;
          break;
        }
      }
    }
  }
  return c;
}

}  // namespace

Untangler::Untangler(RawMesh& mesh, Freedom freedom, unsigned degree)
    : mesh_(mesh), freedom_(std::move(freedom)), points_(Simplex{3, degree}.nodes()) {
  for (int d = 0; d < 3; ++d) {
    derivatives_[d] = Simplex{3, mesh.bulges.degree}.lagrange(points_, d);
  }
  for (std::size_t point = 0; point < mesh.points.size(); ++point) {
    point_of_[mesh.point_numbers[point]] = point;
  }
  for (RawMesh::Block& block : mesh.blocks) {
    for (std::size_t i = 0; block.dimension == 3 && i < block.numbers.size(); ++i) {
      add_cell(block, i);
    }
  }
}

void Untangler::add_cell(RawMesh::Block& block, std::size_t position) {
  Cell& cell = cells_.emplace_back(Cell{&block, position});
  assess(cell);
  for (const long corner : cell.corners) {
    cells_at_vertex_[corner].insert(cells_.size() - 1);
  }
}

void Untangler::assess(Cell& cell) const {
  const RawElement element{cell.block, cell.position};
  const auto corner = [&](unsigned place) {
    return Eigen::Vector3d(mesh_.points[element.node(place)].data());
  };
  cell.corners = element.corner_numbers(mesh_);
  cell.straight << corner(1) - corner(0), corner(2) - corner(0), corner(3) - corner(0);
  cell.sign = std::copysign(1.0, cell.straight.determinant());
  const RealMatrix displacement = mesh_.bulges.displacement(cell.corners);
  cell.bulging.resize(displacement.size() > 0 ? points_.rows() : 0, 9);
  cell.quality = 1;
  if (displacement.size() > 0) {
    for (Index d = 0; d < 3; ++d) {
      cell.bulging.middleCols<3>(3 * d) = real_product(derivatives_[d], displacement);
    }
    const Eigen::ArrayXd values = cell.sign * determinants(jacobians(cell));
    cell.quality = values.minCoeff() / values.abs().mean();
  }
}

Untangler::Jacobians Untangler::jacobians(const Cell& cell) const {
  Jacobians all = cell.straight.reshaped().transpose().replicate(points_.rows(), 1);
  all.topRows(cell.bulging.rows()) += cell.bulging;
  return all;
}

std::vector<std::size_t> Untangler::cells_at(const Corners& part) const {
  std::vector<std::size_t> around;
  for (const std::size_t cell : cells_at_vertex_.at(part[0])) {
    if (std::all_of(part.begin(), part.end(),
                    [&](long corner) { return cells_at_vertex_.at(corner).count(cell) > 0; })) {
      around.push_back(cell);
    }
  }
  return around;
}

std::vector<RawElement> Untangler::tangled() const {
  std::vector<RawElement> elements;
  for (const Cell& cell : cells_) {
    if (cell.quality < least_quality) {
      elements.push_back({cell.block, cell.position});
    }
  }
  return elements;
}

std::set<Untangler::Corners> Untangler::parts_of_cells_below(double quality) const {
  std::set<Corners> parts;
  for (const Cell& cell : cells_) {
    if (cell.quality < quality) {
      std::for_each(cell.corners.begin(), cell.corners.end(), [&](long corner) { parts.insert({corner}); });
      for (const std::vector<unsigned>& part : Bulges::parts_of(cell.corners)) {
        parts.insert(Bulges::at_places(cell.corners, part));
      }
    }
  }
  return parts;
}

RealMatrix Untangler::slopes_of(const Corners& part, const Cell& cell) const {
  const auto place = [&](long corner) {
    return std::find(cell.corners.begin(), cell.corners.end(), corner) - cell.corners.begin();
  };
  RealMatrix by_weights = RealMatrix::Zero(points_.rows(), 4);
  if (part.size() == 1) {
    by_weights.col(place(part[0])).setOnes();
  } else {
    by_weights.col(place(part[0])) = 4 * points_.col(place(part[1]));
    by_weights.col(place(part[1])) = 4 * points_.col(place(part[0]));
  }
  return by_weights.rightCols(3).colwise() - by_weights.col(0);
}

void Untangler::displace(const Corners& part, const Eigen::Vector3d& c) {
  if (part.size() == 1) {
    Eigen::Vector3d::Map(mesh_.points[point_of_.at(part[0])].data()) += c;
  } else {
    const Barycentric along = Simplex{1, mesh_.bulges.degree}.inner_nodes();
    std::vector<double>& bulge = mesh_.bulges.parts[part];
    bulge.resize(3 * along.rows());
    RealMatrix::Map(bulge.data(), along.rows(), 3) += 4 * along.rowwise().prod() * c.transpose();
  }
  for (const std::size_t index : cells_at(part)) {
    Cell& cell = cells_[index];
    const RealMatrix slopes = slopes_of(part, cell);
    if (part.size() == 1) {
      cell.straight += c * slopes.row(0);
    } else {
      cell.bulging.conservativeResizeLike(Jacobians::Zero(points_.rows(), 9));
      for (Index d = 0; d < 3; ++d) {
        cell.bulging.middleCols<3>(3 * d) += slopes.col(d) * c.transpose();
      }
    }
    const Eigen::ArrayXd values = cell.sign * determinants(jacobians(cell));
    cell.quality = values.minCoeff() / values.abs().mean();
  }
}

Eigen::Vector3d Untangler::harmonic_step(const Corners& edge) const {
  Eigen::Vector3d load = Eigen::Vector3d::Zero();
  double stiffness = 0;
  for (const std::size_t index : cells_at(edge)) {
    const Cell& cell = cells_[index];
    const RealMatrix slopes = slopes_of(edge, cell);
    const Eigen::Matrix3d metric = cell.straight.transpose() * cell.straight;
    const RealMatrix fluxes = slopes.lazyProduct(std::sqrt(metric.determinant()) * metric.inverse());
    stiffness += fluxes.cwiseProduct(slopes).sum();
    for (Index q = 0; q < cell.bulging.rows(); ++q) {
      load -= as_matrix(cell.bulging.row(q)) * fluxes.row(q).transpose();
    }
  }
  return freedom_(edge) * load / stiffness;
}

Eigen::Vector3d Untangler::unfolding_step(const Corners& part) const {
  const std::vector<std::size_t> around = cells_at(part);
  // Determinants count in their cell's mean, but in a sliver they count as if it were nearly as plump as its
  // neighbours.
  double plumpness = 0;
  double size = 0;
  for (const std::size_t index : around) {
    const Eigen::Matrix3d& straight = cells_[index].straight;
    plumpness +=
        std::abs(straight.determinant()) / std::pow(straight.norm(), 3) / static_cast<double>(around.size());
    size = std::max(size, straight.norm() / 10);
  }
  Eigen::ArrayXd values(around.size() * (points_.rows() + 1));
  RealMatrix rates(values.size(), 3);
  Index count = 0;
  for (const std::size_t index : around) {
    const Cell& cell = cells_[index];
    const Jacobians own = jacobians(cell);
    const RealMatrix slopes = slopes_of(part, cell);
    const double unit = cell.sign * std::max(determinants(own).abs().mean(),
                                             0.3 * plumpness * std::pow(cell.straight.norm(), 3));
    const auto add = [&](const Eigen::Matrix3d& jacobian, Index q) {
      values[count] = jacobian.determinant() / unit;
      rates.row(count++) = cofactors(jacobian) * slopes.row(q).transpose() / unit;
    };
    for (Index q = 0; q < (part.size() == 1 ? cell.bulging.rows() : own.rows()); ++q) {
      if (!slopes.row(q).isZero(0)) {
        add(as_matrix(own.row(q)), q);
      }
    }
    if (part.size() == 1) {
      add(cell.straight, 0);
    }
  }
  Eigen::Vector3d c = raise_least(values.head(count), rates.topRows(count).lazyProduct(freedom_(part)), size);
  // The straight cells must stay a mesh too.
  for (const std::size_t index : part.size() == 1 ? around : std::vector<std::size_t>()) {
    const Cell& cell = cells_[index];
    const double loss =
        -c.dot(cell.straight.inverse().transpose() * slopes_of(part, cell).row(0).transpose());
    c /= std::max(1.0, loss / 0.7);
  }
  return c;
}

void Untangler::relax() {
  const auto inner_parts = [&](double quality) {
    std::set<Corners> parts = parts_of_cells_below(quality);
    std::vector<Corners> inner;
    std::copy_if(parts.begin(), parts.end(), std::back_inserter(inner),
                 [&](const Corners& part) { return part.size() < 3 && !freedom_(part).isZero(); });
    return inner;
  };
  constexpr int sweeps = 5;
  std::set<Corners> near_folds;
  for (int sweep = 0; sweep < sweeps; ++sweep) {
    for (const Corners& part : inner_parts(good_quality)) {
      near_folds.insert(part);
    }
    for (const Corners& part : near_folds) {
      displace(part, part.size() == 2 ? harmonic_step(part) : unfolding_step(part));
    }
  }
  for (int sweep = 0; sweep < sweeps; ++sweep) {
    for (const Corners& part : inner_parts(sweep < 2 ? good_quality : 2 * least_quality)) {
      displace(part, unfolding_step(part));
    }
  }
}

Untangler::Corners Untangler::part_to_split(const Cell& cell) const {
  std::map<long, int> held_edges;
  std::map<std::pair<std::size_t, double>, Corners> inner{{{4, 0}, cell.corners}};
  for (const std::vector<unsigned>& places : Bulges::parts_of(cell.corners)) {
    const Corners part = Bulges::at_places(cell.corners, places);
    const auto point = [&](long corner) {
      return Eigen::Vector3d(mesh_.points[point_of_.at(corner)].data());
    };
    if (freedom_(part).isIdentity()) {
      inner[{part.size(), -(point(part[1]) - point(part[0])).norm()}] = part;  // the longest edge comes first
    } else if (part.size() == 2) {
      std::for_each(part.begin(), part.end(), [&](long corner) { ++held_edges[corner]; });
    }
  }
  const Eigen::ArrayXd values = cell.sign * determinants(jacobians(cell));
  for (Index corner = 0; corner < 4; ++corner) {  // they are the first check points
    if (held_edges[cell.corners[corner]] == 3 && values[corner] < 2 * least_quality * values.abs().mean()) {
      return inner.begin()->second;
    }
  }
  return {};
}

void Untangler::split(const Corners& part) {
  Eigen::Vector3d centre = Eigen::Vector3d::Zero();
  for (const long corner : part) {
    centre += Eigen::Vector3d(mesh_.points[point_of_.at(corner)].data()) / static_cast<double>(part.size());
  }
  const long number = point_of_.rbegin()->first + 1;
  const unsigned point = point_of_[number] = mesh_.points.size();
  mesh_.points.push_back({centre[0], centre[1], centre[2]});
  mesh_.point_numbers.push_back(number);
  mesh_.bulges.parts.erase(part);
  // In each subcell of a cell the centre takes the place of one of the part's corners.
  for (const std::size_t index : cells_at(part)) {
    RawMesh::Block& block = *cells_[index].block;
    const std::size_t position = cells_[index].position;
    for (std::size_t i = 1; i < part.size(); ++i) {
      std::vector<unsigned> nodes = RawElement{&block, position}.corners();
      std::replace(nodes.begin(), nodes.end(), point_of_.at(part[i]), point);
      block.nodes.insert(block.nodes.end(), nodes.begin(), nodes.end());
      block.numbers.push_back(block.numbers[position]);
      add_cell(block, block.numbers.size() - 1);
    }
    std::replace(&block.nodes[4 * position], &block.nodes[4 * position] + 4, point_of_.at(part[0]), point);
    cells_at_vertex_[part[0]].erase(index);
    cells_at_vertex_[number].insert(index);
    assess(cells_[index]);
  }
  for (int step = 0; step < 2; ++step) {
    displace({number}, unfolding_step({number}));
  }
}

void Untangler::repair() {
  // The cells grow in number. A subcell has fewer held edges than its parent, so this ends.
  for (std::size_t index = 0; index < cells_.size();) {
    const Corners part = cells_[index].quality < 2 * least_quality ? part_to_split(cells_[index]) : Corners();
    if (part.empty()) {
      ++index;
    } else {
      split(part);
    }
  }
  relax();
}

void Untangler::flatten() {
  for (double cut = 2e-3; !tangled().empty(); cut = std::min(3 * cut, 1.0)) {
    std::set<std::size_t> changed;
    for (const Corners& part : parts_of_cells_below(least_quality)) {
      if (const auto found = mesh_.bulges.parts.find(part); found != mesh_.bulges.parts.end()) {
        std::for_each(found->second.begin(), found->second.end(),
                      [cut](double& length) { length *= 1 - cut; });
        const std::vector<std::size_t> around = cells_at(part);
        changed.insert(around.begin(), around.end());
      }
    }
    std::for_each(changed.begin(), changed.end(), [&](std::size_t cell) { assess(cells_[cell]); });
  }
}

}  // namespace steklov
