#include "steklov/study/convergence.h"

namespace steklov {
namespace {

using Values = std::vector<std::optional<Complex>>;

/// Richardson's limit, with the order that the last three values show, or else the element's.
Complex extrapolate(const Values& values, unsigned degree) {
  const std::size_t count = values.size();
  if (count < 2 || !values[count - 2]) {
    return *values.back();
  }
  const Complex step = *values[count - 1] - *values[count - 2];
  double ratio = std::exp2(2 * degree);
  if (count > 2 && values[count - 3]) {
    const double observed = std::abs((*values[count - 2] - *values[count - 3]) / step);
    if (observed > 1.2 && std::isfinite(observed)) {
      ratio = observed;
    }
  }
  return *values.back() + step / (ratio - 1);
}

Values mean(const std::vector<Values>& members) {
  Values result(members.front().size(), 0.0);
  for (const Values& values : members) {
    for (std::size_t cycle = 0; cycle < result.size(); ++cycle) {
      result[cycle] =
          result[cycle] && values[cycle]
              ? std::optional(*result[cycle] + *values[cycle] / static_cast<double>(members.size()))
              : std::nullopt;
    }
  }
  return result;
}

struct Group {
  Complex limit;
  /// Extrapolated limits closer than this are one.
  double doubt;
  std::vector<Values> members;
  bool has_reference;
};

Series make_series(const Group& group, bool is_closed_form, unsigned degree) {
  Series series;
  series.values = mean(group.members);
  series.limit = group.has_reference ? group.limit : extrapolate(series.values, degree);
  series.multiplicity = group.members.size();
  series.is_exact = group.has_reference && is_closed_form;
  series.is_from_run = group.has_reference && !is_closed_form;
  for (const std::optional<Complex>& value : series.values) {
    const std::optional<double> error = value ? std::optional(std::abs(*value - series.limit)) : std::nullopt;
    const std::optional<double> before = series.errors.empty() ? std::nullopt : series.errors.back();
    series.orders.push_back(error > 0 && before > 0 ? std::optional(std::log2(*before / *error))
                                                    : std::nullopt);
    series.errors.push_back(error);
  }
  return series;
}

}  // namespace

std::vector<Series> make_study(const History& history, const Cycle& last, const Reference& reference) {
  std::vector<Group> groups;
  for (const ReportedEigenvalue& row : last.eigenvalues) {
    for (const unsigned branch : row.branches) {
      const Values values = history.values_of(branch);
      Complex limit = extrapolate(values, last.max_degree);
      double doubt = 0.1 * std::abs(limit - row.value) + 2 * row.error_bound;
      const auto known = reference.limits.find(branch);
      // A reference serves if it is at least as sure as the extrapolation.
      const bool has_reference = known != reference.limits.end() && known->second.doubt <= doubt;
      if (has_reference) {
        limit = known->second.value;
        doubt = known->second.doubt;
      }
      const auto group = std::find_if(groups.begin(), groups.end(), [&](const Group& other) {
        return (branch != row.branches.front() && &other == &groups.back()) ||
               std::abs(other.limit - limit) <= other.doubt + doubt;
      });
      if (group == groups.end()) {
        groups.push_back({limit, doubt, {values}, has_reference});
      } else {
        group->members.push_back(values);
      }
    }
  }
  std::vector<Series> study;
  study.reserve(groups.size());
  for (const Group& group : groups) {
    study.push_back(make_series(group, reference.is_closed_form, last.max_degree));
  }
  return study;
}

}  // namespace steklov
