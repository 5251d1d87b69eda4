#include "steklov/spectrum/weyl.h"

#include "steklov/discretization/integration.h"
#include "steklov/equation/preparation.h"
#include "steklov/equation/sites.h"

namespace steklov {

namespace {

bool is_solid(const Space& space) {
  return space.table().symmetry->dimension(space.dimension()) == 3;
}

/// The boundary with its lengths stretched by w/a, which leaves λ = −√(m² − κ²). It counts once for each
/// family of surface waves, whose modulus is a.
struct Stretched {
  double measure;
  /// The mean of κ² = k²n a/w².
  Complex waves;
  /// Where the field fades most slowly into the medium: √(−κ²).
  Complex slowest;
};

Stretched stretched_boundary(const Space& space, const Problem& problem) {
  const CellTable& table = space.table();
  const double power = is_solid(space) ? 2 : 1;
  const unsigned families = traits_of(problem, table.dimension).surface_waves;

  double measure = 0;
  Complex waves = 0;
  constexpr double infinity = std::numeric_limits<double>::infinity();
  Complex slowest = infinity;
  for_each_steklov_face(table, [&](std::size_t cell, const Element::Face& face) {
    const unsigned material = space.material(cell);
    for (const Sample& sample : face_samples(table, cell, face)) {
      const double w =
          size_of_mass(boundary_mass_at(problem, sample.position, sample.normal, material, table.dimension));
      const Waves local =
          checked_waves(problem, site_at(problem, sample.position, material, table.dimension));
      for (unsigned family = 0; family < families && w > 0; ++family) {
        const double a = local.surface_moduli[family];
        const double stretched =
            sample.weight * table.symmetry->weight(sample.position) * std::pow(w / a, power);
        measure += stretched;
        waves += stretched * a / (w * w) * local.inertia;
        const Complex own = std::sqrt(-a / (w * w) * local.inertia);
        if (own.real() < slowest.real()) {
          slowest = own;
        }
      }
    }
  });
  measure = table.communicator.sum(measure);
  waves = Complex(table.communicator.sum(waves.real()), table.communicator.sum(waves.imag())) / measure;
  const double least = -table.communicator.max(-slowest.real());
  return {
      measure, waves, {least, table.communicator.max(slowest.real() == least ? slowest.imag() : -infinity)}};
}

}  // namespace

double weyl_count(const Space& space, const Problem& problem, const rim::Region& region) {
  const double measure = stretched_boundary(space, problem).measure;
  const auto count_up_to = [&](double end) {
    const double m = std::max(0.0, -end);
    return !is_solid(space) ? measure * m / M_PI : measure * m * m / (4 * M_PI);
  };
  return count_up_to(region.re_min) - count_up_to(region.re_max);
}

double weyl_left_end(const Space& space, const Problem& problem, unsigned count) {
  const auto [measure, waves, slowest] = stretched_boundary(space, problem);
  double m = !is_solid(space) ? M_PI * (count + 1) / measure : std::sqrt(4 * M_PI * count / measure);
  double thinness = 1;
  if (!is_solid(space) && !space.table().has_far_faces() && space.n_components() == 1 &&
      !problem.boundary.weight && !moduli_may_vary(problem)) {
    // In a strip of width 2d that is thin for the wave, only the even one of two is left, with λ = −m tanh
    // md.
    double area = 0;
    for (std::size_t cell = 0; cell < space.n_cells(); ++cell) {
      area += space.diameter(cell) * space.diameter(cell) / 2;
    }
    const double depth = space.table().communicator.sum(area) / measure;
    m *= 2 / (1 + std::pow(std::tanh(2 * std::max(m, slowest.real()) * depth), 2));
    thinness = std::tanh(std::max(m, slowest.real()) * depth);
  }
  if (space.dimension() == 3 && space.n_components() == 1 && problem.wavenumber == 0 &&
      !problem.boundary.weight && !moduli_may_vary(problem)) {
    // Waves along a rod or a plate have λ = −m² V/|Γ|, and are the first if that is the smaller.
    const double along_rod = M_PI * count / extent_of(space.table());
    const double square = std::min(along_rod * along_rod, 8 * M_PI * count / measure);
    thinness = std::min(1.0, square * volume_of(space.table()) / measure / m);
  }
  const double evanescent = std::sqrt(m * m - waves).real();
  // Waves that cross the domain and come back have eigenvalues on both sides of 0, spread over about ±k√n.
  const double wavenumber = std::sqrt(std::abs(waves));
  const double travelling = 0.7 * (2 * std::min(m, wavenumber) - wavenumber);
  return -thinness * (evanescent < 0.05 * wavenumber ? travelling : std::max(evanescent, travelling));
}

double likely_left_end(const Mesh& mesh, const Problem& problem, const rim::Settings& search) {
  return search.count > 0 ? weyl_left_end(space_for(mesh, problem), problem, search.count)
                          : search.region.re_min;
}

Complex weyl_origin(const Space& space, const Problem& problem, double unit) {
  const Complex slowest = stretched_boundary(space, problem).slowest;
  constexpr double far = 5;  // nearer to 0 the first eigenvalues do not cluster
  return fades_quickly(slowest) && slowest.real() > far * unit ? -slowest : 0;
}

bool is_below_resonance(const Space& space, const Problem& problem, double slope) {
  constexpr double margin = 0.9;  // the wedge's tip runs off to infinity at the resonance
  const CellTable& table = space.table();
  double inertia = 0;
  double modulus = std::numeric_limits<double>::infinity();
  std::set<unsigned> known;
  for (std::size_t cell = 0; cell < space.n_cells(); ++cell) {
    const unsigned material = space.material(cell);
    if (known.count(material) > 0) {
      continue;
    }
    for (const Sample& sample : cell_samples(table, cell)) {
      const Waves waves =
          checked_waves(problem, site_at(problem, sample.position, material, table.dimension));
      inertia = std::max(inertia, waves.inertia.real() + std::abs(waves.inertia.imag()) / slope);
      modulus = std::min(modulus, waves.modulus);
    }
    if (is_constant_in(problem, material)) {
      known.insert(material);
    }
  }
  // A wall with Re h < 0 guides waves, which resonate as in a medium with k²n = h²/a.
  for (const auto& [cell, robin] : table.robin_faces) {
    const Sample sample = face_samples(table, cell, table.element(cell).faces[robin.face]).front();
    const Complex h = checked_robin(problem, robin.part, sample.position, table.dimension);
    inertia = std::max(inertia, std::pow(std::min(h.real(), 0.0), 2) / modulus);
  }
  const double volume = volume_of(table);
  constexpr double first_bessel_zero = 2.404825557695773;
  const double of_ball = table.dimension == 2 ? first_bessel_zero / std::sqrt(volume / M_PI)
                                              : M_PI / std::cbrt(volume * 3 / (4 * M_PI));
  const double clamped = measure_of(table, &CellTable::Cell::steklov_faces) +
                         measure_of(table, &CellTable::Cell::dirichlet_faces);
  const double of_slab = M_PI * clamped / (2 * volume * std::sqrt(table.dimension));
  const double resonance = std::max(table.communicator.any(table.has_free_faces) ? 0 : of_ball, of_slab);
  return table.communicator.max(inertia) <=
         margin * resonance * resonance * -table.communicator.max(-modulus);
}

}  // namespace steklov
