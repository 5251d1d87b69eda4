#include "steklov/study/tanks/sloshing.h"

#include "steklov/base/side_by_side.h"
#include "steklov/study/tanks/moments.h"

namespace steklov {
namespace {

/// One row's modes under one push.
struct Modes {
  double sigma;
  /// The estimate of σ's error.
  std::optional<double> error;
  /// The azimuthal order allows a force.
  bool is_pushed;
  /// The norm of the modes' X, and X·W.
  double surface;
  double surface_times_wall;
};

/// The error of X. Let the modes i and j have the errors εᵢ and εⱼ in σ, which are the squares of their
/// errors in energy. Then the discrete mode i holds up to √(εᵢεⱼ)/|σᵢ − σⱼ| of the mode j, and with it so
/// much of Xⱼ. The modes beyond the list are taken together, since the sum of their X² is known. They are
/// resolved worse than the listed ones: the fourth root of ε/σ has bounded their relative error in energy, in
/// round, square and baffled tanks.
double error_of_moment(const Modes& own, const std::vector<Modes>& all, double inertia) {
  const double relative = own.error.value() / own.sigma;
  double error = relative * own.surface;
  for (const Modes& other : all) {
    if (other.sigma > 0) {
      inertia -= other.surface * other.surface;
    }
    if (&other != &own && other.sigma > 0) {
      error += other.surface *
               std::min(1.0, std::sqrt(*own.error * other.error.value()) / std::abs(other.sigma - own.sigma));
    }
  }
  return error + std::pow(relative, 0.75) * std::sqrt(std::max(inertia, 0.0));
}

SloshingMass mass_of(const Modes& own, const std::vector<Modes>& all, double inertia, const Liquid& liquid,
                     double level) {
  const auto mass_for = [&](double surface) { return liquid.density * own.sigma * surface * surface; };
  SloshingMass push{{mass_for(own.surface), own.error ? std::optional(0.0) : std::nullopt}};
  if (own.sigma == 0 || !own.is_pushed) {
    return push;
  }
  const double relative = own.error.value_or(0) / own.sigma;
  const double doubt = own.error ? error_of_moment(own, all, inertia) : 0;
  if (own.error) {
    push.mass.error = (1 + relative) * mass_for(own.surface + doubt) - push.mass.value;
  }
  // A mode that symmetry keeps at rest is left with about the eigenvalue's relative error.
  if (push.mass.value > std::max(1e-12, relative / 100) * liquid.mass) {
    push.wall_force_height = own.surface_times_wall / (own.sigma * own.surface * own.surface);
    push.force_height = Estimated{2 * *push.wall_force_height + 1 / own.sigma - level};
    if (own.error) {  // the forces that the error adds may act anywhere in the liquid, or a pendulum's length
                      // above it
      push.force_height->error = 2 * (liquid.size.back() + 1 / own.sigma) * doubt / own.surface;
    }
  }
  return push;
}

RigidMass rigid_mass(const Liquid& liquid, const std::vector<ReportedEigenvalue>& rows, std::size_t axis) {
  double mass = liquid.mass;
  double moment = 0;
  double mass_error = 0;
  double moment_error = 0;
  // The eigenvalues' estimates allow for the error of the shape, which is that of the volume.
  std::optional<double> of_shape;
  for (const ReportedEigenvalue& row : rows) {
    const SloshingMass& push = row.sloshing->pushes[axis];
    const std::optional<double> length = row.sloshing->pendulum_length;
    mass -= push.mass.value;
    mass_error += push.mass.error.value_or(0);
    if (length && row.error_estimate) {
      of_shape = std::min(of_shape.value_or(1), *row.error_estimate * *length);
    }
    double arm = liquid.size.back();
    if (push.force_height) {
      arm = push.force_height->value - length.value() - liquid.centroid_height;
      moment += push.mass.value * arm;
      moment_error += push.mass.value * push.force_height->error.value_or(0);
    }
    moment_error += std::abs(arm) * (push.mass.error.value_or(0) + (push.force_height ? 0 : push.mass.value));
  }
  RigidMass rigid{{mass}, {liquid.centroid_height - moment / mass}};
  if (of_shape) {
    rigid.mass.error = mass_error + *of_shape * liquid.mass;
    rigid.height.error =
        (moment_error + std::abs(moment / mass) * *rigid.mass.error) / mass + *of_shape * liquid.size.back();
  }
  return rigid;
}

}  // namespace

void add_sloshing(Liquid liquid, double level, const Solution& solution, Cycle& cycle) {
  std::vector<ReportedEigenvalue>& rows = cycle.eigenvalues;
  const auto functions_of = [&](const ReportedEigenvalue& row) -> const Matrix& {
    return solution.eigenfunctions.at(row.source);
  };
  const Moments moments(solution.space.table(),
                        side_by_side(static_cast<Index>(solution.space.n_dofs()), rows, functions_of));
  liquid.mass = liquid.density * moments.volume;
  liquid.centroid_height = moments.centroid_height;
  liquid.size = moments.size;
  liquid.is_channel = liquid.size.size() == 2;
  // Each pool has σ = 0, to rounding.
  const auto sigma_of = [](const ReportedEigenvalue& row) {
    return -row.value.real() > row.error_bound ? -row.value.real() : 0;
  };
  for (ReportedEigenvalue& row : rows) {
    const double sigma = sigma_of(row);
    row.sloshing = Sloshing{std::sqrt(liquid.gravity * sigma) / (2 * M_PI),
                            sigma > 0 ? std::optional(1 / sigma) : std::nullopt};
  }
  for (Index axis = 0; axis < moments.surface.rows(); ++axis) {
    std::vector<Modes> all;
    Index first = 0;
    for (const ReportedEigenvalue& row : rows) {
      const Index count = functions_of(row).cols();
      const bool is_pushed = row.azimuthal_orders.empty() || row.azimuthal_orders[0] == 1;
      const Eigen::RowVectorXd x = (is_pushed ? 1 : 0) * moments.surface.row(axis).segment(first, count);
      all.push_back({sigma_of(row), row.error_estimate, is_pushed, x.norm(),
                     x.dot(moments.wall.row(axis).segment(first, count))});
      first += count;
    }
    for (std::size_t i = 0; i < rows.size(); ++i) {
      rows[i].sloshing->pushes.push_back(mass_of(all[i], all, moments.inertia[axis], liquid, level));
    }
    liquid.rigid.push_back(rigid_mass(liquid, rows, axis));
  }
  cycle.liquid = std::move(liquid);
}

Sloshing together(const Sloshing& first, const Sloshing& second) {
  // The rows differ in their azimuthal orders, and a push moves only one of those.
  return first.pushes[0].mass.value >= second.pushes[0].mass.value ? first : second;
}

}  // namespace steklov
