#include "steklov/refinement/predicted/forecast.h"

#include <cmath>

namespace steklov {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();

/// The ratio of a side to the diameter, with something for uneven cells.
double side_share(unsigned dimension) {
  return dimension == 2 ? 0.75 : 0.62;
}

/// q of a cell that is one width away from a singularity: the half axes of Bernstein's ellipse add up to
/// about 4.6.
constexpr double one_width_away = 0.05;

/// The error that a cell's singular term leaves in a part of it away from the singularity, where it falls
/// with this q.
double beside_singularity(const Forecast& cell, double decay) {
  const double at_degree_1 =
      cell.singular * std::pow(cell.degree, 4 * cell.exponent) * std::min(1.0, cell.exponent * cell.exponent);
  constexpr double share = 0.02;  // as measured on the L-shape and on sectors
  return share * at_degree_1 * std::pow(decay, cell.degree - 1.0);
}

/// Adds `count` such cells, split as far as the plan's threshold asks.
void add_cells(const Forecast& cell, double count, double wave_accuracy, MeshPlan& plan) {
  // Beyond this no plan fits any memory, and the recursion may as well end.
  constexpr double most_cells = 1e8;
  if (count > most_cells || !cell.splits(plan.threshold, wave_accuracy)) {
    plan.error += count * cell.error();
    plan.cells += count;
    plan.boundary_cells += cell.is_on_boundary ? count : 0;
    return;
  }
  const double quarter = cell.dimension == 3 ? 2 * count : count;
  const double at_singularity = std::isfinite(cell.exponent) ? quarter : 0;
  const double on_boundary = cell.is_on_boundary ? 2 * quarter - at_singularity : 0;
  if (at_singularity > 0) {
    add_cells(cell.child(cell.exponent, true), at_singularity, wave_accuracy, plan);
  }
  if (on_boundary > 0) {
    add_cells(cell.child(infinity, true), on_boundary, wave_accuracy, plan);
  }
  add_cells(cell.child(infinity, false), 4 * quarter - at_singularity - on_boundary, wave_accuracy, plan);
}

double nodes_of(const MeshPlan& plan, unsigned dimension) {
  return plan.cells * std::pow(plan.degree, dimension);
}

/// The seconds that a solve takes on two cores: the cells' matrices and elimination, the fronts above them,
/// the boundary pencil, and each eigenfunction. The benchmark `costs` fits the constants.
double seconds_of(const MeshPlan& plan, unsigned dimension, const PlanLimits& limits) {
  const double size = limits.components * std::pow(plan.degree + 1, dimension);
  const double unknowns = limits.components * nodes_of(plan, dimension);
  const double boundary = limits.components * plan.boundary_cells * std::pow(plan.degree, dimension - 1);
  return plan.cells * (2e-5 + 1e-6 * size + size * size * (5e-9 + 2e-11 * size)) +
         (dimension == 2 ? 4e-8 * std::pow(unknowns, 1.3) : 1e-9 * unknowns * unknowns) +
         boundary * (5e-5 + boundary * (5e-8 + 3e-11 * std::min(boundary, 4e3))) +
         limits.eigenvalues * (6e-8 * plan.cells * size + 2e-9 * boundary * boundary);
}

/// The largest threshold that meets the goal at this degree, or else the least that fits.
MeshPlan plan_at(const std::vector<Forecast>& measured, unsigned degree, double goal,
                 const PlanLimits& limits) {
  std::vector<Forecast> cells;
  cells.reserve(measured.size());
  double largest = goal;
  for (const Forecast& cell : measured) {
    largest = std::max(largest, cells.emplace_back(cell.at_degree(degree)).error());
  }
  const auto plan_for = [&](double threshold) {
    MeshPlan plan{degree, threshold};
    for (const Forecast& cell : cells) {
      add_cells(cell, 1, limits.wave_accuracy, plan);
    }
    return plan;
  };
  const auto fits = [&](const MeshPlan& plan) {
    return nodes_of(plan, cells[0].dimension) <= limits.most_nodes;
  };
  // The threshold is no power of 2 times a cell's error, lest rounding should part cells that symmetry makes
  // equal.
  MeshPlan plan = plan_for(1.1 * largest);
  for (const double factor : {256.0, 16.0, 4.0, 2.0}) {
    while (plan.error > goal && plan.threshold > 1e-9 * goal) {
      const MeshPlan finer = plan_for(plan.threshold / factor);
      if (!fits(finer) || (finer.error <= goal && factor > 2)) {
        break;
      }
      plan = finer;
    }
  }
  return plan;
}

}  // namespace

double Forecast::wave_decay() const {
  return std::pow(side_share(dimension) * phase / (2 * (degree - 1.0)), 2);
}

Forecast Forecast::at_degree(unsigned p) const {
  Forecast result = *this;
  result.singular *= singular > 0 ? std::pow(static_cast<double>(degree) / p, 4 * exponent) : 0;
  const double of_wave = std::min(decay, wave_decay());
  if (p < degree) {
    result.degree = p;
    result.analytic *= analytic > 0 ? std::pow(decay, 1.0 * p - degree) : 0;
    return result;
  }
  for (; result.degree < p; ++result.degree) {
    result.analytic *= decay - of_wave * (1 - std::pow((degree - 1.0) / (result.degree + 1), 2));
  }
  result.decay = decay - of_wave * (1 - std::pow((degree - 1.0) / (p - 1), 2));
  return result;
}

Forecast Forecast::child(double own_exponent, bool stays_on_boundary) const {
  Forecast child = *this;
  child.exponent = own_exponent;
  child.is_on_boundary = is_on_boundary && stays_on_boundary;
  child.inner_phase = inner_phase / 2;
  child.phase = child.is_on_boundary ? phase / 2 : child.inner_phase;
  child.halvings = std::max(halvings, 1U) - 1;
  const double along_edge = dimension == 3 ? 2 : 1;
  // A wave gains the square of 2 in each degree. A singularity nearby comes relatively less far away.
  const double gain = decay < 2 * wave_decay() ? 4 : 3;
  child.decay = decay / gain;
  child.analytic = analytic * std::pow(gain, 1.0 - degree) / (4 * along_edge);
  child.singular = std::isfinite(own_exponent) ? singular * std::exp2(-2 * own_exponent) / along_edge : 0;
  if (singular > 0 && !std::isfinite(own_exponent)) {
    child.analytic += beside_singularity(*this, one_width_away) / along_edge;
    child.decay = one_width_away;
  }
  return child;
}

Forecast Forecast::in_ring(double inner, double outer) const {
  Forecast part = *this;
  // As for `child`, each halving gains a factor of 3 a degree. Two subcells share a ring.
  const double gain = std::pow(outer - inner, std::log2(3.0));
  part.decay = decay * gain;
  part.analytic = analytic * std::pow(gain, degree - 1.0) * outer * outer / (inner > 0 ? 2 : 1);
  part.singular = singular * std::pow(outer, 2 * exponent);
  if (inner > 0) {
    const double root = std::sqrt(inner / outer);
    constexpr double before_limit = 0.6;  // up to degree 10, the share of Bernstein's q that r^α shows
    const double own = std::max(one_width_away, before_limit * std::pow((1 - root) / (1 + root), 2));
    const double added = beside_singularity(part, own);
    part.decay = added > part.analytic ? own : std::max(part.decay, one_width_away);
    part.analytic += added;
    part.singular = 0;
  }
  return part;
}

double Forecast::least_error() const {
  return singular > 0 ? singular * std::exp2(-2 * exponent * halvings) : 0;
}

bool Forecast::splits(double threshold, double wave_accuracy) const {
  // The energy of the term of degree p in the Legendre series of exp(iκx) is about (eκh / 4p)^(2p).
  const double locked_phase = locking > 1 ? phase * std::pow(locking, 0.5 / degree) : phase;
  const double wave_base = M_E * side_share(dimension) * locked_phase / (2 * degree);
  return halvings > 0 &&
         (error() > threshold || (wave_accuracy <= settled_waves && degree < 1.05 * locked_phase + 0.25) ||
          (wave_base > 1e-3 && std::pow(wave_base, 2 * degree) > wave_accuracy));
}

MeshPlan best_plan(const std::vector<Forecast>& cells, double goal, const PlanLimits& limits) {
  const unsigned dimension = cells[0].dimension;
  // First comes what fits, then what meets the goal, then what is quick.
  const auto rank = [&](const MeshPlan& plan) {
    return std::tuple(std::max(nodes_of(plan, dimension), limits.most_nodes), std::max(plan.error, goal),
                      seconds_of(plan, dimension, limits));
  };
  MeshPlan best = plan_at(cells, limits.least_degree, goal, limits);
  for (unsigned degree = limits.least_degree + 1; degree <= limits.greatest_degree; ++degree) {
    const MeshPlan unsplit{degree, 0, 0, static_cast<double>(cells.size())};
    if (rank(best) < rank(unsplit)) {
      break;
    }
    const MeshPlan plan = plan_at(cells, degree, goal, limits);
    if (rank(plan) < rank(best)) {
      best = plan;
    }
  }
  return best;
}

}  // namespace steklov
