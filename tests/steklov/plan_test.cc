#include <gtest/gtest.h>

#include <sstream>

#include "steklov/base/text.h"
#include "steklov/driver/first_mesh.h"
#include "steklov/driver/runs.h"
#include "steklov/meshing/triangulation_of.h"

namespace steklov {
namespace {

/// It stands for a mesh file, whose reader would take longer to start than a solve does.
class Tetrahedron : public Geometry {
 public:
  bool is_imported() const override { return true; }

  Mesh create(const MeshRequest& request) const override {
    RawMesh raw;
    raw.points = {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    raw.point_numbers = {1, 2, 3, 4};
    raw.add_element(3, {0, 1, 2, 3}, 1, 1);
    return triangulation_of({raw, 3}, request.keeps_simplices());
  }
};

const Registration<Geometry, Tetrahedron> tetrahedron_plugin("tetrahedron", "one cell.");

/// Each word stands for some settings, which '|' separates.
const std::map<std::string, std::string> settings_by_word{
    {"tolerance", "Refinement/Tolerance=1e-4"},
    {"estimate", "Refinement/Estimate=true"},
    {"once", "Refinement/Strategy=none"},
    {"global", "Refinement/Strategy=global"},
    {"adaptive", "Refinement/Strategy=adaptive"},
    {"hp", "Refinement/Strategy=hp"},
    {"predicted", "Refinement/Steps=predicted"},
    {"marked", "Refinement/Steps=marked"},
    {"degree-9", "Discretization/Degree=9"},
    {"degree-3", "Discretization/Degree=3"},
    {"coarse", "Discretization/Degree=2|Discretization/Global refinements=0"},
    {"refined", "Discretization/Global refinements=1"},
    {"one-cycle", "Refinement/Cycles=1"},
    {"two-cycles", "Refinement/Cycles=2|Refinement/Maximum unknowns=2000"},
    {"limits", "Refinement/Maximum degree=7|Refinement/Maximum unknowns=7"},
    {"marking", "Refinement/Doerfler/Share=0.5"},
    {"default-marking", "Refinement/Estimator=dual weighted|Refinement/Marking=Doerfler"},
    {"Kelly", "Refinement/Estimator=Kelly"},
    {"residual", "Refinement/Estimator=residual"},
    {"simplices", "Discretization/Cells=simplices"},
    {"cubes", "Discretization/Cells=quadrilaterals"},
    {"L-shape", "Geometry/Model=L-shape"},
    {"rectangle", "Geometry/Model=rectangle"},
    {"skin", "Medium/Refractive index=1e5i"},
    {"jump", "Medium/Refractive index=x < 0.3 ? 1e5i : 2e5i"},
    {"revolved", "Geometry/Model=rectangle|Geometry/Revolved=true"},
    {"exterior", "Geometry/Exterior=true"},
    {"tank", "Geometry/Model=rectangle|Tank/Fill level=0.5"},
    {"Robin", "Geometry/Model=rectangle|Boundary/Robin=left: 2"},
    {"ball", "Dimension=3|Geometry/Model=ball"},
    {"cube", "Dimension=3|Geometry/Model=cube"},
    {"clamped", "Boundary/Dirichlet=top"},
    {"tetrahedra", "Dimension=3|Geometry/Model=tetrahedron"},
    {"elasticity", "Equation/Model=elasticity"},
    {"Maxwell", "Equation/Model=Maxwell"},
    {"full", "Search/Pencil=full"},
    {"orders", "Search/Azimuthal orders=1"},
    {"strip", "Search/Imaginary range=0, 1"},
    {"two", "Search/Count=2"},
    {"sweep", "Sweep/Parameter=Medium/Wavenumber"},
    {"source", "Source/Neumann data=x"},
    {"scattering", "Scattering/Directions=4"},
    {"picture", "Output/Eigenfunctions=true"},
    {"traces", "Output/Traces=true"},
    {"matrices", "Output/Matrices=true"},
    {"derivatives", "Output/Derivatives=true"},
    {"second-assembly", "Output/Full residual=true"},
    {"ranks", ""}};

std::unique_ptr<Setup> setup_of(const std::string& words) {
  std::vector<Assignment> assignments{parse_override("Output/Eigenfunctions=false")};
  std::istringstream list(words);
  for (std::string word; list >> word;) {
    for (const std::string& setting : split(settings_by_word.at(word), '|')) {
      assignments.push_back(parse_override(setting));
    }
  }
  auto setup = std::make_unique<Setup>(assignments, Host{std::make_shared<std::ostream>(nullptr)});
  setup->set_progress([](const std::string& /*line*/) {});
  return setup;
}

Plan plan_of(const std::string& words) {
  const std::unique_ptr<Setup> setup = setup_of(words);
  Mesh mesh = make_coarse_mesh(*setup, setup->request());
  return plan_for(*setup, mesh, words.find("ranks") == std::string::npos ? 1 : 2);
}

// The rows are what doc/runs.md and doc/method.md promise.
TEST(Plan, NamesTheModeAndTheStepper) {
  const std::vector<std::array<const char*, 4>> table{
      // request, mode, stepper, cells
      {"", "tolerance", "predicted", "cubes"},
      {"estimate", "tolerance", "predicted", "cubes"},
      {"one-cycle", "tolerance", "predicted", "cubes"},
      {"default-marking", "tolerance", "predicted", "cubes"},
      {"sweep", "tolerance", "predicted", "cubes"},
      {"L-shape", "tolerance", "predicted", "cubes"},
      {"revolved", "tolerance", "predicted", "cubes"},
      {"skin", "tolerance", "layered", "cubes"},
      {"jump", "tolerance", "predicted", "cubes"},
      {"simplices", "tolerance", "bisected", "simplices"},
      {"marking", "tolerance", "marked", "cubes"},
      {"marked", "tolerance", "marked", "cubes"},
      {"source", "tolerance", "marked", "cubes"},
      {"scattering", "tolerance", "predicted", "cubes"},
      {"ball", "tolerance", "predicted", "cubes"},
      {"cube", "tolerance", "predicted", "cubes"},
      {"cube elasticity clamped", "tolerance", "layered", "cubes"},
      {"cube Maxwell", "tolerance", "layered", "cubes"},
      {"tetrahedra", "tolerance", "layered", "simplices"},
      {"tolerance degree-3", "tolerance", "predicted", "cubes"},
      {"tolerance hp degree-3", "tolerance", "predicted", "cubes"},
      {"tolerance adaptive predicted", "tolerance", "marked", "cubes"},
      {"tolerance once", "tolerance", "none", "cubes"},
      {"degree-3", "experiment", "none", "cubes"},
      {"refined", "experiment", "none", "cubes"},
      {"once", "experiment", "none", "cubes"},
      {"once scattering", "experiment", "none", "cubes"},
      {"global", "experiment", "global", "cubes"},
      {"global source", "experiment", "global", "cubes"},
      {"adaptive", "experiment", "marked", "cubes"},
      {"hp", "experiment", "marked", "cubes"},
      {"tetrahedra degree-3", "experiment", "none", "simplices"},
      {"tetrahedra adaptive", "experiment", "marked", "simplices"},
      {"tetrahedra degree-3 cubes", "experiment", "none", "cubes"},
      {"tetrahedra hp", "experiment", "marked", "cubes"},
      {"tetrahedra adaptive Kelly", "experiment", "marked", "simplices"},
      {"simplices adaptive", "experiment", "marked", "simplices"},
      {"tetrahedra degree-3 second-assembly", "experiment", "none", "cubes"}};
  for (const auto& [request, mode, stepper, cells] : table) {
    const Json plan = to_json(plan_of(request));
    EXPECT_EQ(plan["mode"], mode) << request;
    EXPECT_EQ(plan["steps"], stepper) << request;
    EXPECT_EQ(plan["cells"], cells) << request;
  }
}

TEST(Plan, SharesTheMeshAndKeepsTheFactorsAsNeeded) {
  const std::vector<std::array<const char*, 3>> table{
      // request, mesh, factors
      {"", "alone", "discarded"},
      {"picture", "alone", "kept"},
      {"marked", "alone", "kept"},
      {"once", "alone", "discarded"},
      {"once picture", "alone", "rounded"},
      {"once picture traces", "alone", "kept"},
      {"once estimate", "alone", "kept"},
      {"once sweep", "alone", "kept"},
      {"once tank", "alone", "kept"},
      {"ranks", "replicated", "discarded"},
      {"ranks once", "distributed", "discarded"},
      {"ranks adaptive", "distributed", "kept"},
      {"ranks adaptive Kelly", "replicated", "kept"},
      {"ranks once simplices", "replicated", "discarded"},
      {"ranks once full", "replicated", "discarded"},
      {"ranks once matrices", "replicated", "discarded"},
      {"ranks once revolved", "replicated", "discarded"},
      {"ranks once exterior", "replicated", "discarded"},
      {"ranks global cube Maxwell", "replicated", "discarded"},
      {"ranks once ball", "replicated", "discarded"},
      {"ranks adaptive ball", "distributed", "kept"}};
  for (const auto& [request, mesh, factors] : table) {
    const Json plan = to_json(plan_of(request));
    EXPECT_EQ(plan["mesh"], mesh) << request;
    EXPECT_EQ(plan["factors"], factors) << request;
  }
}

TEST(Plan, KeepsWhatIsSetAndChoosesTheRest) {
  const std::vector<std::pair<const char*, std::array<unsigned, 3>>> table{
      // request, and then cycles, greatest degree and most unknowns
      {"", {40, 18, 2000000}},
      {"hp", {40, 12, 2000000}},
      {"once two-cycles", {1, 12, 2000}},
      {"global", {4, 12, 2000000}},
      {"global one-cycle", {1, 12, 2000000}},
      {"scattering", {40, 18, 2000000}},
      {"cube Maxwell", {40, 18, 300000}},
      {"cube Maxwell limits", {40, 7, 7}}};
  for (const auto& [request, expected] : table) {
    const Refinement own = plan_of(request).refinement;
    EXPECT_EQ((std::array{own.cycles, own.max_degree, own.max_unknowns}), expected) << request;
  }
  EXPECT_EQ(plan_of("").refinement.accuracy.relative, 1e-6);
  EXPECT_EQ(plan_of("ball").refinement.accuracy.relative, 1e-3);
  EXPECT_EQ(plan_of("tolerance").refinement.accuracy.acceptable, 0);
  EXPECT_FALSE(plan_of("degree-3").refinement.accuracy.is_wanted());
}

TEST(Plan, NamesTheKeyThatDoesNotFit) {
  const std::vector<std::array<const char*, 2>> table{
      {"source ranks", "Source/Neumann data"},
      {"source once estimate", "Source/Neumann data"},
      {"source revolved", "Source/Neumann data"},
      {"scattering ranks", "Scattering/Directions"},
      {"scattering exterior", "Geometry/Exterior"},
      {"ball degree-9", "Discretization/Degree"},
      {"hp predicted", "Refinement/Steps"},
      {"strip", "Search/Imaginary range"},
      {"orders", "Search/Azimuthal orders"},
      {"cube Maxwell adaptive", "Refinement/Strategy"},
      {"cube Maxwell marked", "Refinement/Strategy"},
      {"cube Maxwell once estimate Kelly", "Refinement/Estimator"},
      {"cube Maxwell second-assembly", "Output/Full residual"},
      {"exterior second-assembly", "Output/Full residual"},
      {"simplices cube hp", "Discretization/Cells"}};
  for (const auto& [request, key] : table) {
    try {
      plan_of(request);
      ADD_FAILURE() << request << " was taken";
    } catch (const InputError& error) {
      EXPECT_NE(std::string(error.what()).find(key + std::string(": ")), std::string::npos) << error.what();
    }
  }
}

class Combinations : public testing::TestWithParam<const char*> {};

// What `make_first_mesh` has let through must be solved to the end, with all its files.
TEST_P(Combinations, AreSolvedOrRefusedBeforeTheFirstSolve) {
  int solved = 0;
  for (const char* equation : {"", "elasticity", "Maxwell"}) {
    for (const char* cells : {"", "simplices", "cubes"}) {
      for (const char* method : {"coarse", "two-cycles", "coarse estimate Kelly",
                                 "coarse adaptive two-cycles", "coarse hp two-cycles residual"}) {
        for (const char* output : {"picture traces derivatives", "matrices", "second-assembly"}) {
          const std::string words = text(GetParam(), " two ", equation, ' ', cells, ' ', method, ' ', output);
          std::unique_ptr<steklov::Setup> setup;
          try {
            setup = setup_of(words);
            make_first_mesh(*setup);
          } catch (const InputError&) {
            continue;
          }
          Folder folder{Folder::InMemory()};
          EXPECT_NO_THROW(run(*setup, folder)) << words;
          solved += static_cast<int>(folder.contents().count("results.json"));
        }
      }
    }
  }
  EXPECT_GE(solved, 10);
}

INSTANTIATE_TEST_SUITE_P(Domains, Combinations,
                         testing::Values("rectangle", "Robin", "revolved", "exterior", "tank",
                                         "revolved tank", "cube", "tetrahedra"));

}  // namespace
}  // namespace steklov
