#pragma once

#include <string>

namespace rim {

/// The bytes that this process may use: the least of physical memory, its control group's limit and ulimit's.
double usable_memory();

/// For messages, as in "1.5 GB".
std::string format_bytes(double bytes);

}  // namespace rim
