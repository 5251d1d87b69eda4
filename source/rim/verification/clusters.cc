#include "rim/verification/clusters.h"

#include <algorithm>
#include <numeric>

#include "rim/search/subspace.h"

namespace rim {
namespace {

/// Groups values that are linked by steps within the precision.
std::vector<std::vector<Index>> group_by_precision(const Settings& settings, const PartialSchur& found) {
  std::vector<std::vector<Index>> groups;
  std::vector<bool> taken(found.count());
  for (Index seed = 0; seed < found.count(); ++seed) {
    if (taken[seed]) {
      continue;
    }
    std::vector<Index> group{seed};
    for (std::size_t next = 0; next < group.size(); ++next) {
      const Complex value = found.value(group[next]);
      const double step = std::max(settings.resolution(value), 4 * epsilon * std::abs(value));
      for (Index other = seed + 1; other < found.count(); ++other) {
        if (!taken[other] && std::abs(found.value(other) - value) <= step) {
          taken[other] = true;
          group.push_back(other);
        }
      }
    }
    groups.push_back(std::move(group));
  }
  return groups;
}

class ClusterMaker {
 public:
  ClusterMaker(const Problem& problem, const AcceleratedSearch& search) : problem_(problem), search_(search) {
    const PartialSchur& found = search.found();
    const Matrix bq = problem.pencil().multiply_b(found.basis());
    Matrix residual = found.image(problem.pencil());
    multiply_add(-1, Form::plain, bq, Form::plain, found.triangle(), 1, residual);
    residuals_ = lengths(residual);
    b_norms_ = lengths(bq);
  }

  Cluster make(std::vector<Index> members) const {
    const PartialSchur& found = search_.found();
    std::sort(members.begin(), members.end());
    const auto count = static_cast<double>(members.size());
    Cluster cluster;
    for (const Index i : members) {
      cluster.mean += found.value(i) / count;
    }
    for (const Index i : members) {
      cluster.spread = std::max(cluster.spread, std::abs(found.value(i) - cluster.mean));
    }
    const Subspace subspace(found.triangle(), members);
    const Eigen::VectorXd weights = subspace.right.rowwise().norm() / std::sqrt(count);
    cluster.left_norm = length(subspace.left) / std::sqrt(count) / weights.cwiseProduct(b_norms_).blueNorm();
    if (const ReducedModel* probe = probe_near(cluster.mean, members.back())) {
      cluster.left_norm = std::max(cluster.left_norm, estimate_left_norm(subspace, *probe));
    }
    cluster.error = first_order_error(problem_, cluster.mean, cluster.left_norm,
                                      weights.cwiseProduct(residuals_).blueNorm());
    if (!std::isfinite(cluster.error)) {  // overflow, in a fragment of a long Jordan chain
      cluster.error = std::numeric_limits<double>::max() / 4;
    }
    cluster.members = std::move(members);
    cluster.coordinates = subspace.right;
    return cluster;
  }

 private:
  /// Among the probes made after a member was deflated, the one that cleared the nearest box.
  const ReducedModel* probe_near(Complex z, Index member) const {
    const ReducedModel* nearest = nullptr;
    double least = std::numeric_limits<double>::infinity();
    for (const Probe& probe : search_.probes()) {
      for (const Region& box : probe.cleared) {
        if (member < probe.model.coupling.rows() && box.distance(z) <= least) {
          least = box.distance(z);
          nearest = &probe.model;
        }
      }
    }
    return nearest;
  }

  const Problem& problem_;
  const AcceleratedSearch& search_;
  Eigen::VectorXd residuals_;
  Eigen::VectorXd b_norms_;
};

}  // namespace

double first_order_error(const Problem& problem, Complex value, double left_norm, double residual) {
  return 8 * left_norm * (residual + epsilon * problem.norm_at(value));
}

std::vector<Cluster> form_clusters(const Problem& problem, const AcceleratedSearch& search) {
  std::vector<Cluster> clusters;
  if (search.found().count() == 0) {
    return clusters;
  }
  const ClusterMaker maker(problem, search);
  for (std::vector<Index>& group : group_by_precision(problem.settings(), search.found())) {
    clusters.push_back(maker.make(std::move(group)));
  }
  // Rounding scatters a Jordan block into a ring of values with huge error discs. Joining the closest
  // overlapping pair first closes the ring, whose mean is well conditioned, before it swallows its
  // neighbours.
  for (;;) {
    double closest = std::numeric_limits<double>::infinity();
    std::pair<std::size_t, std::size_t> pair;
    for (std::size_t i = 0; i < clusters.size(); ++i) {
      for (std::size_t j = 0; j < i; ++j) {
        const double distance = std::abs(clusters[i].mean - clusters[j].mean);
        const double max_distance =
            clusters[i].error + clusters[i].spread + clusters[j].error + clusters[j].spread;
        if (distance <= max_distance && distance < closest) {
          closest = distance;
          pair = {j, i};
        }
      }
    }
    if (std::isinf(closest)) {
      return clusters;
    }
    std::vector<Index> members = clusters[pair.first].members;
    members.insert(members.end(), clusters[pair.second].members.begin(), clusters[pair.second].members.end());
    clusters[pair.first] = maker.make(std::move(members));
    clusters.erase(clusters.begin() + static_cast<std::ptrdiff_t>(pair.second));
  }
}

}  // namespace rim
