#include <steklov/section.h>

#include <algorithm>
#include <cmath>

#include "steklov/base/text.h"
#include "steklov/input/constants.h"
#include "steklov/input/expression.h"
#include "steklov/input/parameter_store.h"

namespace steklov {
namespace {

double parse_number(const std::string& word) {
  const std::optional<double> value = rim::parse_real(word);
  if (value && std::isfinite(*value)) {
    return *value;
  }
  std::string with_point = word;
  std::replace(with_point.begin(), with_point.end(), ',', '.');
  if (!value && rim::parse_real(with_point)) {
    throw InputError(quote(word) + " has a decimal comma; write " + with_point);
  }
  std::string hint;
  try {
    if (const double computed = value ? *value : Expression(word, {})({}); std::isfinite(computed)) {
      return computed;
    }
  } catch (const InputError&) {  // most users who get here have not meant a formula
    const std::string known = Constants::in_scope() != nullptr ? Constants::in_scope()->listing() : "";
    hint = known.empty() ? "" : " (" + known + ")";
  }
  throw InputError(word.empty() ? "a number is missing" : quote(word) + " is not a finite number" + hint);
}

std::string unquoted(const std::string& word) {
  const bool is_quoted =
      word.size() >= 2 && word.front() == word.back() && (word[0] == '"' || word[0] == '\'');
  return is_quoted ? word.substr(1, word.size() - 2) : word;
}

std::filesystem::path resolve(const std::string& word, const std::filesystem::path& folder) {
  const std::string name = unquoted(word);
  return name.empty() ? std::filesystem::path() : std::filesystem::absolute(folder / name);
}

}  // namespace

std::vector<double> parse_numbers(const std::string& text) {
  std::vector<double> numbers;
  for (const std::string& word : split(text, ',')) {
    numbers.push_back(parse_number(word));
  }
  return numbers;
}

unsigned parse_count(const std::string& word, unsigned least, unsigned most) {
  const double number = parse_number(word);
  if (number != std::floor(number) || number < least || number > most) {
    throw InputError(text(quote(word), " is not a whole number from ", least, " to ", most));
  }
  return static_cast<unsigned>(number);
}

std::optional<double> parse_size_or_automatic(const std::string& word) {
  if (lower_case(word) == "automatic") {
    return std::nullopt;
  }
  const std::vector<double> numbers = parse_numbers(word);
  if (numbers.size() != 1 || numbers[0] < 0) {
    throw InputError("expected `automatic` or one number from 0 up, with no decimal comma");
  }
  return numbers[0];
}

Section Section::subsection(const std::string& name) const {
  return {*store_, path_ + name + "/"};
}

void Section::add_custom(const std::string& key, const std::string& default_text,
                         const std::string& documentation, const Parser& parser) const {
  parser(default_text);
  store_->declare(path_ + key, default_text, documentation,
                  [parser](const std::string& value, const std::filesystem::path&) {
                    parser(value);
                    return value;
                  });
}

void Section::add_choice(const std::string& key, const std::string& default_choice,
                         const std::vector<std::string>& choices, const std::string& documentation,
                         const Parser& choose) const {
  choose(default_choice);
  store_->declare(path_ + key, default_choice, documentation,
                  [=](const std::string& value, const std::filesystem::path&) {
                    const std::string word = unquoted(value);
                    const std::optional<std::size_t> nearest = likely_meant(word, choices);
                    if (!nearest || lower_case(choices[*nearest]) != lower_case(word)) {
                      throw InputError(quote(word) + " is not one of: " + join(choices) +
                                       (nearest ? "; did you mean " + quote(choices[*nearest]) + "?" : ""));
                    }
                    choose(choices[*nearest]);
                    return choices[*nearest];
                  });
}

void Section::add(const std::string& key, bool& value, const std::string& documentation) const {
  add_custom(key, value ? "true" : "false", documentation, [&value](const std::string& text) {
    const std::string word = lower_case(text);
    value = word == "true" || word == "yes" || word == "on" || word == "1";
    if (!value && word != "false" && word != "no" && word != "off" && word != "0") {
      throw InputError(quote(text) + " is neither true nor false");
    }
  });
}

void Section::add(const std::string& key, unsigned& value, const std::string& documentation, unsigned least,
                  unsigned most) const {
  add_custom(key, std::to_string(value), documentation,
             [=, &value](const std::string& word) { value = parse_count(word, least, most); });
}

void Section::add(const std::string& key, double& value, const std::string& documentation, double least,
                  double most) const {
  add_custom(key, shortest(value), documentation, [=, &value](const std::string& word) {
    value = parse_number(word);
    if (value < least || value > most) {
      throw InputError(quote(word) +
                       (value < least ? " is below " + shortest(least) : " is above " + shortest(most)));
    }
  });
}

void Section::add(const std::string& key, std::filesystem::path& value,
                  const std::string& documentation) const {
  store_->declare(path_ + key, value.string(), documentation,
                  [&value](const std::string& word, const std::filesystem::path& folder) {
                    value = resolve(word, folder);
                    return value.string();
                  });
  store_->declare_files(path_ + key, [&value] { return std::vector{value}; });
}

void Section::add(const std::string& key, std::vector<std::filesystem::path>& values,
                  const std::string& documentation) const {
  store_->declare(path_ + key, join({values.begin(), values.end()}), documentation,
                  [&values](const std::string& list, const std::filesystem::path& folder) {
                    values.clear();
                    for (const std::string& word : split(list, ',')) {
                      values.push_back(resolve(word, folder));
                    }
                    return join({values.begin(), values.end()});
                  });
  store_->declare_files(path_ + key, [&values] { return values; });
}

void Section::add(const std::string& key, std::vector<std::string>& values,
                  const std::string& documentation) const {
  add_custom(key, join(values), documentation, [&values](const std::string& list) {
    values = split(list, ',');
    std::transform(values.begin(), values.end(), values.begin(), unquoted);
  });
}

}  // namespace steklov
