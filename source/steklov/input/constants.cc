#include "steklov/input/constants.h"

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include "steklov/base/text.h"
#include "steklov/input/formula/program.h"

namespace steklov {
namespace {

thread_local Constants* current_constants = nullptr;

class ConstantScope {
 public:
  explicit ConstantScope(Constants& constants) : outer_(std::exchange(current_constants, &constants)) {}
  ~ConstantScope() { current_constants = outer_; }
  ConstantScope(const ConstantScope&) = delete;
  ConstantScope& operator=(const ConstantScope&) = delete;

 private:
  Constants* outer_;
};

void check_constant_name(const std::string& name) {
  const auto is_letter = [](char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); };
  if (name.empty() || !is_letter(name[0]) || !std::all_of(name.begin(), name.end(), [&](char c) {
        return is_letter(c) || (c >= '0' && c <= '9') || c == '_';
      })) {
    throw InputError(quote(name) +
                     " is no name: begin with a letter, and go on with letters, digits and '_'");
  }
  static const std::set<std::string> variables{"x", "y", "z", "k", "t", "nx", "ny", "nz"};
  if (variables.count(name) > 0 || is_word_of_formulas(name)) {
    throw InputError(quote(name) + " has a meaning in formulas already; take another name, such as " + name +
                     "0");
  }
}

}  // namespace

Constants* Constants::in_scope() {
  return current_constants;
}

void Constants::declare(const Section& root) {
  root.add_custom(
      "Constants", "",
      "Names for real numbers, as in `a = 3, r = 0.2, d = 2*r`. They may stand in any number or formula. "
      "`--set Constants/a=4` changes one.",
      [](const std::string& /*taken out before*/) {});
}

const Constants::Entry* Constants::find(std::string_view name) const {
  const auto entry =
      std::find_if(entries_.begin(), entries_.end(), [&](const Entry& e) { return e.name == name; });
  return entry == entries_.end() ? nullptr : &*entry;
}

bool Constants::enters(const std::string& name, const std::string& section) const {
  const auto used = used_by_section_.find(lower_case(section));
  return used != used_by_section_.end() && (used->second & bit_of(name)) != 0;
}

std::optional<std::string> Constants::objection_to_varying(const std::string& name) const {
  for (const auto& [section, used] : used_by_section_) {
    if (section != "sweep" && section != "recovery" && (used & bit_of(name)) != 0) {
      return std::nullopt;
    }
  }
  return "nothing reads the constant " + quote(name) +
         "; use it in a key, or in a Gmsh script that gives it no value of its own outside DefineConstant";
}

std::string Constants::listing() const {
  std::vector<std::string> names(entries_.size());
  std::transform(entries_.begin(), entries_.end(), names.begin(), std::mem_fn(&Entry::name));
  return names.empty() ? "" : "the constants are " + join(names);
}

void Constants::define(const std::string& name, const std::string& definition, const std::string& origin) {
  check_constant_name(name);
  const std::size_t place = find(name) == nullptr ? entries_.size() : find(name) - entries_.data();
  if (place == std::numeric_limits<ConstantSet>::digits) {
    throw InputError(text("there can be ", place, " constants at most"));
  }
  entries_.resize(std::max(entries_.size(), place + 1));
  entries_[place] = {name, definition, origin};
}

bool Constants::take(const Assignment& assignment, const ParameterStore& store) {
  const std::vector<std::string>& path = assignment.path;
  const bool is_ours = lower_case(path[0]) == "constants" && !assignment.opens_subsection;
  if (is_ours && path.size() == 1) {
    if (!assignment.is_override) {
      entries_.clear();
    }
    std::set<std::string> names;
    for (const std::string& item : split(assignment.value, ',')) {
      const std::size_t equals = item.find('=');
      if (equals == std::string::npos) {
        throw InputError(quote(item) +
                         " is not of the form 'name = number'; if it follows a decimal comma, write a point");
      }
      const std::string name(trim(std::string_view(item).substr(0, equals)));
      if (!names.insert(name).second) {
        throw InputError(quote(name) + " is defined twice");
      }
      define(name, std::string(trim(std::string_view(item).substr(equals + 1))), assignment.origin);
    }
    return true;
  }
  const bool is_bare = path.size() == 1 && find(path[0]) != nullptr && !store.declares(path);
  if (!assignment.is_override || !(is_bare || (is_ours && path.size() == 2))) {
    return false;
  }
  if (find(path.back()) == nullptr) {
    throw InputError(quote(path.back()) + " is not among the file's constants" +
                     (entries_.empty() ? "" : "; " + listing()));
  }
  define(path.back(), assignment.value, assignment.origin);
  return true;
}

void Constants::evaluate() {
  for (Entry& entry : std::exchange(entries_, {})) {  // so that each sees only those before it
    try {
      Program program;
      const Program::Value value = parse_formula(entry.definition, {}, program);
      if (value.is_complex) {
        throw InputError(
            "a constant is real; write a complex number as 'a + b*i', with a constant for each part");
      }
      entry.value = program({}).real();
      if (!std::isfinite(entry.value)) {
        throw InputError(quote(entry.definition) + " is not a finite number");
      }
      entry.sources = value.constants | ConstantSet{1} << entries_.size();
    } catch (const InputError& error) {
      throw InputError(entry.origin + ": Constants: " + quote(entry.name) + ": " + error.what());
    }
    entries_.push_back(entry);
  }
}

void Constants::apply(const std::vector<Assignment>& assignments, ParameterStore& store) {
  const ConstantScope scope(*this);
  std::vector<Assignment> others;
  // What the store keeps: the file's lines, for its warning if there are two, and then the final list.
  std::vector<Assignment> own;
  for (const Assignment& assignment : assignments) {
    try {
      if (!take(assignment, store)) {
        others.push_back(assignment);
      } else if (!assignment.is_override || own.empty()) {
        own.push_back({{"Constants"}, "", assignment.origin, {}, assignment.is_override});
      }
    } catch (const InputError& error) {
      throw InputError(assignment.origin + ": Constants: " + error.what());
    }
  }
  evaluate();
  for (const Entry& entry : entries_) {
    own.back().value += (own.back().value.empty() ? "" : ", ") + entry.name + " = " + entry.definition;
  }
  store.apply(own);
  for (const Assignment& assignment : others) {
    used_ = 0;
    store.apply({assignment});
    used_by_section_[lower_case(assignment.path[0])] |= used_;
  }
}

Assignment assign_constant(const std::string& name, double value) {
  return parse_override("Constants/" + name + "=" + shortest(value));
}

}  // namespace steklov
