#include "steklov/output/sweep_results.h"

#include <ostream>

#include "steklov/output/reporting.h"
#include "steklov/study/branches.h"

namespace steklov {
namespace {

Json collect_branches(const Json& points) {
  std::map<unsigned, std::vector<std::optional<Complex>>> values;
  for (std::size_t step = 0; step < points.size(); ++step) {
    for (const Json& eigenvalue : points[step].at("eigenvalues")) {
      for (const unsigned label : eigenvalue.at("branches")) {
        values[label].resize(points.size());
        values[label][step] = Complex(eigenvalue.at("re"), eigenvalue.at("im"));
      }
    }
  }
  Json branches = Json::array();
  for (const auto& [label, list] : values) {
    Json branch{{"label", label}, {"values", Json::array()}, {"poles_after", find_poles(list)}};
    for (const std::optional<Complex>& value : list) {
      branch["values"].push_back(value ? Json{{"re", value->real()}, {"im", value->imag()}} : Json());
    }
    branches.push_back(branch);
  }
  return branches;
}

}  // namespace

Json sweep_results(const std::string& parameter, const Json& points) {
  Json results = points.back();
  results.erase("value");
  results["warnings"] = Json::array();
  for (const Json& point : points) {
    for (const char* flag : {"complete", "goal_reached"}) {
      if (!point.value(flag, true)) {
        results[flag] = false;
      }
    }
    results["warnings"].insert(results["warnings"].end(), point.at("warnings").begin(),
                               point.at("warnings").end());
  }
  results["sweep"] = {{"parameter", parameter}, {"points", points}, {"branches", collect_branches(points)}};
  return results;
}

void write_sweep_csv(std::ostream& out, const Json& sweep) {
  out << "branch," << csv_text(sweep.at("parameter")) << ",re,im\n";
  const Json& points = sweep.at("points");
  for (const Json& branch : sweep.at("branches")) {
    const Json& poles = branch.at("poles_after");
    for (std::size_t step = 0; step < points.size(); ++step) {
      const Json& value = branch.at("values")[step];
      const double parameter = points[step].at("value");
      out << branch.at("label") << ',' << parameter << ',';
      out << (value.is_null() ? "," : value.at("re").dump() + "," + value.at("im").dump()) << '\n';
      if (std::find(poles.begin(), poles.end(), step) != poles.end()) {
        out << branch.at("label") << ',' << (parameter + points[step + 1].at("value").get<double>()) / 2
            << ",,\n";
      }
    }
  }
}

}  // namespace steklov
