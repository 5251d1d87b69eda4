#include "steklov/study/detection/detection.h"

#include <rim/solve.h>
#include <tbb/parallel_for.h>

#include "steklov/base/text.h"
#include "steklov/refinement/estimates/matching.h"
#include "steklov/refinement/report_rows.h"
#include "steklov/study/detection/assessed_data.h"

#include <iomanip>

#include "rim/support/linear_algebra.h"

namespace steklov {
namespace {

/// Within so many uncertainties a value counts as the empty disk's, or as inside the region.
constexpr double deviations_of_doubt = 3;

/// The pencil (−U′, U) for any τ. Each column is divided by the size of its incident wave on the circle.
class DiskPencil {
 public:
  DiskPencil(const TMatrixFit& fit, int order, double wavenumber, double radius) {
    const auto j = bessel_j(order, wavenumber * radius);
    const auto h = hankel(order, wavenumber * radius);
    const OrderScales scales = fit.scales(order);
    for (Vector* vector : {&incident_, &incident_slope_, &outgoing_, &outgoing_slope_, &columns_}) {
      vector->resize(2 * order + 1);
    }
    for (int m = -order; m <= order; ++m) {
      const long double size =
          std::hypot(j(m), j.slope(m) * wavenumber * radius / (1 + std::abs(m) + wavenumber * radius));
      const long double scale = scales[std::abs(m)];
      incident_[m + order] = static_cast<double>(j(m) / size);
      incident_slope_[m + order] = wavenumber * static_cast<double>(j.slope(m) / size);
      outgoing_[m + order] = Complex(h(m) * scale);
      outgoing_slope_[m + order] = wavenumber * Complex(h.slope(m) * scale);
      columns_[m + order] = static_cast<double>(scale / size);
    }
    if (!outgoing_.allFinite() || !columns_.allFinite()) {
      throw ParameterError("Medium/Wavenumber", "it is too small for so many eigenvalues of this disk");
    }
  }

  Matrix a(const Matrix& tau) const { return -combined(incident_slope_, outgoing_slope_, tau); }
  Matrix b(const Matrix& tau) const { return combined(incident_, outgoing_, tau); }
  Vector all_eigenvalues(const Matrix& tau) const {
    return rim::SchurForm(rim::solve_small(b(tau), a(tau))).triangle.diagonal();
  }
  Vector of_empty_disk() const { return -incident_slope_.cwiseQuotient(incident_); }

 private:
  Matrix combined(const Vector& incident, const Vector& outgoing, const Matrix& tau) const {
    Matrix matrix = outgoing.asDiagonal() * tau * columns_.asDiagonal();
    matrix.diagonal() += incident;
    return matrix;
  }

  Vector incident_;
  Vector incident_slope_;
  Vector outgoing_;
  Vector outgoing_slope_;
  Vector columns_;
};

/// The way from each of these eigenvalues to its partner, with a column for each of the posterior's draws.
Matrix drawn_errors(const Vector& values, const DiskPencil& pencil, const TMatrixFit& fit,
                    std::uint64_t seed) {
  constexpr Index draws = 64;  // they give a deviation to 7%
  const auto order = static_cast<int>(values.size() / 2);
  Matrix errors(values.size(), draws);
  const rim::SerialBlas serial;
  tbb::parallel_for(Index{0}, draws, [&](Index draw) {
    std::seed_seq seeds{seed, seed >> 32U, static_cast<std::uint64_t>(draw)};
    std::mt19937_64 random(seeds);
    const Vector drawn = pencil.all_eigenvalues(fit.draw(order, random));
    // Plain distances leave the others alone if one eigenvalue has passed through a pole.
    const RealMatrix costs =
        (values.replicate(1, drawn.size()).rowwise() - drawn.transpose()).cwiseAbs().cwiseSqrt();
    const Eigen::VectorXd never = Eigen::VectorXd::Constant(values.size(), costs.maxCoeff() + 1);
    const std::vector<int> partners = match(costs, never, never);
    for (Index i = 0; i < values.size(); ++i) {
      errors(i, draw) = drawn[partners[i]] - values[i];
    }
  });
  return errors;
}

/// The correlation of the listed values, among `all` that have these errors.
Matrix correlation_of(const std::vector<ReportedEigenvalue>& rows, Vector all, const Matrix& errors) {
  std::vector<Index> listed;
  for (const ReportedEigenvalue& row : rows) {
    for (unsigned copy = 0; copy < row.multiplicity; ++copy) {
      (all.array() - row.value).abs().minCoeff(&listed.emplace_back());
      all[listed.back()] = std::numeric_limits<double>::infinity();
    }
  }
  Matrix directions(listed.size(), errors.cols());
  for (Index i = 0; i < directions.rows(); ++i) {
    directions.row(i) = errors.row(listed[i]).normalized();
  }
  // Few draws make some combinations of the errors look smaller than they are.
  constexpr double trust = 0.8;
  Matrix correlation = trust * rim::product(directions, Matrix(directions.adjoint()));
  correlation.diagonal().setOnes();
  return correlation;
}

void add_warnings(const std::vector<std::string>& contradictions, Detected& detected) {
  rim::Result& search = detected.report.search;
  const auto contradict = [&](const std::string& warning) {
    search.warnings.push_back(warning);
    search.complete = false;
  };
  std::for_each(contradictions.begin(), contradictions.end(), contradict);
  const Calibration calibration = detected.calibration.value_or(Calibration());
  constexpr double gross_misfit = 0.5;  // real antennas leave a fifth of it
  if (calibration.other_wavenumber) {
    contradict(text("the incident fields have the wavenumber k = ", std::setprecision(3),
                    *calibration.other_wavenumber, ", not ", std::setprecision(6), detected.data.wavenumber,
                    ": k is wrong, or the unit of the antennas' positions is"));
  } else if (calibration.suggests_conjugate) {
    contradict(
        "the incident fields are those of line sources with the other time convention; change "
        "Detection/Conjugate");
  } else if (calibration.misfit > gross_misfit) {
    contradict(
        "the incident fields are not those of line sources: check the wavenumber k, the antennas' positions "
        "and "
        "Detection/Conjugate");
  }
  if (calibration.dark_sources > 0) {
    search.warnings.push_back(
        text("sources without an incident field are left out: ", calibration.dark_sources));
  }
  constexpr double notable = 1e-3;
  if (detected.systematic_error > notable) {
    search.warnings.push_back(
        text("the data break reciprocity or the balance of energy, as echoes and miscalibration do: the "
             "uncertainties allow for systematic errors of ",
             std::setprecision(2), std::min(99.0, 100 * detected.systematic_error), "%"));
  }
  const std::vector<ReportedEigenvalue>& rows = detected.report.cycles.back().eigenvalues;
  if (!detected.horizon &&
      std::all_of(rows.begin(), rows.end(), std::mem_fn(&ReportedEigenvalue::is_empty_disk))) {
    search.warnings.emplace_back(
        "no eigenvalue differs from the empty disk's by more than the data can tell");
  }
}

/// The pencil's order m gives an eigenvalue near −m/R. The entries beyond the fitted ones add to the
/// uncertainty.
int pencil_order(const TMatrixFit& fit, double waves, double radius, const rim::Settings& search,
                 bool is_automatic) {
  constexpr int beyond = 6;
  if (!is_automatic && search.count == 0 && search.any_real_part) {
    throw ParameterError("Search/Imaginary range", "detection needs Search/Real range beside it");
  }
  constexpr double most = 250;  // the draws then take half a minute
  const double wanted = is_automatic       ? 0
                        : search.count > 0 ? search.count / 2.0
                                           : std::hypot(std::max(0.0, -search.region.re_min) * radius, waves);
  if (std::max(wanted, waves) > most) {
    throw ParameterError(waves > most       ? "Geometry/Disk/Radius"
                         : search.count > 0 ? "Search/Count"
                                            : "Search/Real range",
                         text("detection goes up to ", 2 * most,
                              " eigenvalues, or wavelengths around the disk up to half of that"));
  }
  return static_cast<int>(std::max({1.0 * fit.order(), wanted, waves})) + beyond;
}

void list_eigenvalues(const AssessedData& assessed, double radius, rim::Settings search, bool is_automatic,
                      Detected& detected) {
  const double wavenumber = detected.data.wavenumber;
  const TMatrixFit& fit = assessed.fit();
  const int order = pencil_order(fit, wavenumber * radius, radius, search, is_automatic);
  const DiskPencil pencil(fit, order, wavenumber, radius);
  const Matrix tau = fit.mean(order);
  const Vector all = pencil.all_eigenvalues(tau);
  const Matrix errors = drawn_errors(all, pencil, fit, search.seed);
  // The pencil itself is known to some hundred units of rounding.
  const Eigen::VectorXd uncertainties = errors.rowwise().norm() / std::sqrt(errors.cols()) +
                                        1e-13 * (all.cwiseAbs().array() + 1 / radius).matrix();
  const Vector empty = pencil.of_empty_disk();
  const auto is_empty_disk = [&](Complex value, double uncertainty) {
    return (empty.array() - value).abs().minCoeff() < deviations_of_doubt * uncertainty;
  };

  const rim::Region wanted = search.region =
      search.region_within(rim::Region{0, 0, all.imag().minCoeff(), all.imag().maxCoeff()}.grown(1 / radius));
  search.any_real_part = search.any_imaginary_part = false;
  // An eigenvalue that has just passed a pole lies far to the left, behind many that say nothing.
  const double horizon = -(fit.informed_order() + 2) / radius;
  double last_informative = std::numeric_limits<double>::infinity();
  for (Index i = 0; i < all.size(); ++i) {
    if (all[i].real() > horizon && !is_empty_disk(all[i], uncertainties[i])) {
      last_informative = std::min(last_informative, all[i].real());
    }
    // Noise can put an eigenvalue outside the region, as below the real axis.
    const double doubt = deviations_of_doubt * uncertainties[i];
    if (wanted.distance(all[i]) < doubt) {
      search.region = search.region.joined(
          rim::Region{all[i].real(), all[i].real(), all[i].imag(), all[i].imag()}.grown(1e-3 * doubt));
    }
  }
  if (is_automatic) {
    constexpr int fewest = 5;  // the orders up to 2
    search.count = std::max<Index>(std::max(fewest, 2 * fit.informed_order(true) + 1),
                                   (all.real().array() >= last_informative).count());
  }
  search.unit = 1 / radius;
  const rim::Result result = rim::solve(pencil.a(tau), pencil.b(tau), search);

  const double size = root_mean_square(detected.data);
  detected.noise = size > 0 ? fit.white_noise() / size : 0;
  detected.effective_noise = size > 0 ? fit.noise() / size : 0;
  detected.order = fit.informed_order();
  detected.reach = fit.reach();
  detected.shows_something = fit.shows_something() || detected.systematic_error > 0;
  detected.horizon = std::isinf(last_informative) ? std::nullopt : std::optional(last_informative);
  Report& report = detected.report;
  report.search = search_summary(result);
  report.search.region = search.count > 0 ? result.region : wanted;
  if (search.count > 0) {  // the eigensolver's bounds are far wider than the spectrum
    rim::Region& region = report.search.region;
    region.re_max = std::min(region.re_max, all.real().maxCoeff() + search.unit);
    region.im_min = std::max(region.im_min, all.imag().minCoeff() - search.unit);
    region.im_max = std::min(region.im_max, all.imag().maxCoeff() + search.unit);
  }
  Cycle& cycle = report.cycles.emplace_back();
  cycle.dofs = all.size();
  for (std::size_t entry = 0; entry < result.eigenvalues.size(); ++entry) {
    ReportedEigenvalue row = report_eigenvalue(result, entry);
    Index nearest = 0;
    (all.array() - row.value).abs().minCoeff(&nearest);
    // Values that the precision has joined may lie that far apart.
    row.uncertainty = std::max(uncertainties[nearest], std::abs(all[nearest] - row.value));
    row.is_empty_disk = is_empty_disk(row.value, *row.uncertainty);
    row.on_edge = search.count == 0 && !wanted.contains(row.value);
    if (search.count > 0 || wanted.distance(row.value) < deviations_of_doubt * *row.uncertainty) {
      cycle.eigenvalues.push_back(row);
    }
  }
  detected.correlation = correlation_of(cycle.eigenvalues, all, errors);
  std::vector<std::string> contradictions = assessed.contradictions();
  Index lowest = 0;
  if (const double depth = (-all.imag().array() / uncertainties.array()).maxCoeff(&lowest);
      depth > deviations_of_doubt) {
    contradictions.push_back(
        text("the eigenvalue with the real part ", all[lowest].real(), " lies ", std::lround(depth),
             " uncertainties off the real axis, on the side where no passive medium has one: the data hold "
             "errors that the uncertainties do not"));
  }
  add_warnings(contradictions, detected);
}

}  // namespace

void Detection::declare(const Section& section) {
  section.add("Data file", data_file,
              "Far-field or near-field data. They give the eigenvalues of Geometry's disk, which must hold "
              "the scatterer, at Medium's wavenumber. Unless Search has a count or a range, the list goes as "
              "far as the data do. A column `k` stands in place of that wavenumber.");
  section.add("Conjugate", conjugate,
              "The data's time runs as exp(+i omega t), as a network analyser's does.");
  set_up.declare(section);
}

std::vector<Detected> detect(std::vector<ScatteringData> data, const SetUp& set_up, double radius,
                             const rim::Settings& search, bool is_automatic) {
  std::vector<Detected> all(data.size());
  std::vector<std::optional<AssessedData>> assessed(data.size());
  std::vector<double> proven(data.size());
  std::vector<double> of_sound_data;
  for (std::size_t i = 0; i < data.size(); ++i) {
    Detected& own = all[i];
    own.data = std::move(data[i]);
    if (own.data.is_raw) {
      own.calibration = calibrate(own.data, radius);
    }
    if (own.data.samples.size() >= fewest_samples) {
      const Calibration calibration = own.calibration.value_or(Calibration());
      assessed[i].emplace(own.data, radius, calibration.error_of_strengths, search.progress);
      proven[i] = std::max(assessed[i]->proven_error(),
                           calibration.systematic_misfit(assessed[i]->fit().white_noise()));
      if (assessed[i]->fit().shows_something() && assessed[i]->contradictions().empty()) {
        of_sound_data.push_back(proven[i]);
      }
    }
  }
  // An echo changes its phase with the wavenumber, so what hides at one shows at others.
  std::sort(of_sound_data.begin(), of_sound_data.end());
  const double of_laboratory = of_sound_data.empty() ? 0 : of_sound_data[of_sound_data.size() / 2] / 2;
  for (std::size_t i = 0; i < all.size(); ++i) {
    if (assessed[i]) {
      all[i].systematic_error = assessed[i]->allow_for(std::max(proven[i], of_laboratory));
      const UnseenErrors unseen =
          set_up.errors_of(all[i].data, all[i].calibration.has_value(), assessed[i]->greatest_unseen_error());
      assessed[i]->add_unseen_errors(unseen);
      all[i].calibration_error = unseen.calibration;
      list_eigenvalues(*assessed[i], radius, search, is_automatic, all[i]);
    }
  }
  return all;
}

}  // namespace steklov
