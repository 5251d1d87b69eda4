#include <steklov/output/output.h>

#include <iomanip>

#include "steklov/base/text.h"
#include "steklov/output/vtu.h"

namespace steklov {
namespace {

void write_mesh(const Results& results, Folder& folder, const std::string& stem) {
  const Space& space = results.solution.space;
  VtuContent content;
  content.cell_fields = {{"degree", {}}, {"material", {}}};
  for (std::size_t cell = 0; cell < space.n_cells(); ++cell) {
    content.cell_fields[0].second.push_back(space.degree(cell));
    content.cell_fields[1].second.push_back(space.material(cell));
  }
  if (results.report.cycles.back().indicator_sum) {
    content.cell_fields.emplace_back("indicator", results.indicators);
  }
  write_vtu(folder, stem, space, content);
}

class CycleMeshes : public Output {
 public:
  bool has_own_subsection() const override { return false; }
  void declare(const Section& section) override {
    section.add("Cycle meshes", is_on_,
                "Write each cycle's mesh, degrees and indicators as mesh-00.vtu, mesh-01.vtu, ….");
  }
  bool runs_on_all_processes() const override { return true; }

  void write_cycle(const Results& results, const Mesh& /*mesh*/, Folder& folder) const override {
    if (is_on_) {
      write_mesh(results, folder,
                 text("mesh-", std::setfill('0'), std::setw(2), results.report.cycles.size() - 1));
    }
  }

  void write(const Results& results, Folder& folder) const override {
    if (results.report.cycles.back().indicator_sum && results.report.cycles.size() > 1) {
      write_mesh(results, folder, "mesh");
    }
  }

 private:
  bool is_on_ = false;
};

const Registration<Output, CycleMeshes> cycle_meshes_plugin("cycle meshes", "each cycle's mesh, as VTU.");

}  // namespace
}  // namespace steklov
