#include "steklov/study/reference.h"

#include "steklov/refinement/estimates/matching.h"

namespace steklov {
namespace {

/// Null if the cycle does not list the branch.
const ReportedEigenvalue* row_of_branch(const Cycle& cycle, unsigned branch) {
  const auto row =
      std::find_if(cycle.eigenvalues.begin(), cycle.eigenvalues.end(), [&](const ReportedEigenvalue& own) {
        return std::count(own.branches.begin(), own.branches.end(), branch) > 0;
      });
  return row == cycle.eigenvalues.end() ? nullptr : &*row;
}

/// A row and a label for each branch.
std::vector<std::pair<const ReportedEigenvalue*, unsigned>> branches_of(const Cycle& cycle) {
  std::vector<std::pair<const ReportedEigenvalue*, unsigned>> all;
  for (const ReportedEigenvalue& row : cycle.eigenvalues) {
    for (const unsigned branch : row.branches) {
      all.emplace_back(&row, branch);
    }
  }
  return all;
}

/// The mean over the row's branches. Empty unless all have a limit.
std::optional<Reference::Limit> limit_of(const ReportedEigenvalue& row, const Reference& reference) {
  Reference::Limit mean{0, 0};
  for (const unsigned branch : row.branches) {
    const auto limit = reference.limits.find(branch);
    if (limit == reference.limits.end()) {
      return std::nullopt;
    }
    mean.value += limit->second.value / static_cast<double>(row.branches.size());
    mean.doubt = std::max(mean.doubt, limit->second.doubt);
  }
  return mean;
}

/// The last cycle, and before it those that list as many values. These may have other branches, as when a
/// count ends inside a multiple eigenvalue that the meshes split in different ways.
std::vector<const Cycle*> cycles_like_last(const Report& report) {
  std::vector<const Cycle*> alike;
  for (auto cycle = report.cycles.rbegin(); cycle != report.cycles.rend(); ++cycle) {
    if (branches_of(*cycle).size() == branches_of(report.cycles.back()).size()) {
      alike.push_back(&*cycle);
    }
  }
  return alike;
}

std::map<unsigned, Reference::Limit> paired_limits(const Cycle& accurate, const Cycle& cycle) {
  const auto own = branches_of(cycle);
  const auto others = branches_of(accurate);
  const RealMatrix costs = RealMatrix::NullaryExpr(
      static_cast<Index>(own.size()), static_cast<Index>(others.size()),
      [&](Index i, Index j) { return std::norm(own[i].first->value - others[j].first->value); });
  // A value that is off by more than this share has no partner that can be told.
  constexpr double far = 0.3;
  const Eigen::VectorXd single = Eigen::VectorXd::NullaryExpr(costs.rows(), [&](Index i) {
    return std::pow(far * std::max(std::abs(own[i].first->value), cycle.scale), 2);
  });
  const std::vector<int> partners = match(costs, single, Eigen::VectorXd::Zero(costs.cols()));
  std::map<unsigned, Reference::Limit> limits;
  for (std::size_t i = 0; i < own.size(); ++i) {
    if (partners[i] != unmatched) {
      const ReportedEigenvalue& partner = *others[partners[i]].first;
      limits[own[i].second] = {partner.value, *partner.error_estimate};
    }
  }
  return limits;
}

}  // namespace

Reference closed_form_reference(const Report& experiment, const std::vector<Complex>& exact) {
  Reference reference{{}, true, "The reference is the Bessel formula."};
  for (const Cycle* cycle : cycles_like_last(experiment)) {
    for (const auto& branch : branches_of(*cycle)) {
      const Complex value = branch.first->value;
      const Complex nearest = *std::min_element(exact.begin(), exact.end(), [&](Complex a, Complex b) {
        return std::abs(a - value) < std::abs(b - value);
      });
      reference.limits.emplace(branch.second, Reference::Limit{nearest, 0});
    }
  }
  return reference;
}

std::map<unsigned, Reference::Limit> limits_in(const Cycle& accurate, const Report& experiment) {
  std::map<unsigned, Reference::Limit> limits;
  for (const Cycle* cycle : cycles_like_last(experiment)) {
    limits.merge(paired_limits(accurate, *cycle));
  }
  return limits;
}

double likely_error(const Report& report) {
  const std::vector<Cycle>& cycles = report.cycles;
  double largest = 0;
  for (const ReportedEigenvalue& row : cycles.back().eigenvalues) {
    const ReportedEigenvalue* before =
        cycles.size() > 1 ? row_of_branch(cycles[cycles.size() - 2], row.branches.front()) : nullptr;
    // A step of global refinement with a high degree leaves far less than itself.
    const double of_step =
        before != nullptr ? std::abs(row.value - before->value) / std::exp2(cycles.back().max_degree) : 0;
    largest = std::max(largest, row.error_estimate.value_or(of_step));
  }
  return largest;
}

void measure_errors(const Reference& reference, Report& report) {
  report.reference = reference.account;
  for (std::size_t number = 0; number < report.cycles.size(); ++number) {
    Cycle& cycle = report.cycles[number];
    for (ReportedEigenvalue& row : cycle.eigenvalues) {
      const std::optional<Reference::Limit> limit = limit_of(row, reference);
      if (!limit) {
        continue;
      }
      const double distance = std::abs(row.value - limit->value);
      constexpr double clearly = 3;  // the reference's own estimate is several times its error
      if (distance >= clearly * limit->doubt) {
        row.error = distance;
      }
      const ReportedEigenvalue* before =
          number > 0 ? row_of_branch(report.cycles[number - 1], row.branches.front()) : nullptr;
      if (row.error > 0 && before != nullptr && before->error > 0 &&
          cycle.dofs > report.cycles[number - 1].dofs) {
        row.error_order =
            std::log(*before->error / *row.error) /
            std::log(static_cast<double>(cycle.dofs) / static_cast<double>(report.cycles[number - 1].dofs));
      }
      if (!row.error_estimate && cycle.indicator_sum) {
        row.error_estimate = distance + limit->doubt + row.error_bound;
        row.order = row.error_order;
      }
    }
  }
}

}  // namespace steklov
