#include "steklov/study/solid_rows.h"

#include "steklov/study/tanks/sloshing.h"

namespace steklov {
namespace {

/// `second` has the higher order.
ReportedEigenvalue joined_rows(ReportedEigenvalue first, const ReportedEigenvalue& second) {
  const auto append = [](auto& list, const auto& more) { list.insert(list.end(), more.begin(), more.end()); };
  const double share = 1.0 * second.multiplicity / (first.multiplicity + second.multiplicity);
  const double gap = std::abs(second.value - first.value);
  first.value += share * (second.value - first.value);
  first.multiplicity += second.multiplicity;
  first.residual = std::max(first.residual, second.residual);
  first.condition = std::max(first.condition, second.condition);
  first.error_bound = std::max(first.error_bound, second.error_bound);
  first.on_edge = first.on_edge || second.on_edge;
  first.full_residual = std::max(first.full_residual, second.full_residual);
  if (first.error_estimate) {
    first.error_estimate =
        std::max(*first.error_estimate + share * gap, *second.error_estimate + (1 - share) * gap);
  }
  append(first.branches, second.branches);
  std::sort(first.branches.begin(), first.branches.end());
  append(first.azimuthal_orders, second.azimuthal_orders);
  first.further_sources.push_back(second.source);
  for (auto& [material, part] : first.derivatives) {
    const Derivatives& other = second.derivatives.at(material);
    part = {part.by_index + share * (other.by_index - part.by_index),
            part.by_wavenumber + share * (other.by_wavenumber - part.by_wavenumber)};
  }
  for (auto& [name, branches] : first.by_constants) {
    append(branches, second.by_constants.at(name));
  }
  if (first.sloshing) {
    first.sloshing = together(*first.sloshing, *second.sloshing);
  }
  return first;
}

}  // namespace

void join_orders(const Solution& solution, const Accuracy& accuracy, const rim::Settings& search,
                 std::vector<ReportedEigenvalue>& rows) {
  const auto are_one = [&](const ReportedEigenvalue& first, const ReportedEigenvalue& second) {
    const double gap = std::abs(first.value - second.value);
    if (!accuracy.is_wanted()) {
      return gap <= search.resolution(first.value);
    }
    const double error = std::max(*first.error_estimate, *second.error_estimate);
    return gap <= error &&
           gap + error <= accuracy.allowance(solution.spectrum.eigenvalues[second.source], error);
  };
  std::stable_sort(rows.begin(), rows.end(),
                   [](const auto& a, const auto& b) { return a.azimuthal_orders < b.azimuthal_orders; });
  std::vector<ReportedEigenvalue> kept;
  for (ReportedEigenvalue& row : rows) {
    for (auto& entry : row.by_constants) {
      std::vector<Complex> doubled;
      for (const Complex branch : entry.second) {
        doubled.resize(doubled.size() + (row.azimuthal_orders[0] > 0 ? 2 : 1), branch);
      }
      entry.second = std::move(doubled);
    }
    const auto twin = std::find_if(kept.begin(), kept.end(), [&](const ReportedEigenvalue& other) {
      return other.azimuthal_orders.back() < row.azimuthal_orders[0] && are_one(other, row);
    });
    if (twin == kept.end()) {
      kept.push_back(std::move(row));
    } else {
      *twin = joined_rows(*twin, row);
    }
  }
  std::stable_sort(kept.begin(), kept.end(),
                   [](const auto& a, const auto& b) { return a.value.real() > b.value.real(); });
  rows = std::move(kept);
}

Trace revolved_trace(const Trace& trace, const std::vector<ReportedEigenvalue>& rows) {
  // Each column's order, and whether it goes with the sine.
  std::vector<std::pair<unsigned, bool>> waves;
  unsigned angles = 8;
  for (const ReportedEigenvalue& row : rows) {
    for (const unsigned order : row.azimuthal_orders) {
      waves.emplace_back(order, false);
      if (order > 0) {
        waves.push_back({order, true});
      }
      while (angles <= 2 * order) {  // the sum over the angles keeps all orders apart
        angles *= 2;
      }
    }
  }
  Trace solid{{}, {}, {}, Matrix(angles * trace.values.rows(), trace.values.cols())};
  for (unsigned step = 0; step < angles; ++step) {
    const double angle = 2 * M_PI * step / angles;
    const auto turned = [&](const Point& p) {
      return Point{p[0] * std::cos(angle), p[1], p[0] * std::sin(angle)};
    };
    for (std::size_t i = 0; i < trace.points.size(); ++i) {
      solid.points.push_back(turned(trace.points[i]));
      solid.normals.push_back(turned(trace.normals[i]));
      solid.weights.push_back(trace.weights[i] * trace.points[i][0] * 2 * M_PI / angles);
    }
    for (Index j = 0; j < trace.values.cols(); ++j) {
      const auto [order, is_sine] = waves[j];
      solid.values.col(j).segment(step * trace.values.rows(), trace.values.rows()) =
          (is_sine ? std::sin(order * angle) : std::cos(order * angle)) * trace.values.col(j);
    }
  }
  return solid;
}

}  // namespace steklov
