#include "steklov/input/data_files.h"

#include <algorithm>
#include <cmath>

#include "steklov/base/text.h"
#include "steklov/input/table_file.h"

namespace steklov {
namespace {

/// Where the needed columns stand. Any other must be one that `is_allowed`.
std::vector<std::size_t> find_columns(const TableFile& table, const std::vector<std::string>& needed,
                                      const std::function<bool(const std::string&)>& is_allowed) {
  const std::string expected = "; the header must have " + join(needed, ",");
  for (const std::string& name : table.header()) {
    if (std::find(needed.begin(), needed.end(), name) == needed.end() && !is_allowed(name)) {
      table.refuse_header("the column " + quote(name) + " is not known" + expected);
    }
  }
  std::vector<std::size_t> columns;
  for (const std::string& name : needed) {
    if (!table.column(name)) {
      table.refuse_header("the column " + quote(name) + " is missing" + expected);
    }
    columns.push_back(*table.column(name));
  }
  return columns;
}

/// What eigenvalues.csv has beside the values.
bool is_column_of_results(const std::string& name) {
  const std::vector<std::string> names{"multiplicity", "uncertainty",   "residual",
                                       "condition",    "error_bound",   "on_edge",
                                       "empty_disk",   "full_residual", "error_estimate"};
  return name.rfind("d_d", 0) == 0 || std::find(names.begin(), names.end(), name) != names.end();
}

}  // namespace

std::vector<std::string> ScatteringData::header() const {
  if (is_near_field) {
    return {"source_x", "source_y", "receiver_x", "receiver_y", "re", "im"};
  }
  return {"incident_angle", "observed_angle", "re", "im"};
}

ScatteringData read_scattering_data(const std::filesystem::path& file, double radius) {
  const TableFile table(file);
  if (table.header().empty()) {
    table.refuse_header("the header is missing: " + join(ScatteringData{false, {}}.header(), ",") +
                        " for a far field, or " + join(ScatteringData{true, {}}.header(), ",") +
                        " for a near field");
  }
  ScatteringData data{table.column("source_x") || table.column("receiver_x"), {}};
  const std::vector<std::size_t> columns =
      find_columns(table, data.header(), [](const std::string&) { return false; });
  for (std::size_t row = 0; row < table.n_rows(); ++row) {
    std::array<double, 6> v{};
    std::transform(columns.begin(), columns.end(), v.begin(),
                   [&](std::size_t c) { return table.number(row, c); });
    const ScatteringData::Sample& sample = data.samples.emplace_back(
        data.is_near_field ? ScatteringData::Sample{{v[0], v[1]}, {v[2], v[3]}, {v[4], v[5]}}
                           : ScatteringData::Sample{v[0], v[1], {v[2], v[3]}});
    // Files round their coordinates, and the antennas may stand on the circle itself.
    constexpr double rounding = 1e-4;
    const double nearer = std::min(std::abs(sample.source), std::abs(sample.receiver));
    if (data.is_near_field && nearer < (1 - rounding) * radius) {
      table.refuse_row(row, text("the ", nearer == std::abs(sample.source) ? "source" : "receiver", " lies ",
                                 nearer, " from the centre, inside the disk of radius ", radius));
    }
  }
  return data;
}

std::vector<ObservedEigenvalue> read_eigenvalues(const std::filesystem::path& file) {
  const TableFile table(file);
  if (table.header().empty() && table.n_columns() != 2) {
    table.refuse_header("without a header each row must be 're,im'");
  }
  const std::vector<std::size_t> parts = table.header().empty()
                                             ? std::vector<std::size_t>{0, 1}
                                             : find_columns(table, {"re", "im"}, is_column_of_results);
  const std::optional<std::size_t> of_uncertainty = table.column("uncertainty");
  const std::optional<std::size_t> of_multiplicity = table.column("multiplicity");
  std::vector<ObservedEigenvalue> eigenvalues;
  for (std::size_t row = 0; row < table.n_rows(); ++row) {
    ObservedEigenvalue eigenvalue{{table.number(row, parts[0]), table.number(row, parts[1])}, {}};
    if (of_uncertainty && (eigenvalue.uncertainty = table.number(row, *of_uncertainty)) <= 0) {
      table.refuse_row(row, "the uncertainty must be positive");
    }
    const double copies = of_multiplicity ? table.number(row, *of_multiplicity) : 1;
    constexpr double most = 2000;  // each trial of a fit has to find as many
    if (copies < 1 || copies != std::floor(copies)) {
      table.refuse_row(row, "the multiplicity must be a whole number of 1 or more");
    }
    if (copies + static_cast<double>(eigenvalues.size()) > most) {
      table.refuse_row(row, text("a fit takes ", most, " eigenvalues at most"));
    }
    eigenvalues.insert(eigenvalues.end(), static_cast<std::size_t>(copies), eigenvalue);
  }
  return eigenvalues;
}

}  // namespace steklov
