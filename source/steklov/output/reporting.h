#pragma once

#include <steklov/refinement/report.h>

// The forms of a report that both programs write.
namespace steklov {

/// The last cycle's sizes and eigenvalues, for people.
void print_cycle(std::ostream& out, const Report& report, bool with_number);
/// The last cycle's sizes and its largest estimate, in one line.
void print_cycle_in_brief(std::ostream& out, const Report& report);
/// The last cycle's eigenvalues alone.
void print_table(std::ostream& out, const Report& report);
void print_study(std::ostream& out, const Report& report);
/// An experiment's cycles in one table, and what their errors are measured against.
void print_cycles(std::ostream& out, const Report& report);
/// Whether the list is complete, and the tolerance met.
void print_verdict(std::ostream& out, const Report& report);

/// A row's azimuthal orders, separated by spaces.
std::string list_of_orders(const ReportedEigenvalue& row);

void write_eigenvalue_csv(std::ostream& out, const Report& report);
void write_box_csv(std::ostream& out, const Report& report);
/// A field that a spreadsheet shows as text, whatever it holds.
std::string csv_text(const std::string& content);

}  // namespace steklov
