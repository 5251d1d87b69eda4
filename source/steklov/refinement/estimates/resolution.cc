#include "steklov/refinement/estimates/resolution.h"

#include <tbb/parallel_for.h>

#include "steklov/base/dimension.h"
#include "steklov/discretization/integration.h"
#include "steklov/equation/preparation.h"
#include "steklov/equation/sites.h"
#include "steklov/spectrum/weyl.h"

namespace steklov {
namespace {

/// `on_face` has a position and a normal.
Rates rates_at(const Problem& problem, const Point& point, const std::optional<Sample>& on_face,
               unsigned material, unsigned dimension) {
  const Site site = site_at(problem, point, material, dimension);
  const Waves waves = checked_waves(problem, site);
  const double softest = std::min(
      waves.modulus,
      *std::min_element(waves.surface_moduli.begin(), waves.surface_moduli.begin() + site.components));
  const double weight =
      on_face
          ? size_of_mass(boundary_mass_at(problem, on_face->position, on_face->normal, material, dimension))
          : 0;
  return {std::sqrt(std::sqrt(std::norm(waves.inertia)) / waves.modulus), weight / softest, waves.modulus,
          waves.locking, waves.inertia};
}

/// A surface gradient with the wavenumber m has an eigenvalue near k²n / wm. Returns the largest m that may
/// be in the region.
double finest_surface_gradient(const Rates& rates, const rim::Region& region) {
  const Complex product = rates.inertia / (rates.by_decay * rates.modulus);
  constexpr double doubt = 0.25;  // the share of the eigenvalue that the terms in 1/m² may change
  const double finest = (1 + doubt) * std::abs(product) / region.distance(0);
  for (int step = 0; step < 200; ++step) {
    const double m = finest * std::pow(0.9, step);
    if (region.distance(product / m) <= doubt * std::abs(product) / m) {
      return m;
    }
  }
  return 0;
}

/// The m of λ = −√(m² − κ²), from its real part.
double along_skin(const Rates& rates, double decay) {
  const Complex square = rates.inertia / rates.modulus;
  const double real = std::max(decay * rates.by_decay, rates.fading().real());
  return std::sqrt(std::max(0.0, real * real - std::pow(square.imag() / (2 * real), 2) + square.real()));
}

}  // namespace

double Rates::combined(double decay, double depth) const {
  const double inwards = decay * by_decay;
  const double along = std::max(inwards, std::sqrt(inwards / depth));
  // In a medium with k²n < 0 the square of the rate inwards already holds that of the wavenumber.
  return inertia.real() < 0 && inertia.imag() == 0 ? std::max(wavenumber, along)
                                                   : std::hypot(wavenumber, along);
}

Rates rates_in(const CellShape& shape, const Problem& problem) {
  // The point lies off the centre, where a formula such as sin(r)/r may have no value.
  const Point point = shape.map({0.49, 0.48, 0.47});
  std::optional<Sample> on_face;
  if (shape.has_steklov_face()) {
    // Only the size of the boundary form matters here, so the way from the centre will do for the normal.
    on_face = {shape.map(shape.middle_of_steklov_face()), 0, {}};
    Eigen::Vector3d::Map(on_face->normal.data()) =
        (Eigen::Vector3d(on_face->position.data()) - Eigen::Vector3d(point.data())).normalized();
  }
  Rates rates = rates_at(problem, point, on_face, shape.material, shape.map.dimension());
  // A wall with Re h < 0 guides a wave of that wavenumber.
  for (unsigned face = 0; face < shape.faces.size(); ++face) {
    if (shape.faces[face] == FaceKind::robin) {
      const Complex h = checked_robin(problem, shape.robin_parts[face],
                                      shape.map(CellShape::middle_of_face(face)), shape.map.dimension());
      rates.wavenumber = std::max(rates.wavenumber, -h.real() / rates.modulus);
    }
  }
  return rates;
}

double mean_depth(const CellTable& table) {
  return volume_of(table) / measure_of(table, &CellTable::Cell::steklov_faces);
}

unsigned possible_halvings(double diameter, double largest_coordinate) {
  const double smallest = std::max(1e-13 * largest_coordinate, 1e-40);
  return static_cast<unsigned>(std::max(0.0, std::ceil(std::log2(diameter / smallest))));
}

std::vector<std::size_t> find_coarse_cells(const Space& space, const Problem& problem,
                                           const rim::Region& region, std::optional<double> skin_decay) {
  const CellTable& table = space.table();
  const double decay = std::max(0.0, -region.re_min);
  // Even the smoothest eigenfunctions bend over the domain's width, so a near constraint locks them in any
  // cell.
  const double least_rate = table.components > 1 ? 2 * M_PI / extent_of(table) : 0;
  const bool has_small_family = traits_of(problem, table.dimension).accumulates_at_zero;
  const double depth = mean_depth(table);
  std::vector<char> is_coarse(space.n_cells());
  tbb::parallel_for(std::size_t{0}, space.n_cells(), [&](std::size_t cell) {
    const Element& element = table.element(cell);
    const unsigned material = space.material(cell);
    const Point point = with_dimension(table.dimension, [&](auto dim) {
      return map_point<dim>(table.nodes(cell).data(), element.geometry, element.geometry.values.rows() / 2)
          .position;
    });
    std::optional<Sample> on_face;
    for (unsigned face = 0; face < element.faces.size() && !on_face; ++face) {
      if ((table.cells[cell].steklov_faces >> face) % 2 == 1) {
        on_face = face_samples(table, cell, element.faces[face]).front();
      }
    }
    const Rates rates = rates_at(problem, point, on_face, material, table.dimension);
    // The energy of a wave's error is locking · (rate · h)^(2p).
    const double gain = std::pow(rates.locking, 0.5 / space.degree(cell));
    const double near_zero = has_small_family && on_face ? finest_surface_gradient(rates, region) : 0;
    const double rate =
        std::max({gain * (skin_decay && fades_quickly(rates.fading()) ? along_skin(rates, *skin_decay)
                                                                      : rates.combined(decay, depth)),
                  (gain - 1) * least_rate, near_zero});
    // At this limit a degree of 1 is off by a tenth, and higher degrees by less.
    is_coarse[cell] = static_cast<char>(space.diameter(cell) * rate > 2.0 * space.degree(cell) - 0.5);
  });
  std::vector<std::size_t> cells;
  for (std::size_t cell = 0; cell < is_coarse.size(); ++cell) {
    if (is_coarse[cell] != 0) {
      cells.push_back(cell);
    }
  }
  return cells;
}

}  // namespace steklov
