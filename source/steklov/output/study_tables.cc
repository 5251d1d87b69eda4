#include <steklov/output/output.h>

#include <boost/format.hpp>

#include "steklov/base/text.h"
#include "steklov/output/formatted.h"
#include "steklov/output/reporting.h"

namespace steklov {
namespace {

using boost::format;

std::string title(const Series& series, const std::string& limit) {
  return (series.multiplicity > 1 ? text("The mean of ", series.multiplicity, " eigenvalues")
                                  : "The eigenvalue") +
         " with the limit " + limit +
         (series.is_exact      ? " (Bessel formula)"
          : series.is_from_run ? " (a run to a tolerance)"
                               : " (extrapolated)");
}

/// `style` places h, unknowns, value, error and order.
void print_series_rows(std::ostream& out, const Report& report, const Series& series, const char* style) {
  for (std::size_t i = 0; i < series.values.size(); ++i) {
    out << format(style) % report.cycles[i].mesh_size % report.cycles[i].dofs % formatted(series.values[i]) %
               formatted(series.errors[i], "%.2e") % formatted(series.orders[i], "%.2f");
  }
}

void write_csv(std::ostream& out, const Report& report) {
  out << "series,multiplicity,limit_re,limit_im,exact,h,unknowns,re,im,error,order\n";
  int number = 0;
  for (const Series& series : report.study) {
    ++number;
    for (std::size_t i = 0; i < series.values.size(); ++i) {
      if (const std::optional<Complex>& value = series.values[i]) {
        out << number << ',' << series.multiplicity << ',' << series.limit.real() << ','
            << series.limit.imag() << ',' << series.is_exact << ',' << report.cycles[i].mesh_size << ','
            << report.cycles[i].dofs << ',' << value->real() << ',' << value->imag() << ','
            << *series.errors[i] << ',' << formatted(series.orders[i], "%.17g") << '\n';
      }
    }
  }
}

void write_latex(std::ostream& out, const Report& report) {
  for (const Series& series : report.study) {
    out << "\\begin{table}[htbp]\n\\centering\n\\begin{tabular}{rrrrr}\n\\hline\n$h$ & unknowns & $\\"
        << (report.classical_sign ? "sigma" : "lambda") << "_h$ & error & order \\\\\n\\hline\n";
    print_series_rows(out, report, series, "%.4g & %d & $%s{}$ & %s & %s \\\\\n");
    out << "\\hline\n\\end{tabular}\n\\caption{" << title(series, "$" + formatted(series.limit) + "$")
        << ".}\n\\end{table}\n\n";
  }
}

class StudyTables : public Output {
 public:
  void write(const Results& results, Folder& folder) const override {
    if (!results.report.study.empty()) {
      folder.write("convergence.txt", [&](std::ostream& out) { print_study(out, results.report); });
      folder.write("convergence.csv", [&](std::ostream& out) { write_csv(out, results.report); });
      folder.write("convergence.tex", [&](std::ostream& out) { write_latex(out, results.report); });
    }
  }
};

const Registration<Output, StudyTables> study_tables_plugin("study",
                                                            "a convergence study, as text, CSV and LaTeX.");

}  // namespace

void print_study(std::ostream& out, const Report& report) {
  for (const Series& series : report.study) {
    out << title(series, formatted(series.limit)) << '\n'
        << format("%10s%10s%32s%11s%7s\n") % "h" % "unknowns" % "value" % "error" % "order";
    print_series_rows(out, report, series, "%10.4g%10d%32s%11s%7s\n");
    out << '\n';
  }
}

}  // namespace steklov
