#pragma once

#include <steklov/geometry/geometry.h>
#include <steklov/output/output.h>

#include "steklov/driver/host.h"
#include "steklov/driver/source_run.h"
#include "steklov/driver/sweep_run.h"
#include "steklov/geometry/domain.h"
#include "steklov/input/constants.h"
#include "steklov/input/parameter_store.h"
#include "steklov/output/plan_record.h"
#include "steklov/output/results_file.h"
#include "steklov/study/detection/detection.h"
#include "steklov/study/recovery/recovery.h"
#include "steklov/study/scattering/simulation.h"
#include "steklov/study/tanks/tank.h"

namespace steklov {

/// Everything that a parameter file sets, checked as far as can be without a mesh.
struct Setup {
  /// Loads the plugins that the assignments name, declares all parameters and applies the assignments.
  explicit Setup(std::vector<Assignment> given, Host caller = {});

  /// The assignments as they were given, or as a file that an earlier release has stored means them.
  std::vector<Assignment> assignments;
  Host host;
  ParameterStore store;
  Constants constants;
  std::vector<std::filesystem::path> plugins;
  std::shared_ptr<Geometry> geometry;
  Domain domain;
  Tank tank;
  Problem problem;
  /// The settings' region is in λ, whatever the sign in the file.
  Settings settings;
  /// Neither a range nor a count is set, so the settings have the default count.
  bool has_default_search = false;
  Sweep sweep;
  Source source;
  Scattering scattering;
  Detection detection;
  Recovery recovery;
  bool classical_sign = false;
  std::filesystem::path directory = "output";
  bool wants_full_residual = false;
  bool wants_derivatives = false;
  /// The constants by which each eigenvalue is differentiated.
  std::vector<std::string> differentiated;
  std::vector<std::shared_ptr<Output>> outputs;

  Needs needs() const;
  MeshRequest request() const;
  const Progress& progress() const { return settings.options.search.progress; }
  void set_progress(Progress progress) { settings.options.search.progress = std::move(progress); }
  Record record(Json plan) const;
  /// A run with a tolerance prints only its answer. An experiment or a named strategy prints every cycle.
  bool prints_every_table() const;
  /// A sweep of the fill level need not set one.
  bool is_tank() const;

 private:
  /// Loads the plugins too, since they have parameters of their own.
  void declare_parameters();
  void declare_problem(const Section& root);
  void declare_pencil(const Section& search);
  void declare_output(const Section& section);
  Task task() const;
  void check() const;
  void share_constants();
  void adopt_tank();
  void adopt_search();
  void complete_settings();
};

}  // namespace steklov
