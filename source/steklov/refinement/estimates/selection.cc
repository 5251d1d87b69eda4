#include "steklov/refinement/estimates/selection.h"

#include "steklov/refinement/estimates/wanted.h"

namespace steklov {
namespace {

double error_of(const Assessment& assessment, std::size_t entry) {
  return assessment.errors.empty() ? assessment.solution.spectrum.eigenvalues[entry].error_bound
                                   : assessment.errors[entry];
}

void select_in_ranges(const rim::Settings& settings, Assessment& assessment) {
  std::vector<rim::Eigenvalue>& eigenvalues = assessment.solution.spectrum.eigenvalues;
  for (std::size_t i = 0; i < eigenvalues.size(); ++i) {
    const Complex value = eigenvalues[i].value;
    const double doubt = std::max(error_of(assessment, i), settings.resolution(value));
    if (assessment.region.distance(value) <= doubt) {
      assessment.reported.push_back(i);
      const rim::Region edges = settings.region_within(assessment.region.grown(2 * doubt));
      eigenvalues[i].on_edge = rim::is_on_edge(edges, value, doubt, value.imag() == 0);
    }
  }
}

void select_by_count(const rim::Settings& settings, const Accuracy& accuracy, Assessment& assessment) {
  const std::vector<rim::Eigenvalue>& eigenvalues = assessment.solution.spectrum.eigenvalues;
  std::size_t end = 0;
  for (unsigned seen = 0; end < eigenvalues.size() && seen < settings.count; ++end) {
    seen += eigenvalues[end].multiplicity * eigenvalues[end].repeats;
  }
  // A mesh parts a multiple eigenvalue, by no more than the errors of the parts. Errors that the tolerance
  // does not allow are no evidence of a tie, and an experiment has only the ties of its discrete problem.
  for (std::size_t last = end - 1, next = end; next < eigenvalues.size(); ++next) {
    const rim::Eigenvalue& counted = eigenvalues[last];
    const double allowed = std::max(accuracy.allowance(counted, error_of(assessment, last)),
                                    accuracy.acceptable * std::abs(counted.value));
    const double width = std::min(error_of(assessment, last) + error_of(assessment, next), 2 * allowed);
    if (counted.value.real() - eigenvalues[next].value.real() >
        std::max(width, settings.resolution(counted.value))) {
      break;
    }
    end = next + 1;
  }
  for (std::size_t i = 0; i < end; ++i) {
    assessment.reported.push_back(i);
    assessment.region.re_min = std::min(assessment.region.re_min, eigenvalues[i].value.real());
  }
}

}  // namespace

void select_reported(const rim::Settings& settings, const Accuracy& accuracy, Assessment& assessment) {
  if (settings.count > 0) {
    select_by_count(settings, accuracy, assessment);
  } else {
    select_in_ranges(settings, assessment);
  }
  const std::vector<rim::Eigenvalue>& eigenvalues = assessment.solution.spectrum.eigenvalues;
  const std::vector<std::size_t>& reported = assessment.reported;
  for (std::size_t i = 0; i < eigenvalues.size(); ++i) {
    const double error = error_of(assessment, i);
    // If a spare value truly lies so far within the list, then the last listed one is off by that much.
    const bool counts_whole = std::binary_search(reported.begin(), reported.end(), i) ||
                              is_watched(assessment, eigenvalues[i].value);
    const double share = counts_whole ? error : error - assessment.region.distance(eigenvalues[i].value);
    if (share > 0) {
      assessment.largest_error =
          std::max(assessment.largest_error, accuracy.weight(assessment, eigenvalues[i], error) * share);
    }
  }
}

}  // namespace steklov
