// The table of an experiment's cycles: for the terminal, as CSV and as LaTeX.
#include <steklov/output/output.h>

#include "steklov/base/text.h"
#include "steklov/output/formatted.h"
#include "steklov/output/reporting.h"

namespace steklov {
namespace {

std::optional<double> effectivity(const Cycle& cycle, const ReportedEigenvalue& row) {
  return cycle.indicator_sum && row.error > 0 ? std::optional(*cycle.indicator_sum / *row.error)
                                              : std::nullopt;
}

/// Calls the body with each cycle that lists the branch, its number, and the row.
template <typename Body>
void follow_branch(const Report& report, unsigned branch, const Body& body) {
  for (std::size_t number = 0; number < report.cycles.size(); ++number) {
    for (const ReportedEigenvalue& row : report.cycles[number].eigenvalues) {
      if (std::count(row.branches.begin(), row.branches.end(), branch) > 0) {
        body(number, report.cycles[number], row);
      }
    }
  }
}

void write_cycle_csv(std::ostream& out, const Report& report) {
  out << "cycle,cells,unknowns,degree,branch,multiplicity,re,im,error,indicator_sum,effectivity,error_"
         "estimate,order,seconds\n";
  for (std::size_t number = 0; number < report.cycles.size(); ++number) {
    const Cycle& cycle = report.cycles[number];
    for (const ReportedEigenvalue& row : cycle.eigenvalues) {
      out << number << ',' << cycle.cells << ',' << cycle.dofs << ',' << cycle.max_degree << ','
          << row.branches.front() << ',' << row.multiplicity << ',' << row.value.real() << ','
          << row.value.imag();
      for (const std::optional<double>& value :
           {row.error, cycle.indicator_sum, effectivity(cycle, row), row.error_estimate, row.error_order}) {
        out << ',' << (value ? shortest(*value) : "");
      }
      out << ',' << cycle.seconds.total << '\n';
    }
  }
}

std::string latex_number(const std::optional<double>& value) {
  const std::string digits = formatted(value, "%.2e");
  const std::size_t exponent = digits.find('e');
  return value ? text("$", digits.substr(0, exponent), " \\cdot 10^{", std::stoi(digits.substr(exponent + 1)),
                      "}$")
               : "";
}

void write_cycle_latex(std::ostream& out, const Report& report) {
  const char* symbol = report.classical_sign ? "\\sigma" : "\\lambda";
  std::size_t place = 0;
  for (const ReportedEigenvalue& last : report.cycles.back().eigenvalues) {
    out << "\\begin{table}[htbp]\n\\centering\n\\begin{tabular}{rrrrrrr}\n\\hline\ncycle & $N$ & $" << symbol
        << "_h$ & $|" << symbol << " - " << symbol
        << "_h|$ & $\\eta^2$ & effectivity & order \\\\\n\\hline\n";
    follow_branch(report, last.branches.front(),
                  [&](std::size_t number, const Cycle& cycle, const ReportedEigenvalue& row) {
                    out << number << " & " << cycle.dofs << " & $" << formatted(row.value) << "$ & "
                        << latex_number(row.error) << " & " << latex_number(cycle.indicator_sum) << " & "
                        << formatted(effectivity(cycle, row), "%.2f") << " & "
                        << formatted(row.error_order, "%.2f") << " \\\\\n";
                  });
    out << "\\hline\n\\end{tabular}\n\\caption{Eigenvalue " << ++place
        << ". The order is in the number $N$ of unknowns, and $\\eta^2$ is the sum of the "
           "indicators.}\n\\end{table}\n\n";
  }
}

class CycleTables : public Output {
 public:
  void write(const Results& results, Folder& folder) const override {
    if (results.report.reference) {
      folder.write("cycles.csv", [&](std::ostream& out) { write_cycle_csv(out, results.report); });
      folder.write("cycles.tex", [&](std::ostream& out) { write_cycle_latex(out, results.report); });
    }
  }
};

const Registration<Output, CycleTables> cycle_tables_plugin(
    "cycles", "the table of an experiment's cycles, as CSV and LaTeX.");

}  // namespace

void print_cycles(std::ostream& out, const Report& report) {
  if (!report.reference) {
    return;
  }
  const std::vector<ReportedEigenvalue>& rows = report.cycles.back().eigenvalues;
  // A convergence study has tables of its own.
  if (report.study.empty() && !rows.empty()) {
    const auto worst = std::max_element(rows.begin(), rows.end(),
                                        [](const auto& a, const auto& b) { return a.error < b.error; });
    if (rows.size() > 1) {
      out << "Eigenvalue " << worst - rows.begin() + 1 << " has the largest error; cycles.csv has all.\n";
    }
    const boost::format line("%5s%10s%30s%10s%15s%13s%7s\n");
    out << boost::format(line) % "cycle" % "unknowns" % "value" % "error" % "indicator sum" % "effectivity" %
               "order";
    follow_branch(report, worst->branches.front(),
                  [&](std::size_t number, const Cycle& cycle, const ReportedEigenvalue& row) {
                    out << boost::format(line) % number % cycle.dofs % formatted(row.value) %
                               formatted(row.error, "%.2e") % formatted(cycle.indicator_sum, "%.2e") %
                               formatted(effectivity(cycle, row), "%.2f") %
                               formatted(row.error_order, "%.2f");
                  });
  }
  out << *report.reference << "\n\n";
}

}  // namespace steklov
