#pragma once

#include <steklov/output/folder.h>
#include <steklov/refinement/report.h>

namespace steklov {

/// The state of a run after a cycle, which is the report's last.
struct Results {
  const Report& report;
  const Solution& solution;
  const Problem& problem;
  /// Each cell's share in the errors. It is empty if the run makes no estimate.
  const std::vector<double>& indicators;
};

/// Writes files. Every registered output runs; one that can be switched off declares a key for that.
class Output : public Plugin {
 public:
  /// Whether `Solution::eigenfunctions` must be filled.
  virtual bool needs_eigenfunctions() const { return false; }

  /// Called with the coarse mesh, before any long work, so that the output can refuse it by an InputError.
  virtual void check(const Mesh& /*mesh*/) const {}
  /// Under mpirun an output runs on the first process, which sees only its own cells, unless this is true.
  virtual bool runs_on_all_processes() const { return false; }

  /// Called after each cycle, while the mesh is the solution's. A file written again replaces the earlier
  /// one.
  virtual void write_cycle(const Results& /*results*/, const Mesh& /*mesh*/, Folder& /*folder*/) const {}
  /// Called after the last cycle.
  virtual void write(const Results& /*results*/, Folder& /*folder*/) const {}

  /// Whether the eigenfunctions need more than the six digits of a picture inside the domain.
  virtual bool needs_all_digits() const { return false; }
  /// Whether under mpirun the first process must see all cells. Each process then keeps the whole mesh.
  virtual bool needs_whole_mesh() const { return false; }
};

}  // namespace steklov
