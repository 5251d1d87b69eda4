#pragma once

#include <steklov/refinement/report.h>

// The forms of a report that both programs write.
namespace steklov {

/// The last cycle's sizes and eigenvalues, for people.
void print_cycle(std::ostream& out, const Report& report, bool with_number);
void print_study(std::ostream& out, const Report& report);
/// Whether the list is complete, and what its columns mean.
void print_verdict(std::ostream& out, const Report& report, bool is_discretization);

void write_eigenvalue_csv(std::ostream& out, const Report& report);
void write_box_csv(std::ostream& out, const Report& report);
/// A field that a spreadsheet shows as text, whatever it holds.
std::string csv_text(const std::string& content);

}  // namespace steklov
