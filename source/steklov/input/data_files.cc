#include "steklov/input/data_files.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "steklov/base/text.h"
#include "steklov/input/table_file.h"

namespace steklov {
namespace {

/// Another column can be passed over, unless it tells rows apart that must not be mixed, or is a slip of the
/// pen for one that counts.
void check_further_column(const TableFile& table, std::size_t column,
                          const std::vector<std::string>& optional) {
  const std::string& name = table.header()[column];
  constexpr std::size_t slip = 2;
  for (const std::string& known : optional) {
    if (name.size() < 2 * known.size() && edit_distance(name, known) <= slip) {
      table.refuse_header("the column " + quote(name) + " is not known; did you mean " + quote(known) + "?");
    }
  }
  const std::string word = name.substr(0, name.find_first_of("_([/"));
  const std::vector<std::string> of_waves{"k", "wavenumber", "wavelength", "f", "freq", "frequency", "omega"};
  for (std::size_t row = 1;
       !table.column("k") && std::count(of_waves.begin(), of_waves.end(), word) > 0 && row < table.n_rows();
       ++row) {
    if (table.field(row, column) != table.field(0, column)) {
      table.refuse_row(
          row, "the column " + quote(name) +
                   " changes here; several wavenumbers need a column 'k', in radians per unit of length");
    }
  }
}

struct Columns {
  /// The places of the needed columns.
  std::vector<std::size_t> needed;
  /// The names of the columns that are neither needed nor expected.
  std::vector<std::string> further;
};

Columns find_columns(const TableFile& table, const std::vector<std::string>& needed,
                     const std::vector<std::string>& optional,
                     const std::function<bool(const std::string&)>& is_expected) {
  Columns columns;
  for (const std::string& name : needed) {
    if (!table.column(name)) {
      table.refuse_header("the column " + quote(name) + " is missing; the header must have " +
                          join(needed, ","));
    }
    columns.needed.push_back(*table.column(name));
    if (table.unit(columns.needed.back()).rfind("db", 0) == 0) {
      table.refuse_units(quote(name) + " is in decibels; give the real and the imaginary part themselves");
    }
  }
  for (std::size_t column = 0; column < table.n_columns(); ++column) {
    const std::string& name = table.header()[column];
    if (std::count(needed.begin(), needed.end(), name) == 0 && name != "k" && !is_expected(name)) {
      check_further_column(table, column, optional);
      columns.further.push_back(quote(name));
    }
  }
  return columns;
}

/// No length is converted, so these must agree.
void require_one_unit(const TableFile& table, const std::vector<std::size_t>& columns) {
  for (const std::size_t column : columns) {
    if (table.unit(column) != table.unit(columns[0])) {
      table.refuse_units(text(quote(table.header()[columns[0]]), " and ", quote(table.header()[column]),
                              " differ in their units; give them in the same"));
    }
  }
}

/// The factor that makes radians of an angle's column.
double to_radians(const TableFile& table, std::size_t column) {
  const std::string unit = table.unit(column);
  if (unit.rfind("deg", 0) == 0 || unit == "°") {
    return M_PI / 180;
  }
  if (unit.rfind("rad", 0) != 0 && !unit.empty() && unit != "-" && unit != "1") {
    table.refuse_units(quote(unit) + " is no unit of an angle that is known; give rad or deg");
  }
  return 1;
}

void report_passed_over(const TableFile& table, const Columns& columns, std::vector<std::string>& warnings) {
  std::vector<std::string> parts = table.passed_over();
  if (!columns.further.empty()) {
    parts.push_back((columns.further.size() > 1 ? "the columns " : "the column ") + join(columns.further));
  }
  if (!parts.empty()) {
    warnings.push_back(table.name() + ": passed over " + join(parts, "; "));
  }
}

/// Each row's wavenumber, or none without a column `k`. Those that differ as rounded numbers do are made one.
std::vector<double> read_wavenumbers(const TableFile& table, bool may_be_zero) {
  const std::optional<std::size_t> column = table.column("k");
  if (!column) {
    return {};
  }
  if (table.unit(*column).find("hz") != std::string::npos) {
    table.refuse_units("'k' is a frequency; give the wavenumber, in radians per unit of length");
  }
  std::vector<double> wavenumbers;
  std::set<double> distinct;
  for (std::size_t row = 0; row < table.n_rows(); ++row) {
    const double k = table.number(row, *column);
    if (k < 0 || (k == 0 && !may_be_zero)) {
      table.refuse_row(row, "the wavenumber 'k' must be positive");
    }
    constexpr double rounding = 1e-6;  // the rounding of a number with seven digits
    const auto known = distinct.lower_bound(k * (1 - rounding));
    wavenumbers.push_back(known != distinct.end() && *known <= k * (1 + rounding) ? *known : k);
    distinct.insert(wavenumbers.back());
  }
  return wavenumbers;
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
  if (is_raw) {
    return {"source_x", "source_y", "receiver_x",  "receiver_y",
            "total_re", "total_im", "incident_re", "incident_im"};
  }
  if (is_near_field) {
    return {"source_x", "source_y", "receiver_x", "receiver_y", "re", "im"};
  }
  return {"incident_angle", "observed_angle", "re", "im"};
}

Vector ScatteringData::values() const {
  return Vector::NullaryExpr(static_cast<Index>(samples.size()), [&](Index i) { return samples[i].value; });
}

void ScatteringData::conjugate() {
  for (Sample& sample : samples) {
    sample.value = std::conj(sample.value);
    sample.incident = std::conj(sample.incident);
  }
}

std::vector<ScatteringData> read_scattering_data(const std::filesystem::path& file, double wavenumber,
                                                 double radius, std::vector<std::string>& warnings) {
  const TableFile table(file, {"re", "total_re"});
  if (table.header().empty()) {
    table.refuse_header("the header is missing: " + join(ScatteringData{false}.header(), ",") +
                        " for a far field, or " + join(ScatteringData{true}.header(), ",") +
                        " for a near field");
  }
  ScatteringData layout;
  layout.is_raw = !table.column("re") && (table.column("total_re") || table.column("incident_re"));
  layout.is_near_field = layout.is_raw || table.column("source_x") || table.column("receiver_x");
  layout.names_wavenumber = table.column("k").has_value();
  const Columns found = find_columns(table, layout.header(), {}, [](const std::string&) { return false; });
  const std::vector<std::size_t>& columns = found.needed;
  report_passed_over(table, found, warnings);
  const auto fields = columns.begin() + (layout.is_near_field ? 4 : 2);
  require_one_unit(table, {fields, columns.end()});
  std::array<double, 2> factors{1, 1};
  if (layout.is_near_field) {
    require_one_unit(table, {columns.begin(), fields});
  } else {
    factors = {to_radians(table, columns[0]), to_radians(table, columns[1])};
  }
  if (factors != std::array<double, 2>{1, 1}) {
    warnings.back() += "; but the angles that are in degrees are converted";
  }
  const std::vector<double> wavenumbers = read_wavenumbers(table, false);
  std::map<double, std::vector<ScatteringData::Sample>> samples;
  for (std::size_t row = 0; row < table.n_rows(); ++row) {
    std::array<double, 8> v{};
    std::transform(columns.begin(), columns.end(), v.begin(),
                   [&](std::size_t c) { return table.number(row, c); });
    const ScatteringData::Sample& sample =
        samples[wavenumbers.empty() ? wavenumber : wavenumbers[row]].emplace_back(
            layout.is_near_field
                ? ScatteringData::Sample{{v[0], v[1]}, {v[2], v[3]}, {v[4] - v[6], v[5] - v[7]}, {v[6], v[7]}}
                : ScatteringData::Sample{factors[0] * v[0], factors[1] * v[1], {v[2], v[3]}});
    // Files round their coordinates, and the antennas may stand on the circle itself.
    constexpr double rounding = 1e-4;
    const double nearer = std::min(std::abs(sample.source), std::abs(sample.receiver));
    if (layout.is_near_field && nearer < (1 - rounding) * radius) {
      table.refuse_row(row, text("the ", nearer == std::abs(sample.source) ? "source" : "receiver", " lies ",
                                 nearer, " from the centre, inside the disk of radius ", radius));
    }
  }
  std::vector<ScatteringData> data;
  for (auto& [k, own] : samples) {
    data.emplace_back(layout).wavenumber = k;
    data.back().samples = std::move(own);
  }
  return data;
}

std::vector<ObservedEigenvalue> read_eigenvalues(const std::filesystem::path& file,
                                                 std::vector<std::string>& warnings) {
  const TableFile table(file, {"re"});
  if (table.header().empty() && table.n_columns() != 2) {
    table.refuse_header("without a header each row must be 're,im'");
  }
  const Columns found =
      table.header().empty()
          ? Columns{{0, 1}, {}}
          : find_columns(table, {"re", "im"}, {"uncertainty", "multiplicity"}, is_column_of_results);
  const std::vector<std::size_t>& parts = found.needed;
  report_passed_over(table, found, warnings);
  require_one_unit(table, parts);
  const std::optional<std::size_t> of_uncertainty = table.column("uncertainty");
  const std::optional<std::size_t> of_multiplicity = table.column("multiplicity");
  if (of_uncertainty) {
    require_one_unit(table, {parts[0], *of_uncertainty});
  }
  const std::vector<double> wavenumbers = read_wavenumbers(table, true);
  std::vector<ObservedEigenvalue> eigenvalues;
  for (std::size_t row = 0; row < table.n_rows(); ++row) {
    ObservedEigenvalue eigenvalue{{table.number(row, parts[0]), table.number(row, parts[1])},
                                  {},
                                  wavenumbers.empty() ? std::nullopt : std::optional(wavenumbers[row])};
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
  std::stable_sort(eigenvalues.begin(), eigenvalues.end(),
                   [](const auto& a, const auto& b) { return a.wavenumber < b.wavenumber; });
  return eigenvalues;
}

}  // namespace steklov
