#include "steklov/study/sloshing.h"

#include <boost/pending/disjoint_sets.hpp>
#include <utility>

#include "steklov/base/side_by_side.h"
#include "steklov/base/text.h"
#include "steklov/discretization/cell_shapes.h"
#include "steklov/discretization/integration.h"

namespace steklov {
namespace {

/// X and W of the functions, and the liquid's volume. On a section they are those of √2 u cos θ.
struct Moments {
  Moments(const CellTable& table, const Matrix& functions)
      : surface(Eigen::RowVectorXd::Zero(functions.cols())),
        wall(surface),
        is_section(table.symmetry->has_orders()) {
    const double turn = is_section ? M_SQRT2 * M_PI : 1;
    for_each_steklov_face(table, [&](std::size_t cell, const Element::Face& face) {
      const RealMatrix u =
          face.values * RealMatrix(table.gather(cell, functions)(face.functions, Eigen::all).real());
      Index q = 0;
      for (const Sample& sample : face_samples(table, cell, face)) {
        const double x = sample.position[0];
        surface += turn * sample.weight * (is_section ? x * x : x) * u.row(q++);
      }
    });
    const ElementFamily::SlotSampler sampler = table.family->slot_sampler(table);
    for (std::size_t cell = 0; cell < table.cells.size(); ++cell) {
      std::vector<RealMatrix> slots;
      for (Index slot = 0; slot <= table.dimension; ++slot) {
        slots.emplace_back(sampler(cell, slot, table.gather(cell, functions)).real());
      }
      if (table.dimension == 2) {
        add_cell<2>(table, cell, turn, slots);
      } else {
        add_cell<3>(table, cell, turn, slots);
      }
    }
  }

  template <int dim>
  void add_cell(const CellTable& table, std::size_t cell, double turn, const std::vector<RealMatrix>& slots) {
    const Element& element = table.element(cell);
    const PointMap map(table, cell, element.geometry);
    for (Index q = 0; q < slots[0].rows(); ++q) {
      const auto [position, jacobian] = map.at<dim>(q);
      const double weight = element.rule.weights[q] * jacobian.determinant();
      Eigen::RowVectorXd along_x = Eigen::RowVectorXd::Zero(wall.size());
      for (int d = 0; d < dim; ++d) {
        along_x += jacobian.inverse()(d, 0) * slots[d + 1].row(q);
      }
      if (is_section) {
        along_x = position[0] * along_x + slots[0].row(q);
      }
      wall += turn * weight * position[dim - 1] * along_x;
      volume += weight * table.symmetry->weight(position);
    }
  }

  Eigen::RowVectorXd surface;
  Eigen::RowVectorXd wall;
  bool is_section;
  double volume = 0;
};

}  // namespace

void Tank::declare(const Section& section) {
  section.add_custom(
      "Fill level", "",
      "If set, the domain is a tank with its last coordinate upwards, and holds liquid up to this "
      "height. All other boundary is a wall, and k is 0.",
      [this](const std::string& word) {
        const std::vector<double> numbers = parse_numbers(word);
        if (numbers.size() > 1) {
          throw InputError(quote(word) + " is not one number; if it has a decimal comma, write a point");
        }
        fill_level = numbers.empty() ? std::nullopt : std::optional(numbers[0]);
      });
  section.add("Gravity", gravity,
              "The acceleration of gravity, in the domain's unit of length over seconds squared: 9810 for "
              "millimetres.",
              1e-100);
  section.add("Density", density, "The liquid's mass per cubic unit of length.", 1e-100);
}

void require_open_pools(const Mesh& mesh) {
  const std::vector<CellShape> shapes = cell_shapes(mesh, {}, 1);
  const std::size_t air = shapes.size();
  boost::disjoint_sets_with_storage<> pools(air + 1);
  for (std::size_t cell = 0; cell < air; ++cell) {
    for (const int other : shapes[cell].neighbours) {
      pools.union_set(cell, other != CellShape::none ? static_cast<std::size_t>(other) : cell);
    }
    pools.union_set(cell, shapes[cell].has_steklov_face() ? air : cell);
  }
  for (std::size_t cell = 0; cell < air; ++cell) {
    if (pools.find_set(cell) != pools.find_set(air)) {
      throw ParameterError("Tank/Fill level",
                           "the chamber at " + describe(shapes[cell].map({0.5, 0.5, 0.5}), mesh.dimension()) +
                               " is full and closed, so it has no free surface; leave it out");
    }
  }
}

void add_sloshing(const Tank& tank, const Solution& solution, Cycle& cycle) {
  const auto functions_of = [&](const ReportedEigenvalue& row) -> const Matrix& {
    return solution.eigenfunctions.at(row.source);
  };
  const Moments moments(solution.space.table(), side_by_side(static_cast<Index>(solution.space.n_dofs()),
                                                             cycle.eigenvalues, functions_of));
  cycle.liquid_mass = tank.density * moments.volume;
  Index first = 0;
  for (ReportedEigenvalue& row : cycle.eigenvalues) {
    const Index count = functions_of(row).cols();
    const Eigen::RowVectorXd x = moments.surface.segment(first, count);
    const Eigen::RowVectorXd w = moments.wall.segment(std::exchange(first, first + count), count);
    // Each pool has σ = 0, to rounding.
    const double sigma = -row.value.real() > row.error_bound ? -row.value.real() : 0;
    const bool is_pushed = row.azimuthal_orders.empty() || row.azimuthal_orders[0] == 1;
    Sloshing& modes = row.sloshing.emplace();
    modes.frequency = std::sqrt(tank.gravity * sigma) / (2 * M_PI);
    modes.mass_fraction = is_pushed ? sigma * x.squaredNorm() / moments.volume : 0;
    modes.mass = modes.mass_fraction * *cycle.liquid_mass;
    // A mode that symmetry keeps at rest is left with about the eigenvalue's relative error.
    if (sigma > 0 && modes.mass_fraction > std::max(1e-12, row.error_estimate.value_or(0) / sigma / 100)) {
      modes.wall_force_height = x.dot(w) / (sigma * x.squaredNorm());
      modes.force_height = 2 * *modes.wall_force_height + 1 / sigma - *tank.fill_level;
    }
  }
}

Sloshing together(const Sloshing& first, const Sloshing& second) {
  Sloshing both = first.mass >= second.mass ? first : second;
  both.mass = first.mass + second.mass;
  both.mass_fraction = first.mass_fraction + second.mass_fraction;
  for (const auto height : {&Sloshing::force_height, &Sloshing::wall_force_height}) {
    if (first.*height && second.*height) {
      both.*height = (first.mass * *(first.*height) + second.mass * *(second.*height)) / both.mass;
    }
  }
  return both;
}

}  // namespace steklov
