#pragma once

#include <steklov/types.h>

#include <optional>
#include <sstream>
#include <vector>

#include "rim/support/text_file.h"

namespace steklov {

using rim::lower_case;
using rim::quote;
using rim::text;
using rim::trim;

/// The trimmed items between separators that stand outside parentheses. None for blank text.
std::vector<std::string> split(std::string_view list, char separator);
/// The entries of 'name: value | name: value'. A '|' within a condition is deal.II's "or". Throws InputError,
/// which shows `form`, for an entry without a name.
std::vector<std::pair<std::string, std::string>> named_entries(const std::string& list,
                                                               const std::string& form);
std::string join(const std::vector<std::string>& items, const std::string& separator = ", ");

/// The name with one space between words, and none at the ends.
std::string single_spaced(std::string_view name);

/// The fewest digits that read back as the same number.
std::string shortest(double value);
std::string describe(const Point& point, unsigned dimension);

/// A few characters that stand for these bytes: their CRC of 64 bits.
std::string fingerprint_of(std::string_view bytes);

/// The fewest letters that must be added, dropped or replaced to make one word of the other.
std::size_t edit_distance(const std::string& a, const std::string& b);
/// The index of the candidate of which `word` is most likely a misspelling, whatever the letter case. Empty
/// if none is near.
std::optional<std::size_t> likely_meant(std::string_view word, const std::vector<std::string>& candidates);

}  // namespace steklov
