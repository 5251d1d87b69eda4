#include <steklov/output/output.h>

#include <ostream>

#include "steklov/base/text.h"
#include "steklov/output/reporting.h"
#include "steklov/output/tank_results.h"
#include "steklov/refinement/report_rows.h"

namespace steklov {
namespace {

class Csv : public Output {
 public:
  void write(const Results& results, Folder& folder) const override {
    folder.write("eigenvalues.csv", [&](std::ostream& out) { write_eigenvalue_csv(out, results.report); });
    if (!results.report.search.boxes.empty()) {
      folder.write("boxes.csv", [&](std::ostream& out) { write_box_csv(out, results.report); });
    }
  }
};

const Registration<Output, Csv> csv_plugin("csv", "eigenvalues.csv and boxes.csv.");

}  // namespace

std::string csv_text(const std::string& content) {
  // A leading apostrophe keeps a spreadsheet from running the field as a formula.
  std::string field = content.find_first_of("=+-@") == 0 ? "\"'" : "\"";
  for (const char c : content) {
    field.append(c == '"' ? 2 : 1, c);
  }
  return field + '"';
}

std::string list_of_orders(const ReportedEigenvalue& row) {
  std::vector<std::string> words;
  for (const unsigned order : row.azimuthal_orders) {
    words.push_back(std::to_string(order));
  }
  return join(words, " ");
}

void write_eigenvalue_csv(std::ostream& out, const Report& report) {
  const std::vector<ReportedEigenvalue>& eigenvalues = report.cycles.back().eigenvalues;
  const ReportedEigenvalue first = eigenvalues.empty() ? ReportedEigenvalue() : eigenvalues.front();
  out << "re,im,multiplicity,residual,condition,error_bound,on_edge"
      << (first.full_residual ? ",full_residual" : "") << (first.error_estimate ? ",error_estimate" : "")
      << (first.wavenumber_derivative() ? ",d_dk_re,d_dk_im" : "");
  for (const auto& entry : first.derivatives) {
    out << ',' << csv_text("d_dn_re " + entry.first) << ',' << csv_text("d_dn_im " + entry.first);
  }
  for (const auto& entry : first.by_constants) {
    out << ",d_dconstant_re " << entry.first << ",d_dconstant_im " << entry.first;
  }
  out << (first.uncertainty ? ",uncertainty,empty_disk" : "") << (first.wavenumber ? ",k" : "")
      << (first.azimuthal_orders.empty() ? "" : ",azimuthal_orders");
  const std::optional<Liquid>& liquid = report.cycles.back().liquid;
  Json of_liquid;
  if (liquid) {
    add_liquid_fields(*liquid, of_liquid);
  }
  const std::vector<std::string> of_tank = sloshing_columns(of_liquid);
  for (const std::string& column : of_tank) {
    out << ',' << column;
  }
  for (const ReportedEigenvalue& row : eigenvalues) {
    out << '\n'
        << row.value.real() << ',' << row.value.imag() << ',' << row.multiplicity << ',' << row.residual
        << ',' << row.condition << ',' << row.error_bound << ',' << row.on_edge;
    for (const std::optional<double>& value : {row.full_residual, row.error_estimate}) {
      if (value) {
        out << ',' << *value;
      }
    }
    if (const auto derivative = row.wavenumber_derivative()) {
      out << ',' << derivative->real() << ',' << derivative->imag();
    }
    for (const auto& entry : row.derivatives) {
      out << ',' << entry.second.by_index.real() << ',' << entry.second.by_index.imag();
    }
    for (const auto& entry : row.by_constants) {
      out << ',' << mean_of(entry.second).real() << ',' << mean_of(entry.second).imag();
    }
    if (row.uncertainty) {
      out << ',' << *row.uncertainty << ',' << row.is_empty_disk;
    }
    if (row.wavenumber) {
      out << ',' << shortest(*row.wavenumber);
    }
    if (!row.azimuthal_orders.empty()) {
      out << ',' << list_of_orders(row);
    }
    Json of_modes;
    if (liquid) {
      add_sloshing_fields(row.sloshing.value(), *liquid, of_modes);
    }
    for (const std::string& column : of_tank) {
      out << ',' << (of_modes.contains(column) ? of_modes[column].dump() : "");
    }
  }
  out << '\n';
}

void write_box_csv(std::ostream& out, const Report& report) {
  out << "re_min,re_max,im_min,im_max,indicator\n";
  for (const auto& [box, indicator] : report.search.boxes) {
    out << box.re_min << ',' << box.re_max << ',' << box.im_min << ',' << box.im_max << ',' << indicator
        << '\n';
  }
}

}  // namespace steklov
