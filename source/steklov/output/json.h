#pragma once

#include <steklov/output/folder.h>
#include <steklov/output/report.h>

#include <nlohmann/json.hpp>

namespace steklov {

using Json = nlohmann::ordered_json;

Json to_json(const ReportedEigenvalue& eigenvalue);
Json to_json(const Report& report);

/// Adds the format's version and the list of the run's files, writes results.json and commits the folder.
void write_results_json(Folder& folder, const Json& results);

}  // namespace steklov
