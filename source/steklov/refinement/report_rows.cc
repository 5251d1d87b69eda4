#include "steklov/refinement/report_rows.h"

#include <numeric>

#include "steklov/base/text.h"

namespace steklov {

std::optional<Complex> ReportedEigenvalue::wavenumber_derivative() const {
  std::optional<Complex> sum;
  for (const auto& entry : derivatives) {
    sum = sum.value_or(0) + entry.second.by_wavenumber;
  }
  return sum;
}

ReportedEigenvalue report_eigenvalue(const rim::Result& spectrum, std::size_t source) {
  const rim::Eigenvalue& found = spectrum.eigenvalues[source];
  ReportedEigenvalue row;
  row.value = found.value;
  row.multiplicity = found.multiplicity * found.repeats;
  row.residual = found.residual;
  row.condition = found.condition;
  row.error_bound = found.error_bound;
  row.on_edge = found.on_edge;
  row.source = source;
  return row;
}

Complex mean_of(const std::vector<Complex>& values) {
  return std::accumulate(values.begin(), values.end(), Complex()) / static_cast<double>(values.size());
}

rim::Result search_summary(const rim::Result& spectrum) {
  rim::Result summary = spectrum;
  summary.eigenvalues.clear();
  return summary;
}

namespace {

constexpr std::string_view at_resonance = "k is at or very near a Dirichlet resonance of the domain";

/// At a resonance the eigensolver has much to say about huge values, and all of it has this one cause.
bool is_at_resonance(const Assessment& assessment) {
  const rim::Result& spectrum = assessment.solution.spectrum;
  const PencilKind pencil_kind = assessment.solution.pencil_kind;
  // A boundary pencil has a singular B only if unknowns of the interior have had to stay in it.
  if (spectrum.search_radius && (pencil_kind == PencilKind::dense || pencil_kind == PencilKind::sparse)) {
    return true;
  }
  double least = std::numeric_limits<double>::infinity();
  double largest = 0;
  for (const rim::Eigenvalue& found : spectrum.eigenvalues) {
    least = std::min(least, std::abs(found.value));
    largest = std::max(largest, std::abs(found.value));
  }
  for (const rim::Region& box : spectrum.unresolved) {
    largest = std::max(largest, box.distance(0));
  }
  constexpr double far = 1e6;  // no mesh has waves that are so much shorter than its longest
  return largest > far * std::max(least, assessment.solution.unit);
}

}  // namespace

bool names_resonance(const std::string& warning) {
  return warning.rfind(at_resonance, 0) == 0;
}

rim::Result summarize_search(const Assessment& assessment, double tolerance) {
  const rim::Result& spectrum = assessment.solution.spectrum;
  rim::Result summary = search_summary(spectrum);
  summary.region = assessment.region;
  if (!summary.warnings.empty() && is_at_resonance(assessment)) {
    summary.warnings = {text(
        at_resonance,
        ", where an eigenvalue runs off to infinity: a huge value may be far off, or missing from the list")};
  }
  // What the wider search found outside the region is no part of the answer.
  for (std::size_t i = 0; i < spectrum.eigenvalues.size(); ++i) {
    const rim::Eigenvalue& other = spectrum.eigenvalues[i];
    if (std::binary_search(assessment.reported.begin(), assessment.reported.end(), i)) {
      continue;
    }
    if (summary.determinant_count) {
      *summary.determinant_count -= long{other.multiplicity} * other.repeats;
    }
    if (other.value.real() > summary.region.re_max) {
      summary.seen_to_the_right.insert(summary.seen_to_the_right.begin(), other.value);
    }
    if (assessment.reported.empty() && (!summary.nearest || summary.region.distance(other.value) <
                                                                summary.region.distance(*summary.nearest))) {
      summary.nearest = other.value;
    }
  }
  if (assessment.rough.error > std::max(assessment.largest_error / 4, tolerance)) {
    summary.warnings.push_back(assessment.rough.description);
  }
  if (!assessment.is_resolved) {
    summary.warnings.emplace_back(
        "the mesh is too coarse for this region and wavenumber: eigenvalues of the continuous problem may "
        "be far off or missing; refine it or raise the degree");
  }
  return summary;
}

}  // namespace steklov
