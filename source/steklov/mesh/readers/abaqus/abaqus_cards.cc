#include "steklov/mesh/readers/abaqus/abaqus_cards.h"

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

const std::set<std::string> mesh_keywords = word_set(
    "node element nset elset surface solidsection shellsection membranesection part endpart assembly "
    "endassembly instance endinstance");

/// These make, move or join nodes and elements.
const std::set<std::string> unsupported_keywords = word_set(
    "ngen nfill ncopy nmap elgen elcopy tie mpc equation import imperfection symmetricmodelgeneration");

/// Loads, constraints and output. What stands in a step, or follows a material, is of the same kind.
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

/// The pieces between commas that stand outside quotes, without the quotes.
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
    Card card{without_blanks(fields[0].substr(1)), {}, origin, {}};
    for (auto field = fields.begin() + 1; field != fields.end(); ++field) {
      const std::size_t equals = std::min(field->find('='), field->size());
      card.options[without_blanks(field->substr(0, equals))] =
          trim(field->substr(std::min(equals + 1, field->size())));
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
    // Abaqus/CAE writes a *System without data, which changes nothing. The mesh's reader looks at that.
    is_kept_ = is_mesh || keyword == "system";
    if (is_kept_) {
      cards.push_back(std::move(card));
    } else if (unsupported_keywords.count(keyword) > 0) {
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
  bool is_in_step_ = false;
  bool is_in_material_ = false;
};

}  // namespace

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
