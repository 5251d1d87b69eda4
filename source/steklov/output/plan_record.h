#pragma once

#include "steklov/output/json.h"
#include "steklov/plan/plan.h"

namespace steklov {

/// The field `plan` of results.json. A detection alone has no mesh, and so only its task and its mode.
Json to_json(const Plan& plan);
Json to_json(Task task, Mode mode);

}  // namespace steklov
