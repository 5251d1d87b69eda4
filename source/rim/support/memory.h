#pragma once

#include <filesystem>
#include <string>

namespace rim {

/// The bytes that all processes of this job may use together on this machine: the least of physical memory
/// and the limits of their control group and of every group above it. /proc and /sys are looked up under
/// `root`.
double shared_memory(const std::filesystem::path& root = "/");

/// The bytes that `ulimit -v` and `ulimit -d` leave this process beyond what it has mapped. Infinite without
/// them.
double address_space_left();

/// The bytes that this process may use for its data, if `processes` of them share the machine.
double usable_memory(int processes = 1);

/// A size for messages, as in "1.5 GB".
std::string format_bytes(double bytes);

}  // namespace rim
