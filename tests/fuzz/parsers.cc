// The entry of libFuzzer for the project's own parsers. FUZZ_TARGET names one. InputError is the only way in
// which a parser may give up.
#include <rim/matrix_market.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cstdlib>

#include "reader/formats/readers.h"
#include "reader/formats/step_contents.h"
#include "reader/formats/surface_files.h"
#include "reader/surfaces/shells.h"
#include "steklov/base/text.h"
#include "steklov/input/constants.h"
#include "steklov/input/data_files.h"
#include "steklov/input/expression.h"
#include "steklov/input/parameter_store.h"
#include "steklov/input/search_parameters.h"
#include "steklov/meshing/plane/shape_lists.h"
#include "steklov/meshing/subdivision.h"

namespace steklov {
namespace {

std::string as_file(const std::string& bytes) {
  static const int descriptor = memfd_create("input", 0);
  if (ftruncate(descriptor, 0) != 0 || pwrite(descriptor, bytes.data(), bytes.size(), 0) < 0) {
    std::abort();
  }
  return text("/proc/self/fd/", descriptor);
}

void parameters(const std::string& bytes) {
  const std::vector<Assignment> assignments = read_assignments(as_file(bytes));
  ParameterStore store;
  rim::Settings settings;
  std::filesystem::path path;
  std::vector<std::string> names;
  bool flag = false;
  declare_search(store.root().subsection("Search"), settings);
  const Section output = store.root().subsection("Output");
  output.add("Directory", path, "");
  output.add("Names", names, "");
  output.add("Boxes", flag, "");
  Constants::declare(store.root());
  Constants().apply(assignments, store);
  store.as_prm(false);
}

void formula(const std::string& bytes) {
  const ComplexExpression expression(rim::normalize_text(bytes), {"x", "y", "z", "k"});
  expression({0.3, -2, 0, 1});
  for (const Program& part : expression.programs()) {
    part.enclose({Disc::variable(0.3, 0.01), Disc::variable(-2, 3), Disc::variable(0, 0), Disc::constant(1)});
  }
}

void matrix(const std::string& bytes) {
  rim::read_matrix_market(as_file(bytes));
}

void table(const std::string& bytes) {
  std::vector<std::string> warnings;
  if (bytes.find("angle") != std::string::npos || bytes.find("source") != std::string::npos) {
    read_scattering_data(as_file(bytes), 1, 1, warnings);
  } else {
    read_eigenvalues(as_file(bytes), warnings);
  }
}

/// These two go on as far as the lines of the drawing.
void pieces(const std::string& bytes) {
  outline_loop(parse_pieces(rim::normalize_text(bytes)), most_turn(true));
}

/// `Inclusions` and `Holes` have this one parser.
void shapes(const std::string& bytes) {
  for (const NamedShape& shape : parse_shapes(rim::normalize_text(bytes))) {
    shape.arcs(most_turn(true));
  }
}

/// Goes on through the checks, as far as deal.II.
void check(RawMesh raw) {
  const bool is_solid = std::any_of(raw.blocks.begin(), raw.blocks.end(),
                                    [](const RawMesh::Block& block) { return block.dimension == 3; });
  const CheckedMesh checked(std::move(raw), is_solid ? 3 : 2);
  const Subdivision pieces(checked, false);
  checked.summary();
}

template <RawMesh (*parse)(const std::string&)>
void mesh(const std::string& bytes) {
  check(parse(rim::normalize_text(bytes)));
}

template <Surface (*parse)(const std::string&)>
void surface(const std::string& bytes) {
  Surface read = parse(bytes);
  make_closed(0, read);
  Shells(read).points_beside();
}

const std::map<std::string, void (*)(const std::string&)> targets{
    {"prm", parameters},
    {"formula", formula},
    {"mtx", matrix},
    {"table", table},
    {"pieces", pieces},
    {"shapes", shapes},
    {"step", [](const std::string& bytes) { StepContents{rim::normalize_text(bytes)}; }},
    {"mphtxt", mesh<parse_comsol>},
    {"msh", [](const std::string& bytes) { check(parse_old_msh(bytes)); }},
    {"inp",
     [](const std::string& bytes) { check(parse_abaqus(rim::normalize_text(bytes), "/nonexistent")); }},
    {"unv", mesh<parse_unv>},
    {"mesh", mesh<parse_medit>},
    {"freefem", mesh<parse_freefem>},
    {"stl", surface<parse_stl>},
    {"obj", surface<parse_obj>},
    {"off", surface<parse_off>},
    {"ply", surface<parse_ply>},
    {"ucd", mesh<parse_ucd>}};

}  // namespace
}  // namespace steklov

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  static const auto target = steklov::targets.at(std::getenv("FUZZ_TARGET"));
  static const bool can_include = std::set<std::string>{"prm", "inp"}.count(std::getenv("FUZZ_TARGET")) > 0;
  const std::string bytes(data, size);
  // An include must not lead out to the machine's own files.
  const std::string plain = steklov::lower_case(rim::normalize_text(bytes));
  const bool may_include = plain.find("include") != std::string::npos || plain.find('*') != std::string::npos;
  if (may_include && can_include && plain.find('/') != std::string::npos) {
    return 0;
  }
  try {
    target(bytes);
  } catch (const steklov::InputError&) {
    return 0;
  }
  return 0;
}
