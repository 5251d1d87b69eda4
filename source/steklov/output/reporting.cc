#include "steklov/output/reporting.h"

#include "steklov/output/json.h"

namespace steklov {

std::optional<Complex> ReportedEigenvalue::wavenumber_derivative() const {
  std::optional<Complex> sum;
  for (const auto& entry : derivatives) {
    sum = sum.value_or(0) + entry.second.by_wavenumber;
  }
  return sum;
}

ReportedEigenvalue report_eigenvalue(const rim::Result& spectrum, std::size_t source) {
  const rim::Eigenvalue& found = spectrum.eigenvalues[source];
  ReportedEigenvalue row;
  row.value = found.value;
  row.multiplicity = found.multiplicity;
  row.residual = found.residual;
  row.condition = found.condition;
  row.error_bound = found.error_bound;
  row.on_edge = found.on_edge;
  row.source = source;
  return row;
}

rim::Result search_summary(const rim::Result& spectrum) {
  rim::Result summary = spectrum;
  summary.eigenvalues.clear();
  return summary;
}

void publish(Folder& folder, const Report& report, const std::string& parameters) {
  publish_json(folder, to_json(report), parameters);
}

}  // namespace steklov
