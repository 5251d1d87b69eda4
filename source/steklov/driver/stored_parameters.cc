#include "steklov/driver/stored_parameters.h"

#include <algorithm>

#include "steklov/base/text.h"
#include "steklov/study/tanks/tank.h"

namespace steklov {
namespace {

/// The lines of a file, by the keys as the program spells them.
class StoredFile {
 public:
  explicit StoredFile(std::vector<Assignment>& assignments) : assignments_(assignments) {}

  Assignment* find(const std::string& key) const {
    const auto line = std::find_if(assignments_.begin(), assignments_.end(), [&](const Assignment& own) {
      return !own.is_override && !own.opens_subsection && join(own.path, "/") == key;
    });
    return line == assignments_.end() ? nullptr : &*line;
  }

  /// A key that the file lacks has the default of its time, and so counts too.
  bool has(const std::string& key, const std::string& value) const {
    return find(key) == nullptr || find(key)->value == value;
  }

  void set(const std::string& key, const std::string& value) const {
    if (Assignment* line = find(key)) {
      line->value = value;
    }
  }

 private:
  std::vector<Assignment>& assignments_;
};

}  // namespace

void declare_release(const Section& root) {
  root.add_custom(
      "Written by", STEKLOV_VERSION,
      "The release that has stored the file. A file that spells out all other keys is taken for one of "
      "release 0.1, and repeats that release's run.",
      [](const std::string& /*release*/) {});
}

std::vector<Assignment> migrated(std::vector<Assignment> assignments) {
  const StoredFile file(assignments);
  // Nobody types all of these, which belong to different kinds of run.
  for (const char* key :
       {"Sweep/Template", "Source/Exact solution", "Search/Threshold", "Geometry/Polygon/Vertices"}) {
    if (file.find(key) == nullptr || file.find("Written by") != nullptr) {
      return assignments;
    }
  }
  const bool has_no_tolerance =
      file.has("Refinement/Tolerance", "0") && file.has("Refinement/Relative tolerance", "0");
  const bool has_degree = !file.has("Discretization/Degree", "automatic");
  // For a detection the default ranges stood for all that the data show.
  if (!file.has("Detection/Data file", "") && file.has("Search/Real range", "-3, 0.5") &&
      file.has("Search/Imaginary range", "0, 3.5")) {
    file.set("Search/Real range", "unbounded");
    file.set("Search/Imaginary range", "unbounded");
  }
  // Simulations and fits had their own tolerance, whatever the strategy.
  if ((!file.has("Scattering/Directions", "0") || !file.has("Recovery/Unknowns", "")) && !has_degree &&
      file.has("Discretization/Global refinements", "automatic") && file.has("Refinement/Strategy", "none")) {
    file.set("Refinement/Strategy", "automatic");
    file.set("Refinement/Maximum degree", "automatic");
  }
  // Triangles were always cut into quadrilaterals. A fixed degree, plugins and marked steps had tetrahedra
  // cut into hexahedra.
  if (file.has("Discretization/Cells", "automatic") &&
      (((has_degree || file.has("Dimension", "2")) && has_no_tolerance) || !file.has("Plugins", "") ||
       file.has("Refinement/Strategy", "adaptive"))) {
    file.set("Discretization/Cells", "quadrilaterals");
  }
  // A sweep of the fill level stored the default k, though it solved with k = 0.
  if (const Assignment* swept = file.find("Sweep/Parameter");
      swept != nullptr && Tank::is_key_of_level(swept->value)) {
    file.set("Medium/Wavenumber", "0");
  }
  // The earliest files come from before there were predicted steps.
  if (file.find("Refinement/Steps") == nullptr) {
    assignments.insert(assignments.begin(), {{"Refinement", "Steps"}, "marked", "", {}});
  }
  // A sweep or a fit sets the run up again, from these assignments.
  assignments.insert(assignments.begin(), {{"Written by"}, STEKLOV_VERSION, "", {}});
  return assignments;
}

}  // namespace steklov
