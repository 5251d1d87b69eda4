#include "steklov/refinement/estimates/singularities.h"

#include <map>

#include <tbb/parallel_for.h>

#include "rim/support/blas_threads.h"
#include "steklov/equation/preparation.h"
#include "steklov/equation/sites.h"
#include "steklov/refinement/estimates/corner_exponent.h"
#include "steklov/refinement/estimates/reference_edges.h"

namespace steklov {
namespace {

using Eigen::Vector3d;

/// Directions that differ by less are one: the tangents of curved cells are no better.
constexpr double same_angle = 2e-3;
/// A smaller relative difference of a coefficient is no jump, since it is sampled a little inside each cell.
constexpr double same_coefficient = 0.03;
/// The exponent at an edge where the eigenfunctions go on smoothly into the mirror image of the domain.
constexpr double mirrored_exponent = 3;

/// One cell's share of the space around an edge, or in the plane around a vertex.
struct Sector {
  struct Side {
    Vector3d direction;
    FaceKind kind;
  };

  std::size_t cell;
  Singularity singularity;
  std::array<Side, 2> sides;
  unsigned material;
  unsigned dimension;
  /// The direction of the edge.
  Vector3d axis;
  /// The principal part of the weak form.
  Matrix moduli;
  /// w on a Steklov side, or h on a Robin side.
  Complex weight;
  bool is_curved;
};

Sector sector_of(const CellShape& shape, const Problem& problem, const ReferenceEdge& reference) {
  const unsigned dimension = shape.map.dimension();
  const auto point_at = [&](double s, double t, double height = 0.5) {
    return shape.map(reference.point_at(s, t, height));
  };
  // The steps must stay above the rounding of the coordinates.
  const Vector3d tip(point_at(0, 0).data());
  const double step = shape.map.degree == 1 ? 1 : std::clamp(1e-9 * tip.norm() / shape.diameter, 1e-5, 1.0);
  const double inset = std::clamp(1e-13 * tip.norm() / shape.diameter, 1e-4, 0.5);
  const std::array<Vector3d, 2> rays{Vector3d(point_at(step, 0).data()) - tip,
                                     Vector3d(point_at(0, step).data()) - tip};
  const Vector3d axis =
      dimension == 2 ? Vector3d::UnitZ() : Vector3d(Vector3d(point_at(0, 0, 0.5 + step / 2).data()) - tip);

  Sector sector{};
  sector.singularity = reference.singularity;
  sector.sides = {{{across(axis, rays[0]), shape.faces[reference.faces[0]]},
                   {across(axis, rays[1]), shape.faces[reference.faces[1]]}}};
  sector.material = shape.material;
  sector.dimension = dimension;
  sector.is_curved = shape.map.degree > 1;
  sector.axis = axis.normalized();
  sector.moduli = principal_part(problem, point_at(inset, inset), shape.material, dimension);
  for (const int side : {1, 0}) {
    if (sector.sides[side].kind == FaceKind::robin) {
      sector.weight = checked_robin(problem, shape.robin_parts[reference.faces[side]],
                                    side == 0 ? point_at(inset, 0) : point_at(0, inset), dimension);
    }
    if (sector.sides[side].kind == FaceKind::steklov) {
      const Vector3d normal = -across(sector.sides[side].direction, sector.sides[1 - side].direction);
      sector.weight =
          size_of_mass(boundary_mass_at(problem, side == 0 ? point_at(inset, 0) : point_at(0, inset),
                                        {normal[0], normal[1], normal[2]}, shape.material, dimension));
    }
  }
  return sector;
}

using Fan = std::vector<Sector>;

double opening_of(const Fan& fan) {
  double opening = 0;
  for (const Sector& sector : fan) {
    opening += angle_between(sector.sides[0].direction, sector.sides[1].direction);
  }
  return opening;
}

/// Orders and turns the sectors so that each begins where the one before ends. A Dirichlet sheet parts them
/// into several fans. Those from the first gap on are left out.
std::vector<Fan> fans_of(std::vector<Sector> sectors) {
  const auto move_to = [&](Fan& fan, const auto& fits) {
    for (auto sector = sectors.begin(); sector != sectors.end(); ++sector) {
      for (int turn = 0; turn < 2; ++turn, std::swap(sector->sides[0], sector->sides[1])) {
        if (fits(sector->sides[0])) {
          fan.push_back(std::move(*sector));
          sectors.erase(sector);
          return true;
        }
      }
    }
    return false;
  };
  const auto is_wall = [](const Sector::Side& side) { return side.kind != FaceKind::interior; };
  const auto continues = [&](const Sector::Side& end, const Sector::Side& start) {
    // Curved cells of different degrees agree only roughly on their common side.
    return !is_wall(end) && !is_wall(start) &&
           angle_between(end.direction, start.direction) < 10 * same_angle;
  };
  std::vector<Fan> fans;
  while (!sectors.empty()) {
    Fan fan;
    const bool is_open = move_to(fan, is_wall);
    if (!is_open) {
      move_to(fan, [](const Sector::Side& /*any*/) { return true; });
    }
    while (move_to(fan, [&](const Sector::Side& side) { return continues(fan.back().sides[1], side); })) {
    }
    if (!(is_open ? is_wall(fan.back().sides[1]) : continues(fan.back().sides[1], fan.front().sides[0]))) {
      break;
    }
    fans.push_back(std::move(fan));
  }
  return fans;
}

double angular_exponent(const std::vector<Sector>& fan) {
  Corner corner{{}, fan.front().axis, fan.front().sides[0].kind, fan.back().sides[1].kind};
  for (const Sector& sector : fan) {
    corner.wedges.push_back({sector.sides[0].direction, sector.sides[1].direction, &sector.moduli});
  }
  // Around an inner point the root may be double, and is then near 1.
  return corner_exponent(corner, fan.front().dimension,
                         corner.start == FaceKind::interior ? 1 : logarithmic_exponent);
}

/// Whether some modulus differs, against the two on the diagonal that it couples.
bool moduli_jump(const Matrix& first, const Matrix& second) {
  const Eigen::VectorXd roots =
      first.diagonal().cwiseAbs().cwiseMin(second.diagonal().cwiseAbs()).cwiseSqrt();
  return ((first - second).cwiseAbs2().array() >
          (same_coefficient * roots.lazyProduct(roots.transpose())).cwiseAbs2().array())
      .any();
}

/// Whether a scalar equation can be reflected in the wall at one end of a solid's fan: it is isotropic, and
/// all other walls and interfaces stand upright on that one.
bool is_mirrored(const Fan& fan, const Sector::Side& wall, const Sector::Side& other,
                 std::vector<Vector3d> upright) {
  for (const Sector& sector : fan) {
    if (sector.dimension != 3 ||
        !sector.moduli.isApprox(sector.moduli(0, 0) *
                                Matrix::Identity(sector.moduli.rows(), sector.moduli.rows())) ||
        sector.moduli.rows() != 3) {
      return false;
    }
  }
  const double opening = opening_of(fan);
  if (std::abs(opening - M_PI) > same_angle || other.kind != wall.kind) {
    upright.push_back(other.direction);
  }
  return (wall.kind == FaceKind::neumann || wall.kind == FaceKind::dirichlet) &&
         opening < M_PI + same_angle && std::all_of(upright.begin(), upright.end(), [&](const Vector3d& way) {
           return std::abs(way.dot(wall.direction)) < same_angle;
         });
}

/// Where a wall meets the axis of a revolved domain. The solid is smooth if all lines stand upright on the
/// axis, and otherwise has the tip of a cone. A term ρ^ν there converges as r^(ν+½) does in the plane. The
/// plane's own exponent is no larger, except at a hollow tip, where ν may be as low as 0.85 for m = 1.
std::optional<double> exponent_at_axis(const Fan& fan, std::vector<Vector3d> lines) {
  const bool starts_on_axis = fan.front().sides[0].kind == FaceKind::axis;
  const Vector3d& axis = (starts_on_axis ? fan.front().sides[0] : fan.back().sides[1]).direction;
  lines.push_back((starts_on_axis ? fan.back().sides[1] : fan.front().sides[0]).direction);
  if (std::all_of(lines.begin(), lines.end(),
                  [&](const Vector3d& way) { return std::abs(way.dot(axis)) < same_angle; })) {
    return std::nullopt;
  }
  constexpr double of_hollow_tip = 1.35;
  return std::min(angular_exponent(fan), lines.back().dot(axis) < 0 ? of_hollow_tip : logarithmic_exponent);
}

/// The singular exponent of a fan. It is empty if the eigenfunctions are smooth there, or on each side of a
/// smooth interface.
std::optional<double> exponent_of(const std::vector<Sector>& fan) {
  const Sector::Side& start = fan.front().sides[0];
  const Sector::Side& end = fan.back().sides[1];
  const bool is_closed = start.kind == FaceKind::interior;
  bool has_jump = false;
  std::vector<Vector3d> interfaces;
  for (std::size_t i = is_closed ? 0 : 1; i < fan.size(); ++i) {
    const Sector& before = fan[(i + fan.size() - 1) % fan.size()];
    const bool differs = moduli_jump(before.moduli, fan[i].moduli);
    has_jump = has_jump || differs;
    if (differs || before.material != fan[i].material) {
      interfaces.push_back(fan[i].sides[0].direction);
    }
  }
  if ((start.kind == FaceKind::axis) != (end.kind == FaceKind::axis)) {
    return exponent_at_axis(fan, interfaces);
  }
  if (start.kind == FaceKind::axis && interfaces.size() == 1 &&
      std::abs(interfaces[0].dot(start.direction)) < same_angle) {
    return std::nullopt;
  }
  const auto is_straight = [](const Vector3d& u, const Vector3d& v) {
    return angle_between(u, -v) < same_angle;
  };
  const bool is_plain = is_closed || (is_straight(start.direction, end.direction) && start.kind == end.kind &&
                                      std::abs(fan.front().weight - fan.back().weight) <=
                                          same_coefficient * std::abs(fan.front().weight));
  if (is_plain && (interfaces.empty() ||
                   (is_closed && interfaces.size() == 2 && is_straight(interfaces[0], interfaces[1])))) {
    return std::nullopt;
  }
  if (is_mirrored(fan, start, end, interfaces) || is_mirrored(fan, end, start, interfaces)) {
    // A curved wall leaves a logarithm in the even terms.
    const bool is_even = start.kind != FaceKind::dirichlet && end.kind != FaceKind::dirichlet;
    return is_even && (fan.front().is_curved || fan.back().is_curved) ? logarithmic_exponent
                                                                      : mirrored_exponent;
  }
  return is_plain && !has_jump ? logarithmic_exponent : angular_exponent(fan);
}

double binding_of(const Fan& fan) {
  const double opening = opening_of(fan);
  const std::array<FaceKind, 2> walls{fan.front().sides[0].kind, fan.back().sides[1].kind};
  const auto count = [&](FaceKind kind) { return std::count(walls.begin(), walls.end(), kind); };
  if (count(FaceKind::steklov) == 0 || count(FaceKind::dirichlet) > 0) {
    return 0;
  }
  // Any other wall is a mirror, and so is the axis of a cone.
  const double half_angle = count(FaceKind::steklov) == 2 ? opening / 2 : opening;
  return half_angle < M_PI / 2 ? std::cos(half_angle) : 0;
}

}  // namespace

std::vector<std::vector<Singularity>> find_singularities(const std::vector<CellShape>& shapes,
                                                         const Problem& given) {
  if (shapes.empty()) {
    return {};
  }
  const Problem problem =
      family_of(given.equation->element(shapes[0].map.dimension())).problem_of_singularities(given);
  const bool is_uniform =
      !moduli_may_vary(problem) && std::all_of(shapes.begin(), shapes.end(), [&](const CellShape& shape) {
        return shape.material == shapes[0].material;
      });
  std::set<unsigned> on_boundary;
  for (const CellShape& shape : shapes) {
    const std::vector<unsigned> vertices = shape.boundary_vertices();
    on_boundary.insert(vertices.begin(), vertices.end());
  }
  std::map<std::pair<unsigned, unsigned>, std::vector<Sector>> by_ends;
  const std::vector<ReferenceEdge> of_cell =
      (shapes[0].is_simplex ? edges_of_simplex : edges_of_tensor_cell)(shapes[0].map.dimension());
  for (std::size_t cell = 0; cell < shapes.size(); ++cell) {
    for (const ReferenceEdge& reference : of_cell) {
      const std::pair<unsigned, unsigned> ends = std::minmax(shapes[cell].vertices[reference.ends.first],
                                                             shapes[cell].vertices[reference.ends.second]);
      if (!is_uniform || on_boundary.count(ends.first) * on_boundary.count(ends.second) > 0) {
        Sector& sector = by_ends[ends].emplace_back(sector_of(shapes[cell], problem, reference));
        sector.cell = cell;
        sector.singularity.ends = ends;
      }
    }
  }
  std::vector<Fan> fans;
  for (auto& entry : by_ends) {
    for (Fan& fan : fans_of(std::move(entry.second))) {
      fans.push_back(std::move(fan));
    }
  }
  std::vector<std::optional<double>> exponents(fans.size());
  const rim::SerialBlas serial;
  tbb::parallel_for(std::size_t{0}, fans.size(), [&](std::size_t i) { exponents[i] = exponent_of(fans[i]); });
  std::vector<std::vector<Singularity>> singularities(shapes.size());
  for (std::size_t i = 0; i < fans.size(); ++i) {
    if (!exponents[i]) {
      continue;
    }
    const double binding = binding_of(fans[i]);
    for (const Sector& sector : fans[i]) {
      Singularity& singularity = singularities[sector.cell].emplace_back(sector.singularity);
      singularity.exponent = *exponents[i];
      singularity.binding = binding;
    }
  }
  return singularities;
}

double least_exponent(const std::vector<Singularity>& singularities) {
  double least = std::numeric_limits<double>::infinity();
  for (const Singularity& singularity : singularities) {
    least = std::min(least, singularity.exponent);
  }
  return least;
}

}  // namespace steklov
