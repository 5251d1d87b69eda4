#include "steklov/study/scattering/simulation.h"

#include <rim/dense_pencil.h>
#include <steklov/condensation/schur_extractor.h>
#include <steklov/equation/discrete_problem.h>

#include <random>

#include "rim/support/linear_algebra.h"
#include "steklov/base/text.h"
#include "steklov/discretization/harmonics.h"
#include "steklov/discretization/integration.h"
#include "steklov/equation/radiation.h"

namespace steklov {
namespace {

/// Evenly spaced antennas: angles for a radius of 0, and otherwise points.
std::vector<Complex> antennas(unsigned count, double radius) {
  std::vector<Complex> places;
  for (unsigned i = 0; i < count; ++i) {
    const double angle = 2 * M_PI * i / count;
    places.push_back(radius > 0 ? std::polar(radius, angle) : angle);
  }
  return places;
}

std::pair<std::vector<Complex>, std::vector<Complex>> sources_and_receivers(const Scattering& scattering) {
  const auto ring = [&](double own, double other) {
    return antennas(scattering.directions, own > 0 ? own : other);
  };
  return {ring(scattering.source_radius, scattering.receiver_radius),
          ring(scattering.receiver_radius, scattering.source_radius)};
}

/// Beyond kR, an order reaches the circle from the scatterer and returns with the factor (r/R)^(2m), for the
/// scatterer's radius r.
int orders_on_circle(const Surroundings& surroundings) {
  const double waves = surroundings.problem.wavenumber * surroundings.radius;
  const double to_rounding =
      std::log(rim::epsilon) / 2 / std::log(surroundings.body_radius / surroundings.radius);
  return static_cast<int>(std::ceil(waves + to_rounding));
}

/// ∫ φ e^(imθ) ds, with a row for each of the listed unknowns and a column for each order.
Matrix fourier_loads(const CellTable& table, const std::vector<unsigned>& unknowns,
                     const Surroundings& surroundings, int order) {
  std::vector<Index> row_of(table.n_unknowns, -1);
  for (std::size_t row = 0; row < unknowns.size(); ++row) {
    row_of[unknowns[row]] = static_cast<Index>(row);
  }
  Matrix loads = Matrix::Zero(static_cast<Index>(unknowns.size()), 2 * order + 1);
  const Harmonics harmonics{2,
                            {surroundings.center.real(), surroundings.center.imag()},
                            surroundings.radius,
                            static_cast<unsigned>(order)};
  for_each_steklov_face(table, [&](std::size_t cell, const Element::Face& face) {
    const RealMatrix real = std::sqrt(M_PI * surroundings.radius) *
                            harmonics.integrate(table, cell, &face - table.element(cell).faces.data()).loads;
    Matrix local(real.rows(), loads.cols());
    local.col(order) = M_SQRT2 * real.col(0);
    for (Index m = 1; m <= order; ++m) {
      local.col(order + m) = real.col(2 * m - 1) + Complex(0, 1) * real.col(2 * m);
      local.col(order - m) = local.col(order + m).conjugate();
    }
    // In the plane no node on the boundary hangs, and the circle has no Dirichlet part.
    const IndexView dofs = table.dofs(cell);
    for (Index i = 0; i < local.rows(); ++i) {
      const unsigned dof = dofs[face.functions[i]];
      const Index unknown = table.n_unknowns == table.n_dofs
                                ? dof
                                : decltype(table.expansion)::InnerIterator(table.expansion, dof).col();
      loads.row(row_of[unknown]) += local.row(i);
    }
  });
  return loads;
}

/// τ about the surroundings' centre, with the scales 1/|Hₘ(kR)|.
Matrix scaled_t_matrix(const Surroundings& surroundings, const DiscreteProblem& discrete, int order,
                       const Progress& progress) {
  const double k = surroundings.problem.wavenumber;
  const double radius = surroundings.radius;
  const auto j = bessel_j(order, k * radius);
  const auto h = hankel(order, k * radius);
  const SchurExtractor extractor(discrete, make_cell_tree(surroundings.mesh),
                                 SchurExtractor::Factors::discard, progress);
  const Matrix loads = fourier_loads(discrete.space().table(), extractor.unknowns(), surroundings, order);
  // The Fourier coefficients of a trace are loadsᴴ·u / 2πR.
  const double length = 2 * M_PI * radius;
  const Vector symbols = exterior_symbols(false, k * k, radius, order);
  Vector radiation(loads.cols());
  Vector phases(loads.cols());
  for (int m = -order; m <= order; ++m) {
    radiation[m + order] = -symbols[std::abs(m)];
    phases[m + order] = Complex(std::abs(h(m)) / h(m));
  }
  Matrix system = extractor.schur_complement();
  rim::multiply_add(-1 / length, rim::Form::plain, Matrix(loads * radiation.asDiagonal()), rim::Form::adjoint,
                    loads, 1, system);
  const auto factorization = rim::factorize_dense(std::move(system));
  if (!factorization) {
    throw ParameterError("Medium/Wavenumber", "a part that the walls shut off resonates at this wavenumber");
  }
  Matrix traces = loads;
  factorization->solve(traces);
  // By the Wronskian the incident order n leaves the load (∂/∂r − Λₙ) Jₙ = −2i / (πR Hₙ).
  Matrix total = rim::product(loads, traces, rim::Form::adjoint) * phases.asDiagonal() *
                 (Complex(0, -2) / (M_PI * radius * length));
  for (int m = -order; m <= order; ++m) {
    total(m + order, m + order) -= static_cast<double>(j(m) * std::abs(h(m)));
  }
  return phases.asDiagonal() * total;
}

}  // namespace

void Scattering::declare(const Section& section) {
  section.add("Directions", directions,
              "Above 0: simulate the data for this many incident and observed angles, with n = 1 outside the "
              "domain, in "
              "place of the eigenproblem.",
              0, 4096);
  section.add("Noise", noise,
              "The size of complex Gaussian noise, relative to the data's root mean square, and drawn from "
              "Search/Seed.",
              0, 1e3);
  section.add("Source radius", source_radius,
              "Above 0: simulate near fields, of point sources on this circle around the origin.", 0, 1e12);
  section.add(
      "Receiver radius", receiver_radius,
      "The radius of the receivers' circle. If one of the two radii is 0, it takes the other's value.", 0,
      1e12);
  section.add_custom(
      "Wavenumbers", "",
      "Wavenumbers, as in `1, 2, 3`, to simulate at in place of Medium's, and write a column `k`.",
      [this](const std::string& list) {
        wavenumbers = list.empty() ? std::vector<double>() : parse_numbers(list);
        std::sort(wavenumbers.begin(), wavenumbers.end());
        if (!wavenumbers.empty() && !(wavenumbers[0] > 0)) {
          throw InputError("scattering needs wavenumbers above 0");
        }
        if (const auto twice = std::adjacent_find(wavenumbers.begin(), wavenumbers.end());
            twice != wavenumbers.end()) {
          throw InputError(text(*twice, " stands twice"));
        }
      });
}

std::optional<double> Scattering::nearest_antenna() const {
  const auto [nearer, farther] = std::minmax(source_radius, receiver_radius);
  return farther == 0 ? std::nullopt : std::optional(nearer > 0 ? nearer : farther);
}

Simulated simulate(const Surroundings& surroundings, const Scattering& scattering, const Progress& progress) {
  const DiscreteProblem discrete(surroundings.mesh, surroundings.problem);
  const double k = surroundings.problem.wavenumber;
  const int order = orders_on_circle(surroundings);
  const auto h = hankel(order, k * surroundings.radius);
  OrderScales scales;
  for (int m = 0; m <= order; ++m) {
    scales.push_back(1 / std::abs(h(m)));
  }
  if (!(scales.back() > 0)) {
    throw ParameterError("Medium/Wavenumber", "it is too small for a domain of this size");
  }
  const bool is_near_field = scattering.nearest_antenna().has_value();
  const auto [sources, receivers] = sources_and_receivers(scattering);
  Matrix incident = incident_waves(sources, is_near_field, k, scales);
  Matrix outgoing = outgoing_waves(receivers, is_near_field, k, scales);
  for (Index i = 0; i < incident.rows() && !is_near_field; ++i) {  // from the disk's centre to the origin
    const Complex shift =
        std::polar(1.0, k * (surroundings.center * std::polar(1.0, -sources[i].real())).real());
    incident.row(i) *= shift;
    outgoing.row(i) /= shift;
  }
  const Matrix tau = scaled_t_matrix(surroundings, discrete, order, progress);
  return {rim::product(rim::product(outgoing, tau), Matrix(incident.transpose())),
          {tau, scales},
          discrete.space()};
}

ScatteringData as_data(const Matrix& values, const Scattering& scattering, std::uint64_t seed) {
  const auto [sources, receivers] = sources_and_receivers(scattering);
  // The deviation of the real part, and likewise of the imaginary part.
  const double deviation =
      scattering.noise * values.norm() / std::sqrt(2.0 * static_cast<double>(values.size()));
  std::mt19937_64 random(seed);
  std::normal_distribution<double> normal;
  ScatteringData data{scattering.nearest_antenna().has_value(), {}};
  for (Index source = 0; source < values.cols(); ++source) {
    for (Index receiver = 0; receiver < values.rows(); ++receiver) {
      const Complex noise{normal(random), normal(random)};
      data.samples.push_back(
          {sources[source], receivers[receiver], values(receiver, source) + deviation * noise});
    }
  }
  return data;
}

}  // namespace steklov
