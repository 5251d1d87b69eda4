#pragma once

#include <steklov/refinement/report.h>

#include "steklov/output/json.h"

// A tank's results: as fields of results.json and of the CSV files, and as a table.
namespace steklov {

/// Adds a row's frequency, masses and heights to its object.
void add_sloshing_fields(const Sloshing& modes, const Liquid& liquid, Json& row);
/// Adds the liquid's mass, its units and its part at rest to the object of a cycle.
void add_liquid_fields(const Liquid& liquid, Json& cycle);
/// The further columns of the CSV files, for a cycle's object. They are named as in results.json.
std::vector<std::string> sloshing_columns(const Json& cycle);

/// Prints the modes by frequency, the mass at rest, and the liquid's size.
void print_tank(std::ostream& out, const Cycle& cycle, bool classical_sign);

}  // namespace steklov
