#pragma once

#include <steklov/refinement/report.h>

#include <nlohmann/json.hpp>

namespace steklov {

using Json = nlohmann::ordered_json;

Json to_json(Complex z);
Json to_json(const NamedParts& parts);
Json to_json(const Report& report);

std::string name_of(PencilKind pencil_kind);

}  // namespace steklov
