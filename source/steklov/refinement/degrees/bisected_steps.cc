#include "steklov/refinement/degrees/bisected_steps.h"

#include <numeric>

#include "steklov/refinement/estimates/resolution.h"
#include "steklov/refinement/marked/bulk.h"
#include "steklov/spectrum/cost.h"

namespace steklov {
namespace {

/// Degree 1 has straight sides, so the rates show from this degree on.
constexpr unsigned first_with_rate = 4;

}  // namespace

BisectedSteps::BisectedSteps(Mesh& mesh, const Problem& problem, const SolveOptions& options,
                             const Refinement& refinement)
    : DegreeSteps(mesh, problem, options, refinement),
      greatest_degree_(std::max({refinement.greatest_degree(2), mesh.max_degree(), 2U})) {
  // A mesh with many cells has to start lower.
  const double affordable = std::sqrt(quick_unknowns / 3 / static_cast<double>(mesh.n_cells()));
  mesh.set_degree(std::clamp(static_cast<unsigned>(std::clamp<double>(affordable, 2, first_with_rate)),
                             mesh.max_degree(), greatest_degree_));
}

double BisectedSteps::singular_sum(const std::vector<double>& indicators) const {
  double sum = 0;
  for (std::size_t cell = 0; cell < indicators.size(); ++cell) {
    sum += least_exponent(cell_facts()[cell].singularities) < strong_exponent ? indicators[cell] : 0;
  }
  return sum;
}

std::map<unsigned, unsigned> BisectedSteps::halvings_at_corners(const Assessment& assessment,
                                                                const std::vector<double>& indicators) const {
  struct Corner {
    double error = 0;
    double exponent = logarithmic_exponent;
    unsigned most_halvings = 0;
  };
  std::map<unsigned, Corner> corners;
  const double total =
      std::accumulate(indicators.begin(), indicators.end(), std::numeric_limits<double>::min());
  for (std::size_t cell = 0; cell < indicators.size(); ++cell) {
    const CellShape& shape = cell_facts()[cell].shape;
    for (const Singularity& singularity : cell_facts()[cell].singularities) {
      Corner& corner = corners[singularity.ends.first];
      // A cell at several corners has its error from the strongest.
      if (singularity.exponent <= least_exponent(cell_facts()[cell].singularities)) {
        corner.error += assessment.largest_error * indicators[cell] / total;
      }
      corner.exponent = std::min(corner.exponent, singularity.exponent);
      corner.most_halvings = possible_halvings(shape.diameter, shape.map.nodes.cwiseAbs().maxCoeff());
    }
  }
  // Between graded cells each degree gains about a digit.
  const double degree = mesh_.max_degree();
  const double later = std::clamp<double>(refinement_.accuracy.digits(), degree, greatest_degree_);
  // An estimate above a percent says little about the corners' shares, so it is only cut to a hundredth.
  const bool is_early = assessment.largest_error > 0.01 * refinement_.accuracy.unit;
  const double allowed = std::max(0.2 * refinement_.accuracy.nominal() / static_cast<double>(corners.size()),
                                  is_early ? assessment.largest_error / 100 : 0);
  std::map<unsigned, unsigned> halvings;
  for (const auto& [vertex, corner] : corners) {
    // The error at a corner goes like (h/p²)^(2α).
    const double needed =
        std::log2(corner.error / allowed) / (2 * corner.exponent) - 2 * std::log2(later / degree);
    if (needed > 0 && corner.most_halvings > 0) {
      halvings[vertex] = std::min(corner.most_halvings, static_cast<unsigned>(std::ceil(needed)));
    }
  }
  return halvings;
}

void BisectedSteps::grade(std::map<unsigned, unsigned> halvings) {
  constexpr int corners_of_square = 4;  // a shape is a square that is collapsed onto its triangle
  while (!halvings.empty()) {
    std::vector<Change> changes;
    for (const CellShape& shape : cell_shapes(mesh_, problem_.boundary, 1)) {
      const bool is_at_corner =
          std::any_of(shape.vertices.begin(), shape.vertices.begin() + corners_of_square,
                      [&](unsigned vertex) { return halvings.count(vertex) > 0; });
      changes.push_back(is_at_corner ? Change::split : Change::keep);
    }
    const double before = mesh_.n_cells();
    mesh_.refine(changes);
    // No further round adds more than this one. Half the limit leaves room for higher degrees.
    const double growth = 2 - before / mesh_.n_cells();
    if (growth * ProblemSize(mesh_, problem_, 0, 0).unknowns > 0.5 * refinement_.max_unknowns) {
      return;
    }
    for (auto corner = halvings.begin(); corner != halvings.end();) {
      corner = --corner->second == 0 ? halvings.erase(corner) : std::next(corner);
    }
  }
}

StopReason BisectedSteps::refine(const Assessment& assessment, const std::vector<double>& indicators) {
  if (StopReason reason = limit_of_rounding(assessment)) {
    return reason;
  }
  const unsigned degree = mesh_.max_degree();
  const double total = std::accumulate(indicators.begin(), indicators.end(), 0.0);
  double at_corners = 0;
  for (std::size_t cell = 0; cell < indicators.size(); ++cell) {
    at_corners += cell_facts()[cell].singularities.empty() ? 0 : indicators[cell];
  }
  if (assessment.is_resolved && degree >= std::min(first_with_rate, greatest_degree_) &&
      2 * at_corners > total) {
    if (const auto halvings = halvings_at_corners(assessment, indicators); !halvings.empty()) {
      grade(halvings);
      note_new_mesh();
      return std::nullopt;
    }
  }
  const bool is_rough = 2 * assessment.rough.error > assessment.largest_error;
  if (degree < greatest_degree_ && !is_rough) {
    mesh_.set_degree(degree + 1);
    return std::nullopt;
  }
  constexpr double share = 0.9;
  std::vector<bool> is_chosen =
      total > 0 ? bulk_of(indicators, share) : std::vector<bool>(indicators.size(), true);
  for (const std::size_t cell : assessment.coarse_cells) {
    is_chosen[cell] = true;
  }
  std::vector<Change> changes(is_chosen.size());
  std::transform(is_chosen.begin(), is_chosen.end(), changes.begin(),
                 [](bool chosen) { return chosen ? Change::split : Change::keep; });
  mesh_.refine(changes);
  note_new_mesh();
  return std::nullopt;
}

}  // namespace steklov
