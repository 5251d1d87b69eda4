#include "steklov/base/text.h"

#include <steklov/error.h>

#include <algorithm>
#include <boost/crc.hpp>
#include <charconv>
#include <numeric>

namespace steklov {
std::vector<std::string> split(std::string_view list, char separator) {
  std::vector<std::string> items;
  int depth = 0;
  std::size_t start = 0;
  for (std::size_t i = 0; i < list.size(); ++i) {
    depth += list[i] == '(' ? 1 : 0;
    depth -= list[i] == ')' ? 1 : 0;
    if (list.substr(i, 2) == "||") {  // an operator, never a separator
      ++i;
    } else if (list[i] == separator && depth == 0) {
      items.emplace_back(trim(list.substr(start, i - start)));
      start = i + 1;
    }
  }
  if (!trim(list).empty()) {
    items.emplace_back(trim(list.substr(start)));
  }
  return items;
}

std::vector<std::pair<std::string, std::string>> named_entries(const std::string& list,
                                                               const std::string& form) {
  std::vector<std::pair<std::string, std::string>> entries;
  for (const std::string& item : split(list, '|')) {
    const std::size_t colon = item.find(':');
    if (!entries.empty() && item.find('?') < colon && item.find_first_of("<>=") < item.find('?')) {
      entries.back().second += " | " + item;
    } else if (colon == std::string::npos || colon == 0) {
      throw InputError(quote(item) + " is not of the form " + quote(form));
    } else {
      entries.emplace_back(trim(std::string_view(item).substr(0, colon)),
                           trim(std::string_view(item).substr(colon + 1)));
    }
  }
  return entries;
}

std::string join(const std::vector<std::string>& items, const std::string& separator) {
  std::string joined;
  for (const std::string& item : items) {
    joined += (&item == items.data() ? "" : separator) + item;
  }
  return joined;
}

std::string single_spaced(std::string_view name) {
  std::istringstream stream{std::string(name)};
  std::vector<std::string> words;
  for (std::string word; stream >> word;) {
    words.push_back(word);
  }
  return join(words, " ");
}

std::string shortest(double value) {
  std::array<char, 32> digits{};
  return {digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), value).ptr};
}

std::string describe(const Point& point, unsigned dimension) {
  return text("(", point[0], ", ", point[1], dimension == 3 ? text(", ", point[2]) : "", ")");
}

std::string fingerprint_of(std::string_view bytes) {
  boost::crc_optimal<64, 0x42F0E1EBA9EA3693, ~0ULL> checksum;  // the polynomial of ECMA-182
  checksum.process_bytes(bytes.data(), bytes.size());
  return text(std::hex, checksum.checksum());
}

std::size_t edit_distance(const std::string& a, const std::string& b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      const std::size_t replaced = diagonal + (letter == b[j - 1] ? 0 : 1);
      diagonal = row[j];
      row[j] = std::min({row[j] + 1, row[j - 1] + 1, replaced});
    }
  }
  return row.back();
}

std::optional<std::size_t> likely_meant(std::string_view word, const std::vector<std::string>& candidates) {
  const std::string typed = lower_case(word.substr(0, 200));
  std::size_t least = std::max<std::size_t>(1, typed.size() / 4) + 1;  // a slip in every four letters
  std::optional<std::size_t> nearest;
  for (std::size_t i = 0; i < candidates.size(); ++i) {
    const std::string name = lower_case(candidates[i]);
    std::size_t distance = edit_distance(typed, name);
    // Two letters that have changed places are one slip.
    if (distance == 2 && std::is_permutation(typed.begin(), typed.end(), name.begin(), name.end())) {
      distance = 1;
    }
    // A word too few or too many is one slip as well, as in "refinements" or "polynomial degree".
    if (std::min(typed.size(), name.size()) > 3 &&
        (name.find(typed) != std::string::npos || typed.find(name) != std::string::npos)) {
      distance = std::min<std::size_t>(distance, std::min<std::size_t>(2, typed.size() / 4));
    }
    if (distance < least) {
      least = distance;
      nearest = i;
    }
  }
  return nearest;
}

}  // namespace steklov
