#pragma once

#include "steklov/input/assignments.h"

namespace steklov {

/// The JSON and the XML of deal.II's ParameterHandler, in their long and short forms. `file` is for the
/// origins. Both throw InputError with file, line and cause.
std::vector<Assignment> parse_json_parameters(const std::string& content, const std::filesystem::path& file);
std::vector<Assignment> parse_xml_parameters(const std::string& content, const std::filesystem::path& file);

}  // namespace steklov
