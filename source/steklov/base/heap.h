#pragma once

#include <cstddef>

namespace steklov {

/// For a program, not for a library's caller: makes malloc keep what is freed, and take huge pages. A short
/// solve otherwise spends a third of its time in page faults.
void tune_heap();

/// Asks for huge pages under a large array that has not been touched yet. They take far fewer faults.
void prefer_huge_pages(void* start, std::size_t bytes);

}  // namespace steklov
