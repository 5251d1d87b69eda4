#include <algorithm>
#include <boost/format.hpp>

#include "steklov/base/text.h"
#include "steklov/output/reporting.h"
#include "steklov/output/tank_results.h"

namespace steklov {
namespace {

using boost::format;

/// Fixed notation lines the digits up, unless the values are all tiny or some are huge.
const char* number_format(const std::vector<ReportedEigenvalue>& eigenvalues) {
  double largest = 0;
  for (const ReportedEigenvalue& eigenvalue : eigenvalues) {
    largest = std::max(largest, std::abs(eigenvalue.value));
  }
  return largest >= 1e6 || (largest < 1e-3 && largest > 0) ? "%20.11e" : "%20.12f";
}

/// Writes a number down to the first digit that the estimate leaves in doubt by one unit, but with three
/// significant digits at least, unless the number is no larger than `noise`. Blanks keep the points in line.
std::string known_digits(double number, double error, double noise) {
  constexpr int width = 20;
  constexpr int most_decimals = 15;
  const double third_digit = std::abs(number) > noise ? std::floor(std::log10(std::abs(number))) - 2 : -2;
  const int last_place =
      static_cast<int>(std::min(std::ceil(std::log10(std::max(error, 1e-300))), third_digit));
  if (std::abs(number) >= 1e6 || (last_place < -most_decimals && number != 0 && std::abs(number) < 1e-3)) {
    const int decimals =
        std::clamp(static_cast<int>(std::floor(std::log10(std::abs(number)))) - last_place, 0, 12);
    return (format(text("%", width, ".", decimals, "e")) % number).str();
  }
  const int decimals = std::clamp(-last_place, 0, most_decimals);
  const double shown = std::abs(number) < std::pow(10, -decimals) / 2 ? 0 : number;  // this avoids -0.000
  const int padding = most_decimals - decimals + (decimals == 0 ? 1 : 0);
  return (format(text(" %", width - 1 - padding, ".", decimals, "f")) % shown).str() +
         std::string(padding, ' ');
}

/// A column that is shown if some row has a value for it.
struct OptionalColumn {
  const char* title;
  const char* style;
  std::optional<double> ReportedEigenvalue::*member;
};

bool has_only_real_numbers(const ReportedEigenvalue& row) {
  bool is_real = row.value.imag() == 0;
  for (const auto& entry : row.derivatives) {
    is_real = is_real && entry.second.by_index.imag() == 0 && entry.second.by_wavenumber.imag() == 0;
  }
  for (const auto& entry : row.by_constants) {
    for (const Complex branch : entry.second) {
      is_real = is_real && branch.imag() == 0;
    }
  }
  return is_real;
}

void print_rows(std::ostream& out, const std::vector<ReportedEigenvalue>& eigenvalues,
                const std::string& symbol) {
  std::vector<OptionalColumn> columns;
  for (const OptionalColumn& column :
       {OptionalColumn{"full residual", "%15.1e", &ReportedEigenvalue::full_residual},
        OptionalColumn{"error estimate", "%15.1e", &ReportedEigenvalue::error_estimate},
        OptionalColumn{"uncertainty", "%15.1e", &ReportedEigenvalue::uncertainty},
        OptionalColumn{"order in N", "%15.2f", &ReportedEigenvalue::order}}) {
    if (std::any_of(eigenvalues.begin(), eigenvalues.end(),
                    [&](const auto& e) { return (e.*column.member).has_value(); })) {
      columns.push_back(column);
    }
  }
  const bool is_real = std::all_of(eigenvalues.begin(), eigenvalues.end(), has_only_real_numbers);
  out << format("%5s") % "#"
      << (is_real ? format("%20s") % symbol : format("%20s%20s") % ("Re " + symbol) % ("Im " + symbol))
      << format("%14s%10s") % "multiplicity" % "residual";
  for (const OptionalColumn& column : columns) {
    out << format("%15s") % column.title;
  }
  out << (eigenvalues[0].azimuthal_orders.empty() ? "" : "  orders");
  const char* style = number_format(eigenvalues);
  int number = 0;
  for (const ReportedEigenvalue& row : eigenvalues) {
    out << format("\n%5d") % ++number;
    // A standard deviation is no bound, and its first two digits matter.
    const std::optional<double> doubt = row.uncertainty ? *row.uncertainty / 50 : row.error_estimate;
    const double noise =
        std::min(doubt.value_or(0), 100 * std::max(row.error_bound, 1e-15 * std::abs(row.value)));
    const auto shown = [&](double part) {
      return doubt ? known_digits(part, *doubt, noise) : (format(style) % part).str();
    };
    out << shown(row.value.real()) << (is_real ? "" : shown(row.value.imag()));
    out << format("%14d%10.1e") % row.multiplicity % row.residual;
    for (const OptionalColumn& column : columns) {
      out << (row.*column.member ? format(column.style) % *(row.*column.member) : format("%15s") % "");
    }
    out << (row.azimuthal_orders.empty() ? "" : "  " + list_of_orders(row))
        << (row.on_edge ? "  on the edge" : "") << (row.is_empty_disk ? "  the empty disk's" : "");
    const auto print_derivative = [&](Complex value, const std::string& name) {
      out << format("\n%25.9g") % value.real() << (is_real ? "" : (format("%20.9g") % value.imag()).str())
          << "  " << name;
    };
    if (const auto by_k = row.wavenumber_derivative()) {
      print_derivative(*by_k, "d/dk");
    }
    for (const auto& [material, part] : row.derivatives) {
      print_derivative(part.by_index, "d/dn in " + quote(material));
    }
    for (const auto& [name, branches] : row.by_constants) {
      for (std::size_t i = 0; i < branches.size(); ++i) {
        print_derivative(branches[i],
                         text("d/d ", quote(name), branches.size() > 1 ? text(", branch ", i + 1) : ""));
      }
    }
  }
  out << '\n';
}

unsigned count_with_multiplicity(const std::vector<ReportedEigenvalue>& eigenvalues) {
  unsigned count = 0;
  for (const ReportedEigenvalue& eigenvalue : eigenvalues) {
    count += eigenvalue.multiplicity;
  }
  return count;
}

}  // namespace

void print_cycle(std::ostream& out, const Report& report, bool with_number) {
  const Cycle& cycle = report.cycles.back();
  out << (with_number ? text("Cycle ", report.cycles.size() - 1, ": ") : "") << cycle.dofs << " unknowns";
  if (cycle.cells > 0) {
    out << ", " << cycle.boundary_dofs << " on the boundary, " << cycle.cells << " cells, degree "
        << cycle.max_degree;
  }
  out << format(" (%.2f s)\n") % cycle.seconds.total;
  print_table(out, report);
}

void print_cycle_in_brief(std::ostream& out, const Report& report) {
  const Cycle& cycle = report.cycles.back();
  const unsigned count = count_with_multiplicity(cycle.eigenvalues);
  std::optional<double> largest;
  for (const ReportedEigenvalue& row : cycle.eigenvalues) {
    largest = std::max(largest, row.error_estimate);
  }
  out << format("Cycle %d: %d unknowns, %d cells, degree %d (%.2f s): %d eigenvalue%s") %
             (report.cycles.size() - 1) % cycle.dofs % cycle.cells % cycle.max_degree % cycle.seconds.total %
             count % (count == 1 ? "" : "s");
  if (largest) {
    out << format(", largest estimate %.1e") % *largest;
  }
  out << std::endl;
}

void print_table(std::ostream& out, const Report& report) {
  const Cycle& cycle = report.cycles.back();
  std::vector<ReportedEigenvalue> rows = cycle.eigenvalues;
  for (ReportedEigenvalue& row : rows) {
    // There is no power law where the degree rises, or where rounding has taken over.
    if (row.order &&
        (report.raises_degree || *row.order <= 0 || *row.error_estimate < 10 * row.error_bound)) {
      row.order.reset();
    }
  }
  if (cycle.liquid) {
    print_tank(out, cycle, report.classical_sign);
  } else if (!rows.empty()) {
    print_rows(out, rows, report.classical_sign ? "sigma" : "lambda");
  }
  out << std::endl;
}

void print_verdict(std::ostream& out, const Report& report) {
  const rim::Result& search = report.search;
  const std::vector<ReportedEigenvalue>& eigenvalues = report.cycles.back().eigenvalues;
  const unsigned count = count_with_multiplicity(eigenvalues);
  const rim::Region& region = search.region;
  out << (count == 0   ? "No eigenvalue"
          : count == 1 ? "1 eigenvalue"
                       : text(count, " eigenvalues, with multiplicity,"))
      << format(" in [%g, %g] x [%g, %g]. ") % region.re_min % region.re_max % region.im_min % region.im_max;
  if (!search.complete) {
    out << "THE LIST MAY BE INCOMPLETE: see the warnings.\n";
  } else {
    const bool is_corrected = report.cycles.back().pencil_kind == PencilKind::two_level;
    out << "The list is complete, by the "
        << (search.determinant_count ? "probe and the determinant.\n"
            : is_corrected           ? "probe and the correction's random vectors.\n"
                                     : "probe.\n");
  }
  if (report.goal_reached == true) {
    out << "The tolerance is met.\n";
  }
  if (report.digits_reached) {
    out << "The run has stopped early, with " << std::floor(*report.digits_reached)
        << " digits: see the warning.\n";
  }
  if (count == 0 && search.nearest) {
    out << format("The nearest known eigenvalue is %.10g%+.10gi.\n") % search.nearest->real() %
               search.nearest->imag();
  }
  if (const std::vector<Complex>& seen = search.seen_to_the_right; !seen.empty()) {
    constexpr std::size_t most = 4;
    out << "The search also met eigenvalues to the " << (report.classical_sign ? "left" : "right")
        << " of the region, near ";
    for (std::size_t i = 0; i < std::min(seen.size(), most); ++i) {
      out << (i > 0 ? ", " : "") << format("%.4g%+.4gi") % seen[i].real() % seen[i].imag();
    }
    out << (seen.size() > most ? ", and more" : "") << ". Search/Count finds all on that side.\n";
  }
}

}  // namespace steklov
