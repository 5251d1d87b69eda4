// A STEP file is a list of entities, `#7 = NAME(arguments);`, which cite each other by number. The way to the
// unit is SHAPE_REPRESENTATION → GLOBAL_UNIT_ASSIGNED_CONTEXT → LENGTH_UNIT, and that is an SI_UNIT, or a
// CONVERSION_BASED_UNIT → MEASURE_WITH_UNIT → another unit.
#include "reader/formats/step_contents.h"

#include <steklov/error.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "steklov/base/text.h"

namespace steklov {
namespace {

constexpr std::size_t nowhere = std::string_view::npos;

/// The content in lower case, without blanks, comments and strings.
std::string bare_syntax(std::string_view content) {
  std::string bare;
  for (std::size_t i = 0; i < content.size(); ++i) {
    if (content[i] == '\'') {  // a doubled quote ends one string and starts the next
      i = std::min(content.find('\'', i + 1), content.size());
    } else if (content.substr(i, 2) == "/*") {
      i = std::min(content.find("*/", i + 2), content.size()) + 1;
    } else if (content[i] != ' ' && content[i] != '\n') {
      bare += content[i];
    }
  }
  return lower_case(bare);
}

bool mentions(std::string_view entity, std::string_view word) {
  return entity.find(word) != nowhere;
}

/// What follows the word. Empty if it is not there.
std::string_view after(std::string_view entity, std::string_view word) {
  return mentions(entity, word) ? entity.substr(entity.find(word) + word.size()) : std::string_view();
}

class StepEntities {
 public:
  explicit StepEntities(std::string_view bare) {
    for (std::size_t start = 0, end = 0; start < bare.size(); start = end + 1) {
      end = std::min(bare.find(';', start), bare.size());
      const std::string_view statement = bare.substr(start, end - start);
      if (statement.substr(0, 1) == "#" && mentions(statement, "=")) {
        in_order.push_back(after(statement, "="));
        by_number_[rim::parse_integer(statement.substr(1, statement.find('=') - 1)).value_or(-1)] =
            in_order.back();
      }
    }
  }

  std::vector<std::string_view> cited_in(std::string_view arguments) const {
    std::vector<std::string_view> cited;
    while (mentions(arguments, "#")) {
      arguments = after(arguments, "#");
      const auto number = rim::parse_integer(arguments.substr(0, arguments.find_first_not_of("0123456789")));
      if (const auto found = number ? by_number_.find(*number) : by_number_.end();
          found != by_number_.end()) {
        cited.push_back(found->second);
      }
    }
    return cited;
  }

  /// The length of a unit in metres, or NaN if the entity leads to no metre.
  double metres_in(std::string_view unit) const {
    static const std::map<std::string_view, double> prefixes{
        {"$", 1},           {".exa.", 1e18},   {".peta.", 1e15},  {".tera.", 1e12}, {".giga.", 1e9},
        {".mega.", 1e6},    {".kilo.", 1e3},   {".hecto.", 1e2},  {".deca.", 10},   {".deci.", 0.1},
        {".centi.", 1e-2},  {".milli.", 1e-3}, {".micro.", 1e-6}, {".nano.", 1e-9}, {".pico.", 1e-12},
        {".femto.", 1e-15}, {".atto.", 1e-18}};
    constexpr int longest_chain = 8;  // a mile in yards in feet in inches has four; more is a circle
    double factor = 1;
    for (int link = 0; link < longest_chain; ++link) {
      if (const std::size_t end = unit.find(",.metre.)"); end != nowhere) {
        const std::size_t start = unit.substr(0, end).find_last_of("(,") + 1;
        const auto prefix = prefixes.find(unit.substr(start, end - start));
        return prefix == prefixes.end() ? NAN : factor * prefix->second;
      }
      const std::vector<std::string_view> measures = cited_in(after(unit, "conversion_based_unit("));
      const std::string_view measure = measures.empty() ? "" : measures.front();
      const std::vector<std::string_view> bases = cited_in(measure);
      if (bases.empty()) {
        break;
      }
      // The value stands before the unit, with or without its type: LENGTH_MEASURE(25.4), #9.
      std::string_view value = measure.substr(0, measure.find(",#"));
      value = value.substr(value.rfind('(') + 1);
      factor *= rim::parse_real(value.substr(0, value.find(')'))).value_or(NAN);
      unit = bases.front();
    }
    return NAN;
  }

  std::vector<std::string_view> in_order;

 private:
  std::map<long, std::string_view> by_number_;
};

void add_unit_of(const StepEntities& entities, std::string_view context, std::vector<double>& units) {
  const std::string_view assigned = after(context, "global_unit_assigned_context(");
  for (const std::string_view unit : entities.cited_in(assigned.substr(0, assigned.find(')')))) {
    if (!mentions(unit, "length_unit(") && !mentions(unit, ".metre.")) {
      continue;
    }
    const double metres = entities.metres_in(unit);
    if (!(metres > 1e-30 && metres < 1e30)) {
      throw InputError("its unit of length is not defined as a multiple of the metre: " + quote(unit));
    }
    if (std::none_of(units.begin(), units.end(),
                     [&](double known) { return std::abs(known / metres - 1) < 1e-9; })) {
      units.push_back(metres);
    }
  }
}

}  // namespace

StepContents::StepContents(const std::string& content) {
  const std::string bare = bare_syntax(content);
  if (bare.rfind("iso-10303-21", 0) != 0) {
    throw InputError("line 1: not a STEP file: it must begin with ISO-10303-21");
  }
  if (!mentions(content, "END-ISO-10303-21")) {
    throw InputError("the file is truncated");
  }
  const StepEntities entities(bare);
  for (const std::string_view entity : entities.in_order) {
    if (mentions(entity, "shape_representation(")) {
      for (const std::string_view context : entities.cited_in(entity)) {
        add_unit_of(entities, context, units);
      }
    }
  }
  has_tessellation = mentions(bare, "tessellated_") || mentions(bare, "triangulated_");
  has_faces = mentions(bare, "face_bound(") || mentions(bare, "face_outer_bound(") ||
              mentions(bare, "_surface(") || mentions(bare, "advanced_face(");
  has_sheets = mentions(bare, "shell_based_surface_model(");
}

}  // namespace steklov
