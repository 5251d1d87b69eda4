#pragma once

#include <rim/settings.h>
#include <steklov/section.h>

namespace steklov {

/// The Search section, which both programs share.
void declare_search(const Section& search, rim::Settings& settings);

}  // namespace steklov
