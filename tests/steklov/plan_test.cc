#include "steklov/driver/plan.h"

#include <gtest/gtest.h>
#include <steklov/equation/maxwell.h>

#include "steklov/equation/preparation.h"

namespace steklov {
namespace {

/// The arguments of `make_plan`.
struct Request {
  Settings settings;
  Traits traits = traits_of({}, 2);
  Needs needs;
  int ranks = 1;
};

/// Each word changes a request from the defaults.
Request request_for(const std::string& words) {
  const std::map<std::string, void (*)(Request&)> changes{
      {"tolerance", [](Request& r) { r.settings.has_tolerance = true; }},
      {"estimate", [](Request& r) { r.settings.wants_estimate = true; }},
      {"once", [](Request& r) { r.settings.strategy = Strategy::none; }},
      {"global", [](Request& r) { r.settings.strategy = Strategy::global; }},
      {"adaptive", [](Request& r) { r.settings.strategy = Strategy::adaptive; }},
      {"hp", [](Request& r) { r.settings.strategy = Strategy::hp; }},
      {"predicted", [](Request& r) { r.settings.steps = Steps::predicted; }},
      {"marked", [](Request& r) { r.settings.steps = Steps::marked; }},
      {"degree-9", [](Request& r) { r.settings.degree = 9; }},
      {"degree-3", [](Request& r) { r.settings.degree = 3; }},
      {"one-cycle", [](Request& r) { r.settings.cycles = 1; }},
      {"limits", [](Request& r) { r.settings.max_degree = r.settings.max_unknowns = 7; }},
      {"marking", [](Request& r) { r.settings.tunes_marking = true; }},
      {"estimator", [](Request& r) { r.settings.has_other_estimator = r.settings.tunes_marking = true; }},
      {"plugins", [](Request& r) { r.settings.has_plugins = true; }},
      {"triangles", [](Request& r) { r.settings.cells = Cells::simplices; }},
      {"quadrilaterals", [](Request& r) { r.settings.cells = Cells::cubes; }},
      {"file", [](Request& r) { r.settings.has_own_mesh = true; }},
      {"solid", [](Request& r) { r.settings.dimension = 3; }},
      {"full", [](Request& r) { r.settings.route = Route::full; }},
      {"sweep", [](Request& r) { r.settings.task = Task::sweep; }},
      {"source", [](Request& r) { r.settings.task = Task::source; }},
      {"scattering", [](Request& r) { r.settings.task = Task::scattering; }},
      {"maxwell",
       [](Request& r) {
         r.traits = traits_of({1, constant_medium(1), {}, maxwell()}, 3);
       }},
      {"picture", [](Request& r) { r.needs.eigenfunctions = true; }},
      {"digits", [](Request& r) { r.needs.all_digits = true; }},
      {"whole", [](Request& r) { r.needs.whole_mesh = true; }},
      {"residual", [](Request& r) { r.needs.second_assembly = true; }},
      {"ranks", [](Request& r) { r.ranks = 2; }}};
  Request request;
  std::istringstream list(words);
  for (std::string word; list >> word;) {
    changes.at(word)(request);
  }
  return request;
}

Plan plan_for(const std::string& words) {
  const Request request = request_for(words);
  return make_plan(request.settings, request.traits, request.needs, request.ranks);
}

// The rows are what doc/parameters.md and doc/method.md promise.
TEST(Plan, FollowsTheManual) {
  const std::vector<std::array<const char*, 4>> table{
      // request, steps, mesh, factors
      {"", "none", "alone", "discarded"},
      {"picture", "none", "alone", "rounded"},
      {"picture digits", "none", "alone", "kept"},
      {"picture plugins", "none", "alone", "kept"},
      {"digits", "none", "alone", "discarded"},
      {"estimate", "none", "alone", "kept"},
      {"sweep", "none", "alone", "kept"},
      {"source global", "global", "alone", "kept"},
      {"tolerance", "predicted", "alone", "discarded"},
      {"tolerance picture", "predicted", "alone", "kept"},
      {"tolerance plugins", "predicted", "alone", "kept"},
      {"tolerance degree-3", "predicted", "alone", "discarded"},
      {"tolerance hp", "predicted", "alone", "discarded"},
      {"tolerance hp degree-3", "marked", "alone", "kept"},
      {"tolerance hp degree-3 predicted", "predicted", "alone", "discarded"},
      {"tolerance marking", "marked", "alone", "kept"},
      {"tolerance marked", "marked", "alone", "kept"},
      {"tolerance one-cycle", "marked", "alone", "kept"},
      {"tolerance once", "none", "alone", "kept"},
      {"tolerance adaptive predicted", "marked", "alone", "kept"},
      {"file", "checked", "alone", "discarded"},
      {"file degree-3", "none", "alone", "discarded"},
      {"file sweep", "none", "alone", "kept"},
      {"hp", "marked", "alone", "kept"},
      {"maxwell tolerance", "predicted", "alone", "discarded"},
      {"maxwell tolerance hp degree-3", "predicted", "alone", "discarded"},
      {"maxwell global ranks", "global", "replicated", "discarded"},
      {"ranks", "none", "distributed", "discarded"},
      {"ranks adaptive", "marked", "distributed", "kept"},
      {"ranks adaptive estimator", "marked", "replicated", "kept"},
      {"ranks adaptive estimator plugins", "marked", "distributed", "kept"},
      {"ranks tolerance", "predicted", "replicated", "discarded"},
      {"ranks triangles", "none", "replicated", "discarded"},
      {"ranks full", "none", "replicated", "discarded"},
      {"ranks whole", "none", "replicated", "discarded"},
      {"ranks solid", "none", "by size", "discarded"},
      {"ranks solid adaptive", "marked", "distributed", "kept"}};
  for (const auto& [request, steps, mesh, factors] : table) {
    const Json plan = to_json(plan_for(request));
    EXPECT_EQ(plan["steps"], steps) << request;
    EXPECT_EQ(plan["mesh"], mesh) << request;
    EXPECT_EQ(plan["factors"], factors) << request;
  }
}

TEST(Plan, KeepsWhatIsSetAndChoosesTheRest) {
  const std::vector<std::pair<const char*, std::array<unsigned, 3>>> table{
      // request, and then cycles, greatest degree and most unknowns
      {"", {40, 12, 2000000}},
      {"global", {4, 12, 2000000}},
      {"global one-cycle", {1, 12, 2000000}},
      {"tolerance", {40, 18, 2000000}},
      {"scattering", {40, 18, 2000000}},
      {"maxwell tolerance", {40, 18, 300000}},
      {"maxwell tolerance limits", {40, 7, 7}}};
  for (const auto& [request, expected] : table) {
    const Schedule schedule = plan_for(request).schedule;
    EXPECT_EQ((std::array{schedule.cycles, schedule.max_degree, schedule.max_unknowns}), expected) << request;
  }
}

TEST(Plan, KeepsTetrahedraUnlessTheFileHasFixedItsCells) {
  const std::vector<std::array<const char*, 2>> table{{"", "cubes"},
                                                      {"triangles tolerance", "simplices"},
                                                      {"solid", "automatic"},
                                                      {"solid maxwell", "automatic"},
                                                      {"solid tolerance degree-3", "automatic"},
                                                      {"solid degree-3", "cubes"},
                                                      {"solid quadrilaterals tolerance", "cubes"},
                                                      {"solid hp", "cubes"},
                                                      {"solid plugins", "cubes"},
                                                      {"solid residual", "cubes"},
                                                      {"solid triangles degree-3", "simplices"}};
  for (const auto& [request, cells] : table) {
    EXPECT_EQ(to_json(plan_for(request))["cells"], cells) << request;
  }
}

TEST(Plan, NamesTheKeyThatDoesNotFit) {
  const std::vector<std::array<const char*, 2>> table{{"source ranks", "Source/Neumann data"},
                                                      {"source estimate", "Source/Neumann data"},
                                                      {"scattering ranks", "Scattering/Directions"},
                                                      {"solid degree-9", "Discretization/Degree"},
                                                      {"hp predicted", "Refinement/Steps"},
                                                      {"maxwell adaptive", "Refinement/Strategy"},
                                                      {"maxwell tolerance marked", "Refinement/Strategy"},
                                                      {"maxwell estimate estimator", "Refinement/Estimator"},
                                                      {"maxwell residual", "Output/Full residual"},
                                                      {"triangles solid hp", "Discretization/Cells"},
                                                      {"triangles adaptive", "Discretization/Cells"}};
  for (const auto& [request, key] : table) {
    try {
      plan_for(request);
      ADD_FAILURE() << request << " was taken";
    } catch (const ParameterError& error) {
      EXPECT_EQ(error.key(), key) << request;
    }
  }
}

}  // namespace
}  // namespace steklov
