#include "reader/formats/abaqus_cards.h"

#include <steklov/error.h>

#include <algorithm>
#include <set>

#include "steklov/base/text.h"

namespace steklov {
namespace {

std::set<std::string> word_set(std::string_view words) {
  const std::vector<std::string> list = split(words, ' ');
  return {list.begin(), list.end()};
}

struct Parameters {
  std::set<std::string> known;
  /// A section only gives a material its name, so its other parameters are Abaqus's own business.
  bool are_all_needed = true;
};

/// The cards that describe the mesh. Abaqus/CAE writes a *System without data, which changes nothing.
const std::map<std::string, Parameters> mesh_keywords{
    {"node", {word_set("input nset system")}},
    {"element", {word_set("type elset input")}},
    {"nset", {word_set("nset elset generate input instance internal unsorted")}},
    {"elset", {word_set("elset generate input instance internal unsorted")}},
    {"surface", {word_set("name type input internal trim property filletradius")}},
    {"solidsection", {word_set("elset material"), false}},
    {"shellsection", {word_set("elset material"), false}},
    {"membranesection", {word_set("elset material"), false}},
    {"part", {word_set("name")}},
    {"endpart", {}},
    {"assembly", {word_set("name")}},
    {"endassembly", {}},
    {"instance", {word_set("name part")}},
    {"endinstance", {}},
    {"system", {}},
    {"include", {word_set("input")}}};

/// These make or move nodes and elements.
const std::set<std::string> generating_keywords =
    word_set("ngen nfill ncopy nmap elgen elcopy import imperfection symmetricmodelgeneration");

/// These join parts that share no nodes.
const std::set<std::string> constraint_keywords =
    word_set("tie mpc equation embeddedelement shelltosolidcoupling");

/// These describe loads, supports and output. What stands in a step, or follows a material, is of the same
/// kind.
const std::set<std::string> analysis_keywords = word_set(
    "heading preprint restart material step endstep amplitude boundary initialconditions physicalconstants "
    "orientation distribution distributiontable transform sectioncontrols hourglassstiffness "
    "transverseshearstiffness beamsection beamgeneralsection shellgeneralsection nodalthickness normal mass "
    "rotaryinertia nonstructuralmass spring dashpot rigidbody coupling kinematic distributing "
    "kinematiccoupling "
    "surfaceinteraction surfacebehavior friction contact contactpair contactinclusions contactexclusions "
    "contactpropertyassignment gapconductance filmproperty timepoints filter fileformat parameter "
    "impedanceproperty acousticwaveformulation constraintcontrols end");

std::string without_blanks(std::string_view word) {
  std::string result = lower_case(word);
  result.erase(std::remove(result.begin(), result.end(), ' '), result.end());
  return result;
}

std::set<std::string> all_keywords() {
  std::set<std::string> all = analysis_keywords;
  all.insert(generating_keywords.begin(), generating_keywords.end());
  all.insert(constraint_keywords.begin(), constraint_keywords.end());
  for (const auto& entry : mesh_keywords) {
    all.insert(entry.first);
  }
  return all;
}

/// Makes a card from a keyword line's fields, with its words spelled out.
Card card_of(const std::vector<std::string>& fields, const std::string& origin) {
  static const std::set<std::string> keywords = all_keywords();
  Card card{spelled_out(without_blanks(fields[0].substr(1)), keywords), {}, origin, {}};
  const auto of_mesh = mesh_keywords.find(card.keyword);
  for (auto field = fields.begin() + 1; of_mesh != mesh_keywords.end() && field != fields.end(); ++field) {
    const Parameters& parameters = of_mesh->second;
    const std::size_t equals = std::min(field->find('='), field->size());
    const std::string name = spelled_out(without_blanks(field->substr(0, equals)), parameters.known);
    if (parameters.are_all_needed && !field->empty() && parameters.known.count(name) == 0) {
      throw InputError(
          text(origin, ": the parameter ", quote(trim(field->substr(0, equals))), " of ", quote(fields[0]),
               " is not known, or is short for several, and may change the mesh; known are: ",
               parameters.known.empty() ? "none" : join({parameters.known.begin(), parameters.known.end()})));
    }
    card.options[name] = trim(field->substr(std::min(equals + 1, field->size())));
  }
  return card;
}

/// The items between commas that stand outside quotes, without the quotes.
std::vector<std::string> fields_of(std::string_view line) {
  std::vector<std::string> fields(1);
  bool is_quoted = false;
  for (const char c : line) {
    if (c == '"') {
      is_quoted = !is_quoted;
    } else if (c == ',' && !is_quoted) {
      fields.emplace_back();
    } else {
      fields.back() += c;
    }
  }
  for (std::string& field : fields) {
    field = std::string(trim(field));
  }
  while (!fields.empty() && fields.back().empty()) {
    fields.pop_back();
  }
  return fields;
}

class CardReader {
 public:
  explicit CardReader(std::filesystem::path folder) : main_folder_(std::move(folder)) {}

  void read(const std::string& content, const std::filesystem::path& folder, const std::string& prefix) {
    std::istringstream lines(content);
    std::size_t number = 0;
    for (std::string line; std::getline(lines, line);) {
      const std::string origin = prefix + "line " + std::to_string(++number);
      line = std::string(trim(line));
      if (line.empty() || line.rfind("**", 0) == 0) {
        continue;
      }
      if (line.front() != '*') {
        if (is_kept_) {
          cards.back().rows.push_back({fields_of(line), line.back() == ',', origin});
        } else if (cards.empty() && line.rfind("written by meshio", 0) == 0) {
          is_from_meshio_ = true;
        }
        continue;
      }
      // Options go on after a last comma. Some writers leave such a comma with nothing to follow.
      for (std::string more;
           line.back() == ',' && std::isalpha(lines.peek()) != 0 && std::getline(lines, more); ++number) {
        line += trim(more);
      }
      start_card(line, origin, folder);
    }
  }

  std::vector<Card> cards;

 private:
  void start_card(const std::string& line, const std::string& origin, const std::filesystem::path& folder) {
    const std::vector<std::string> fields = fields_of(line);
    Card card = card_of(fields, origin);
    if (is_from_meshio_ && card.option("type") == "CAX4P") {  // meshio gives any quadrilateral this type
      card.options["type"] = "CPS4";
    }
    const std::string input = card.option("input");
    if (card.keyword != "include") {
      admit(std::move(card), fields[0]);
      if (!is_kept_ || input.empty()) {
        return;
      }
    }
    include(input, origin, folder);
  }

  void admit(Card card, const std::string& spelled) {
    const std::string& keyword = card.keyword;
    const bool is_mesh = mesh_keywords.count(keyword) > 0;
    is_in_step_ = keyword == "step" || (is_in_step_ && keyword != "endstep");
    is_in_material_ =
        keyword == "material" || (is_in_material_ && !is_mesh && analysis_keywords.count(keyword) == 0);
    is_kept_ = is_mesh;
    if (is_kept_) {
      cards.push_back(std::move(card));
    } else if (constraint_keywords.count(keyword) > 0) {
      throw InputError(
          card.origin + ": " + quote(spelled) +
          " is a constraint between nodes, which is not supported; parts are joined only where they "
          "share nodes, so merge them, or remove the card to solve without it");
    } else if (generating_keywords.count(keyword) > 0) {
      throw InputError(card.origin + ": " + quote(spelled) +
                       " changes the mesh, and is not supported; write the nodes and elements out in full");
    } else if (!is_in_step_ && !is_in_material_ && analysis_keywords.count(keyword) == 0) {
      throw InputError(card.origin + ": the keyword " + quote(spelled) +
                       " is not known; if it leaves the mesh as it is, remove it");
    }
  }

  void include(const std::string& name, const std::string& origin, const std::filesystem::path& folder) {
    // Abaqus starts a relative path from the job's folder, and other programs from the including file's.
    std::error_code error;
    const std::filesystem::path file =
        std::filesystem::exists(main_folder_ / name, error) ? main_folder_ / name : folder / name;
    if (!std::filesystem::is_regular_file(file, error)) {
      throw InputError(origin + ": the included file " + quote(name) + " does not exist");
    }
    if (!open_files_.insert(std::filesystem::canonical(file, error)).second) {
      throw InputError(origin + ": the includes go round in a circle");
    }
    read(rim::read_text(file), file.parent_path(), name + ", ");
    open_files_.erase(std::filesystem::canonical(file, error));
  }

  std::filesystem::path main_folder_;
  std::set<std::filesystem::path> open_files_;
  /// The rows that follow belong to the last of `cards`.
  bool is_kept_ = false;
  bool is_from_meshio_ = false;
  bool is_in_step_ = false;
  bool is_in_material_ = false;
};

}  // namespace

std::string spelled_out(const std::string& word, const std::set<std::string>& known) {
  std::vector<std::string> fitting;
  std::copy_if(known.begin(), known.end(), std::back_inserter(fitting),
               [&](const std::string& name) { return name.rfind(word, 0) == 0; });
  // SURF is SURFACE, although SURFACE INTERACTION begins so too.
  const bool is_clear = !word.empty() && !fitting.empty() && fitting.back().rfind(fitting.front(), 0) == 0;
  return is_clear ? fitting.front() : word;
}

std::string Card::option(const std::string& name) const {
  const auto entry = options.find(name);
  return entry == options.end() ? "" : entry->second;
}

std::vector<Card> read_cards(const std::string& content, const std::filesystem::path& folder) {
  CardReader reader(folder);
  reader.read(content, folder, "");
  return std::move(reader.cards);
}

}  // namespace steklov
