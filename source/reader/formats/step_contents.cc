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

/// The content in lower case, without blanks and comments. Each string becomes a quote and its place in the
/// content.
std::string bare_syntax(std::string_view content) {
  std::string bare;
  for (std::size_t i = 0; i < content.size(); ++i) {
    if (content[i] == '\'') {  // a doubled quote ends one string and starts the next
      bare += "'" + std::to_string(i + 1);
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

/// The value stands before the unit, with or without its type: LENGTH_MEASURE(25.4), #9.
double value_of_measure(std::string_view measure) {
  std::string_view value = measure.substr(0, measure.find(",#"));
  value = value.substr(value.rfind('(') + 1);
  return rim::parse_real(value.substr(0, value.find(')'))).value_or(NAN);
}

bool is_one_of(std::string_view entity, std::initializer_list<std::string_view> types) {
  return std::count(types.begin(), types.end(), entity.substr(0, entity.find('('))) > 0;
}

/// An entity's first argument is its name, and its number stands just before it in the bare syntax.
std::string name_of_entity(std::string_view entity, std::string_view bare, std::string_view content) {
  const std::string_view before = bare.substr(0, entity.data() - bare.data() - 1);
  const std::string_view place = after(entity, "('");
  const auto start = rim::parse_integer(place.substr(0, place.find_first_not_of("0123456789")));
  const std::string_view rest =
      content.substr(std::min<std::size_t>(start.value_or(content.size()), content.size()));
  const std::string_view name = rest.substr(0, rest.find('\''));
  return text(name.empty() ? "" : quote(name) + " ", "(", before.substr(before.rfind('#')), ")");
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
      factor *= value_of_measure(measure);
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

/// Whether some edge belongs to one face of the solid alone.
bool has_open_edge(const StepEntities& entities, std::string_view solid) {
  std::map<const char*, int> uses;
  for (std::vector<std::string_view> pending{solid}; !pending.empty();) {
    const std::vector<std::string_view> cited = entities.cited_in(pending.back());
    pending.pop_back();
    for (const std::string_view entity : cited) {
      if (is_one_of(entity, {"edge_curve"})) {
        uses[entity.data()] += 1;
      } else if (is_one_of(entity, {"closed_shell", "oriented_closed_shell", "advanced_face", "face_surface",
                                    "face_bound", "face_outer_bound", "edge_loop", "oriented_edge"}) &&
                 uses.emplace(entity.data(), 0).second) {
        pending.push_back(entity);
      }
    }
  }
  return std::any_of(uses.begin(), uses.end(), [](const auto& use) { return use.second == 1; });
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
    } else if (is_one_of(entity, {"uncertainty_measure_with_unit"}) && !entities.cited_in(entity).empty()) {
      accuracy =
          std::fmax(accuracy, value_of_measure(entity) * entities.metres_in(entities.cited_in(entity)[0]));
    } else if (is_one_of(entity, {"manifold_solid_brep", "brep_with_voids", "faceted_brep"})) {
      has_solids = true;
      if (has_open_edge(entities, entity)) {
        open_bodies.push_back(name_of_entity(entity, bare, content));
      }
    } else if (is_one_of(entity, {"tessellated_solid", "tessellated_shell"}) && mentions(entity, ",$)")) {
      // The last argument would cite the exact body that it pictures.
      tessellated_bodies.push_back(name_of_entity(entity, bare, content));
    }
  }
  has_tessellation = mentions(bare, "tessellated_") || mentions(bare, "triangulated_");
  has_faces = mentions(bare, "face_bound(") || mentions(bare, "face_outer_bound(") ||
              mentions(bare, "_surface(") || mentions(bare, "advanced_face(");
  has_sheets = mentions(bare, "shell_based_surface_model(");
}

}  // namespace steklov
