#pragma once

#include <steklov/section.h>

#include "steklov/input/assignments.h"

// A stored parameters.prm spells out every key, and must repeat its run in every later release. Release 0.1
// wrote its own defaults there, some of which have since taken another meaning.
namespace steklov {

/// The key `Written by`, by which files of later releases are told from those of 0.1.
void declare_release(const Section& root);

/// For a file that release 0.1 has stored, the assignments that mean the same now. Any others stay as they
/// are.
std::vector<Assignment> migrated(std::vector<Assignment> assignments);

}  // namespace steklov
