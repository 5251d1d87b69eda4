#include "steklov/refinement/estimates/wanted.h"

#include "steklov/discretization/integration.h"
#include "steklov/equation/preparation.h"
#include "steklov/mesh/team.h"
#include "steklov/refinement/estimates/matching.h"
#include "steklov/refinement/estimates/resolution.h"
#include "steklov/spectrum/weyl.h"

namespace steklov {

/// A mesh with no coarse cells has eigenvalues that are off by a tenth at most, so the rim is wider than
/// that.
SolveOptions widened(SolveOptions options, const Problem& problem, unsigned dimension) {
  rim::Region& region = options.search.region;
  const rim::Region wanted = region;
  const double height = std::max(std::abs(region.im_min), std::abs(region.im_max));
  const auto rim_at = [&](double end) {
    // Where eigenvalues crowd at an origin, the mesh has a skin, and places them far better.
    const Complex origin = options.search.origin;
    const double from_origin = std::max(std::abs(end - origin.real()), 0.004 * std::abs(origin));
    return 0.25 *
           std::max(origin == 0.0 ? std::max(std::abs(end), height) : std::min(from_origin, std::abs(origin)),
                    options.search.unit);
  };
  // A search that goes on to the neighbours needs no rim that is much wider than the range. Far down the
  // spectrum it would hold hundreds of values.
  const auto rim_beside = [&](double end) {
    constexpr double least_share = 0.02;
    return options.search.neighbours_of ? std::clamp(wanted.width(), least_share * rim_at(end), rim_at(end))
                                        : rim_at(end);
  };
  const double left = rim_beside(region.re_min);
  const double right = rim_beside(region.re_max);
  const double across = rim_at(options.search.origin.real());
  region = {region.re_min - left, region.re_max + right, region.im_min - across, region.im_max + across};
  if (options.search.neighbours_of) {  // most eigenvalues lie near the real axis, or near the origin's height
    region.im_min = std::min({region.im_min, -across, options.search.origin.imag() - across});
    region.im_max = std::max({region.im_max, across, options.search.origin.imag() + across});
  }
  // Eigenvalues accumulate at 0 in some problems, and along the real axis in all.
  const bool has_small_family = traits_of(problem, dimension).accumulates_at_zero;
  if (has_small_family || options.search.any_real_part) {
    const double margin = wanted.distance(0) / 4;
    const auto keep_off_zero = [&](double wanted_low, double wanted_high, double& low, double& high) {
      if (wanted_low >= margin) {
        low = std::max(low, wanted_low - margin);
      } else if (wanted_high <= -margin) {
        high = std::min(high, wanted_high + margin);
      }
    };
    keep_off_zero(wanted.re_min, wanted.re_max, region.re_min, region.re_max);
    keep_off_zero(wanted.im_min, wanted.im_max, region.im_min, region.im_max);
  }
  if (options.search.count > 0) {
    options.search.spare = 4;  // two pairs
    options.search.count += options.search.spare;
  }
  return options;
}

void ask_for_neighbours(const Problem& problem, unsigned dimension, rim::Settings& search) {
  if (search.count == 0 && !search.any_real_part && !traits_of(problem, dimension).accumulates_at_zero) {
    search.neighbours_of = search.region;
  }
}

void find_neighbours(const rim::Settings& settings, Assessment& assessment) {
  if (!settings.neighbours_of) {
    return;
  }
  const rim::Region& region = assessment.region;
  const rim::Result& spectrum = assessment.solution.spectrum;
  std::optional<double> left;
  std::optional<double> right;
  assessment.is_empty = true;
  for (const rim::Eigenvalue& found : spectrum.eigenvalues) {  // by falling real part
    const double slack = 2 * std::max(found.error_bound, settings.resolution(found.value));
    if (found.value.real() > region.re_max + slack) {
      right = found.value.real() + slack;
    } else if (found.value.real() < region.re_min - slack && !left) {
      left = found.value.real() - slack;
    }
    assessment.is_empty = assessment.is_empty && region.distance(found.value) > slack;
  }
  assessment.watched = {left.value_or(region.re_min), right.value_or(region.re_max), spectrum.region.im_min,
                        spectrum.region.im_max};
}

rim::Region wanted_region(const rim::Settings& settings, const rim::Result& wider_spectrum) {
  if (settings.count == 0) {
    rim::Region region = settings.region_within(wider_spectrum.region);
    if (settings.any_real_part) {
      region.re_min = std::min(0.0, region.re_max);
      for (const rim::Eigenvalue& found : wider_spectrum.eigenvalues) {
        region.re_min = std::min(region.re_min, found.value.real() - settings.unit);
      }
    }
    return region;
  }
  rim::Region region = wider_spectrum.region;
  const Copies copies(wider_spectrum, settings.unit);
  if (settings.count <= copies.values.size()) {
    region.re_min = copies.values[settings.count - 1].real();
  }
  return region;
}

Eigen::VectorXd shape_errors(const Mesh& mesh, const Problem& problem, const Solution& solution) {
  const double distance = mesh.notes().distance_from_model;
  Eigen::VectorXd errors = Eigen::VectorXd::Zero(static_cast<Index>(solution.spectrum.eigenvalues.size()));
  if (distance == 0) {
    return errors;
  }
  double inertia = 0;
  double modulus = std::numeric_limits<double>::infinity();
  const std::vector<CellShape> shapes = cell_shapes(mesh, problem.boundary, 1);
  const Rates first = shapes.empty() ? Rates() : rates_in(shapes[0], problem);
  bool is_one_skin = fades_quickly(first.fading());
  for (const CellShape& shape : shapes) {
    const Rates rates = rates_in(shape, problem);
    is_one_skin = is_one_skin && rates.fading() == first.fading();
    // Only the boundary and the interfaces move, so a peak of n inside the medium does not count.
    const bool is_at_interface = std::any_of(
        shape.neighbours.begin(), shape.neighbours.end(),
        [&](int other) { return other != CellShape::none && shapes[other].material != shape.material; });
    if (is_at_interface || !shape.boundary_vertices().empty()) {
      inertia = std::max(inertia, rates.wavenumber * rates.wavenumber * rates.modulus);
    }
    modulus = std::min(modulus, rates.modulus);
  }
  // The curvature is taken as that of a ball with the same surface.
  // In a thin wall m² is rather λ over the thickness.
  const CellTable& table = solution.space.table();
  const double area = measure_of(table, &CellTable::Cell::steklov_faces);
  const double curvature =
      std::max(2 * std::pow(4 * M_PI / area, 1.0 / (mesh.dimension() - 1)), area / volume_of(table));
  for (Index i = 0; i < errors.size(); ++i) {
    const Complex value = solution.spectrum.eigenvalues[i].value;
    // A skin moves with the boundary, and the two terms nearly cancel.
    const double waves = is_one_skin ? std::abs(first.inertia + value * value / modulus)
                                     : inertia + std::norm(value) / modulus;
    errors[i] = distance * (2 * waves + std::abs(value) * curvature);
  }
  return errors;
}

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
