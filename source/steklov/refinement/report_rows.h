#pragma once

#include <steklov/refinement/assessment.h>
#include <steklov/refinement/report.h>

namespace steklov {

/// A row for the eigensolver's entry number `source`.
ReportedEigenvalue report_eigenvalue(const rim::Result& spectrum, std::size_t source);
/// The mean over the branches of a multiple eigenvalue.
Complex mean_of(const std::vector<Complex>& values);
/// The search's outcome without its eigenvalues.
rim::Result search_summary(const rim::Result& spectrum);

/// The summary for the region that was asked for, with the warnings that the assessment adds.
rim::Result summarize_search(const Assessment& assessment, double tolerance);
/// Whether it is the one warning that stands for all of the eigensolver's at a resonance.
bool names_resonance(const std::string& warning);

}  // namespace steklov
