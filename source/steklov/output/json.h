#pragma once

#include <steklov/output/folder.h>
#include <steklov/refinement/report.h>

#include <nlohmann/json.hpp>

namespace steklov {

using Json = nlohmann::ordered_json;

Json to_json(Complex z);
Json to_json(const Report& report);

/// Writes parameters.prm and results.json, with the format's version and the list of the run's files, and
/// commits the folder.
void publish_json(Folder& folder, const Json& results, const std::string& parameters);

}  // namespace steklov
