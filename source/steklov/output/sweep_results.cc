#include "steklov/output/sweep_results.h"

#include <ostream>

#include "steklov/base/text.h"
#include "steklov/output/reporting.h"
#include "steklov/output/tank_results.h"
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

/// Writes the fields of the eigenvalue that has the branch, each after a comma.
void write_fields(std::ostream& out, const Json& point, const Json& label,
                  const std::vector<std::string>& keys) {
  const Json& rows = point.at("eigenvalues");
  const auto row = std::find_if(rows.begin(), rows.end(), [&](const Json& own) {
    return std::count(own.at("branches").begin(), own.at("branches").end(), label) > 0;
  });
  for (const std::string& key : keys) {
    out << ',' << (row != rows.end() && row->contains(key) ? row->at(key).dump() : "");
  }
}

}  // namespace

Json sweep_results(const std::string& parameter, const Json& points) {
  Json results = points.back();
  results.erase("value");
  results["warnings"] = Json::array();
  for (const Json& point : points) {
    if (const auto digits = point.find("digits_reached"); digits != point.end()) {
      results["digits_reached"] = std::min(*digits, results.value("digits_reached", *digits));
      if (results.value("goal_reached", false)) {
        results.erase("goal_reached");
      }
    }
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
  out << "branch," << csv_text(sweep.at("parameter")) << ",re,im";
  const Json& points = sweep.at("points");
  const std::vector<std::string> further = sloshing_columns(points[0]);
  out << (further.empty() ? "" : ",") << join(further, ",") << '\n';
  for (const Json& branch : sweep.at("branches")) {
    const Json& poles = branch.at("poles_after");
    for (std::size_t step = 0; step < points.size(); ++step) {
      const Json& value = branch.at("values")[step];
      const double parameter = points[step].at("value");
      out << branch.at("label") << ',' << parameter << ',';
      out << (value.is_null() ? "," : value.at("re").dump() + "," + value.at("im").dump());
      write_fields(out, points[step], branch.at("label"), further);
      out << '\n';
      if (std::find(poles.begin(), poles.end(), step) != poles.end()) {
        out << branch.at("label") << ',' << (parameter + points[step + 1].at("value").get<double>()) / 2
            << ",," << std::string(further.size(), ',') << '\n';
      }
    }
  }
}

}  // namespace steklov
