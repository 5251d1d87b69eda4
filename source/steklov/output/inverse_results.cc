#include "steklov/output/inverse_results.h"

#include <boost/format.hpp>
#include <ostream>

#include "steklov/base/text.h"

namespace steklov {

void write_data_csv(std::ostream& out, const ScatteringData& data) {
  out << join(data.header(), ",") << '\n';
  for (const auto& [source, receiver, value] : data.samples) {
    for (const Complex place : {source, receiver}) {
      out << shortest(place.real()) << ',' << (data.is_near_field ? shortest(place.imag()) + "," : "");
    }
    out << shortest(value.real()) << ',' << shortest(value.imag()) << '\n';
  }
}

Json to_json(const Detected& detected, const ScatteringData& data) {
  return {{"samples", data.samples.size()},
          {"noise", detected.noise},
          {"effective_noise", detected.effective_noise},
          {"order", detected.order},
          {"reach", detected.reach}};
}

void print_detection(std::ostream& out, const Detected& detected, const ScatteringData& data) {
  out << boost::format("%d %s-field samples, with %.2g%% of noise") % data.samples.size() %
             (data.is_near_field ? "near" : "far") % (100 * detected.noise);
  if (detected.effective_noise > 1.5 * detected.noise && detected.noise > 1e-13) {
    out << boost::format(". It varies slowly, and so weighs %.2g times as much") %
               (detected.effective_noise / detected.noise);
  }
  out << boost::format(
             ".\nThey show the orders up to %d, of a scatterer that reaches about %.2g from the centre.\n") %
             detected.order % detected.reach;
}

Json to_json(const Recovered& recovered, const RecoveryProblem& problem, double sign) {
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
    row["fitted"] = to_json(sign * recovered.fitted[static_cast<Index>(i)]);
    object["data"].push_back(row);
  }
  object["tolerance"] = recovered.tolerance;
  object["solves"] = recovered.solves;
  return object;
}

void print_recovery(std::ostream& out, const Recovered& recovered, const RecoveryProblem& problem) {
  out << boost::format("%16s%20s%18s\n") % "unknown" % "value" % "standard error";
  for (std::size_t i = 0; i < problem.unknowns.size(); ++i) {
    const std::optional<double>& error = recovered.standard_errors[i];
    out << boost::format("%16s%20.10g%18s\n") % problem.unknowns[i].name %
               recovered.best.values[static_cast<Index>(i)] %
               (error ? (boost::format("%.1e") % *error).str() : "undetermined");
  }
  out << boost::format("\nThe misfit over %d eigenvalues is %.2g%s, after %d solves. %s\n") %
             problem.observed.size() % recovered.best.misfit %
             (problem.observed[0].uncertainty ? " uncertainties" : "") % recovered.solves %
             (recovered.converged ? "The fit has converged." : "THE FIT HAS FAILED: see the warnings.");
}

void write_fit_csv(std::ostream& out, const Recovered& recovered, const RecoveryProblem& problem,
                   double sign) {
  out << "re,im,uncertainty,fitted_re,fitted_im\n";
  for (std::size_t i = 0; i < problem.observed.size(); ++i) {
    const auto& [value, uncertainty] = problem.observed[i];
    const Complex fitted = sign * recovered.fitted[static_cast<Index>(i)];
    out << sign * value.real() << ',' << sign * value.imag() << ','
        << (uncertainty ? shortest(*uncertainty) : "") << ',' << fitted.real() << ',' << fitted.imag()
        << '\n';
  }
}

}  // namespace steklov
