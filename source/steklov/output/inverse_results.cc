#include "steklov/output/inverse_results.h"

#include <boost/format.hpp>
#include <ostream>

#include "steklov/base/text.h"
#include "steklov/output/reporting.h"

namespace steklov {
namespace {

using boost::format;

Json to_json(const Detected& detected, double sign) {
  Json object{{"samples", detected.data.samples.size()},
              {"noise", detected.noise},
              {"effective_noise", detected.effective_noise},
              {"systematic_error", detected.systematic_error},
              {"calibration_error", detected.calibration_error},
              {"order", detected.order},
              {"reach", detected.reach}};
  if (detected.horizon) {
    object["horizon"] = sign * *detected.horizon;
  }
  if (detected.calibration) {
    object["line_source_misfit"] = detected.calibration->misfit;
    object["line_source_misfit_of_all"] = detected.calibration->misfit_of_all;
  }
  return object;
}

/// A percentage, with two digits of what it lacks to 100%.
std::string explained_share(double share) {
  const int decimals = static_cast<int>(std::clamp(-std::floor(std::log10(1 - share)) - 1, 0.0, 6.0));
  return (format(text("%.", decimals, "f%%")) % (100 * share)).str();
}

void print_comparison(std::ostream& out, const Recovered& recovered, const RecoveryProblem& problem,
                      const Alignment& alignment) {
  out << "Its simulation explains " << explained_share(1 - alignment.residual.squaredNorm())
      << " of the data";
  if (alignment.turn) {
    out << ", with the model " << (alignment.is_mirrored ? "mirrored in the x axis and then " : "")
        << format("turned by %.1f degrees") % (*alignment.turn * 180 / M_PI);
  }
  out << ".\n";
  for (const Recovered::Answer& other : recovered.alternatives) {
    if (other.explained) {
      out << "The eigenvalues also allow " << describe(problem.unknowns, other.values) << ", which explains "
          << explained_share(*other.explained) << ".\n";
    }
  }
}

}  // namespace

std::optional<double> named_wavenumber(const ScatteringData& data) {
  return data.names_wavenumber ? std::optional(data.wavenumber) : std::nullopt;
}

std::string at_wavenumber(std::optional<double> wavenumber) {
  return wavenumber ? text("k = ", *wavenumber, ": ") : "";
}

void write_data_csv(std::ostream& out, const std::vector<ScatteringData>& data) {
  out << (data[0].names_wavenumber ? "k," : "") << join(data[0].header(), ",") << '\n';
  for (const ScatteringData& own : data) {
    const std::string wavenumber = own.names_wavenumber ? shortest(own.wavenumber) + "," : "";
    for (const ScatteringData::Sample& sample : own.samples) {
      out << wavenumber;
      for (const Complex place : {sample.source, sample.receiver}) {
        out << shortest(place.real()) << ',' << (own.is_near_field ? shortest(place.imag()) + "," : "");
      }
      out << shortest(sample.value.real()) << ',' << shortest(sample.value.imag()) << '\n';
    }
  }
}

Json to_json(const std::vector<Detected>& detected, double sign) {
  Json object = to_json(detected.back(), sign);
  for (const Detected& own : detected) {
    if (own.data.names_wavenumber) {
      object["wavenumbers"].push_back(to_json(own, sign));
      object["wavenumbers"].back()["k"] = own.data.wavenumber;
    }
  }
  return object;
}

void print_detection(std::ostream& out, const Detected& detected, const Report& report) {
  const ScatteringData& data = detected.data;
  out << at_wavenumber(named_wavenumber(data))
      << format("%d %s-field samples, with %.2g%% of noise") % data.samples.size() %
             (data.is_near_field ? "near" : "far") % (100 * detected.noise);
  if (detected.effective_noise > 1.5 * detected.noise && detected.noise > 1e-13) {
    out << format(". It varies slowly, and so weighs %.2g times as much") %
               (detected.effective_noise / detected.noise);
  }
  out << ".\n";
  if (detected.calibration) {
    out << format(
               "The incident fields differ from line sources' by %.2g%% where they calibrate, and by %.3g%% "
               "at all receivers.\n") %
               (100 * detected.calibration->misfit) % (100 * detected.calibration->misfit_of_all);
  }
  if (detected.calibration_error > detected.systematic_error) {
    out << format(
               "The uncertainties allow for a calibration that is off by %.2g%%: see Detection/Gain error "
               "and "
               "Position error.\n") %
               std::min(99.0, 100 * detected.calibration_error);
  }
  out << format(
             "The data show the orders up to %d, of a scatterer that reaches about %.2g from the centre.\n") %
             detected.order % detected.reach;
  print_cycle(out, report, false);
  if (!report.search.complete) {
    out << "THE LIST IS IN DOUBT: see the warnings.\n";
  } else if (detected.horizon) {
    out << format(
               "The data reach to %s = %.4g. They do not tell the eigenvalues beyond it from the empty "
               "disk's.\n") %
               (report.classical_sign ? "Re sigma" : "Re lambda") %
               (report.classical_sign ? -*detected.horizon : *detected.horizon);
  }
}

Json to_json(const Recovered& recovered, const RecoveryProblem& problem,
             const std::optional<DataVerdict>& verdict, double sign) {
  Json object{{"converged", recovered.converged}, {"misfit", recovered.best.misfit}};
  for (std::size_t i = 0; i < problem.unknowns.size(); ++i) {
    const std::optional<double>& error = recovered.standard_errors[i];
    object["unknowns"][problem.unknowns[i].name] = {{"value", recovered.best.values[static_cast<Index>(i)]},
                                                    {"standard_error", error ? Json(*error) : Json()},
                                                    {"determined", error.has_value()}};
  }
  object["alternatives"] = Json::array();
  for (const Recovered::Answer& answer : recovered.alternatives) {
    Json other{{"misfit", answer.misfit}};
    if (answer.explained) {
      other["explained"] = *answer.explained;
    }
    for (std::size_t i = 0; i < problem.unknowns.size(); ++i) {
      other["unknowns"][problem.unknowns[i].name] = {{"value", answer.values[static_cast<Index>(i)]}};
    }
    object["alternatives"].push_back(other);
  }
  for (std::size_t i = 0; i < problem.observed.size(); ++i) {
    Json row = to_json(sign * problem.observed[i].value);
    if (problem.observed[i].uncertainty) {
      row["uncertainty"] = *problem.observed[i].uncertainty;
    }
    if (problem.observed[i].wavenumber) {
      row["k"] = *problem.observed[i].wavenumber;
    }
    row["fitted"] = to_json(sign * recovered.fitted[static_cast<Index>(i)]);
    object["data"].push_back(row);
  }
  if (verdict) {
    const Alignment& alignment = verdict->alignment;
    object["explained"] = 1 - alignment.residual.squaredNorm();
    object["turn"] = alignment.turn ? Json(*alignment.turn) : Json();
    object["mirrored"] = alignment.is_mirrored;
    object["wrong_model"] = verdict->is_wrong_model;
  }
  object["tolerance"] = recovered.tolerance;
  object["solves"] = recovered.solves;
  return object;
}

void print_recovery(std::ostream& out, const Recovered& recovered, const RecoveryProblem& problem,
                    const std::optional<DataVerdict>& verdict) {
  out << format("%16s%20s%18s\n") % "unknown" % "value" % "standard error";
  for (std::size_t i = 0; i < problem.unknowns.size(); ++i) {
    const std::optional<double>& error = recovered.standard_errors[i];
    out << format("%16s%20.10g%18s\n") % problem.unknowns[i].name %
               recovered.best.values[static_cast<Index>(i)] %
               (error ? (format("%.1e") % *error).str() : "undetermined");
  }
  out << format("\nThe misfit over %d eigenvalues is %.2g%s, after %d solves. %s\n") %
             problem.observed.size() % recovered.best.misfit %
             (problem.observed[0].uncertainty ? " uncertainties" : "") % recovered.solves %
             (recovered.converged ? "The fit has converged." : "THE FIT HAS FAILED: see the warnings.");
  if (verdict) {
    print_comparison(out, recovered, problem, verdict->alignment);
  }
}

void write_fit_csv(std::ostream& out, const Recovered& recovered, const RecoveryProblem& problem,
                   double sign) {
  out << "re,im,uncertainty,fitted_re,fitted_im" << (problem.observed[0].wavenumber ? ",k\n" : "\n");
  for (std::size_t i = 0; i < problem.observed.size(); ++i) {
    const auto& [value, uncertainty, wavenumber] = problem.observed[i];
    const Complex fitted = sign * recovered.fitted[static_cast<Index>(i)];
    out << sign * value.real() << ',' << sign * value.imag() << ','
        << (uncertainty ? shortest(*uncertainty) : "") << ',' << fitted.real() << ',' << fitted.imag()
        << (wavenumber ? "," + shortest(*wavenumber) : "") << '\n';
  }
}

}  // namespace steklov
