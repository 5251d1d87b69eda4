#pragma once

namespace steklov {

/// For a program, not for a library's caller: makes malloc keep what is freed, and take huge pages. A short
/// solve otherwise spends a third of its time in page faults.
void tune_heap();

}  // namespace steklov
