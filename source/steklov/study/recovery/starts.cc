#include "steklov/study/recovery/starts.h"

#include <algorithm>
#include <cmath>

namespace steklov {
namespace {

/// Point i of a sequence that fills the unit cube evenly from its first points on: its steps are the powers
/// of the inverse root of x^(d+1) = x + 1, as the golden ratio is for d = 1.
Eigen::VectorXd spread_point(unsigned i, Index dimension) {
  double root = 2;
  for (int step = 0; step < 50; ++step) {
    root = std::pow(1 + root, 1 / (static_cast<double>(dimension) + 1));
  }
  return Eigen::VectorXd::NullaryExpr(dimension, [&](Index d) {
    return std::fmod(0.5 + i * std::pow(root, -1.0 - static_cast<double>(d)), 1.0);
  });
}

double value_at(const Unknown& unknown, double share) {
  if (unknown.bounds) {
    const auto [low, high] = *unknown.bounds;
    constexpr double wide = 5;  // beyond this ratio even steps would pass over the small values
    return low > 0 && high > wide * low ? low * std::pow(high / low, share) : low + share * (high - low);
  }
  constexpr double factor = 3;  // the factor by which a guess may be off
  return unknown.guess != 0 ? unknown.guess * std::pow(factor, 2 * share - 1)
                            : unknown.scale * (2 * share - 1);
}

}  // namespace

std::vector<Eigen::VectorXd> promising_starts(const std::vector<Unknown>& unknowns, unsigned count,
                                              unsigned earlier,
                                              const std::function<double(const Eigen::VectorXd&)>& cost_at) {
  struct Candidate {
    Eigen::VectorXd shares;
    Eigen::VectorXd constants;
    double cost;
  };
  // A descent costs as much as twenty of these looks.
  constexpr unsigned looks_per_start = 6;
  const auto dimension = static_cast<Index>(unknowns.size());
  std::vector<Candidate> candidates;
  for (unsigned i = 1; i <= looks_per_start * count; ++i) {
    const Eigen::VectorXd shares = spread_point(looks_per_start * earlier + i, dimension);
    const Eigen::VectorXd constants =
        Eigen::VectorXd::NullaryExpr(dimension, [&](Index d) { return value_at(unknowns[d], shares[d]); });
    if (const double cost = cost_at(constants); std::isfinite(cost)) {
      candidates.push_back({shares, constants, cost});
    }
  }
  std::stable_sort(candidates.begin(), candidates.end(),
                   [](const Candidate& a, const Candidate& b) { return a.cost < b.cost; });
  // Half of the distance at which so many starts would lie evenly.
  const double apart = 0.5 * std::pow(count, -1.0 / static_cast<double>(dimension));
  std::vector<Eigen::VectorXd> taken;
  std::vector<Eigen::VectorXd> starts;
  for (const Candidate& candidate : candidates) {
    if (starts.size() < count && std::all_of(taken.begin(), taken.end(), [&](const Eigen::VectorXd& other) {
          return (candidate.shares - other).lpNorm<Eigen::Infinity>() > apart;
        })) {
      taken.push_back(candidate.shares);
      starts.push_back(candidate.constants);
    }
  }
  return starts;
}

}  // namespace steklov
