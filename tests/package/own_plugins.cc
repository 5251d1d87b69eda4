// One plugin of each of four kinds.
#include <deal.II/grid/grid_generator.h>
#include <steklov/geometry/geometry.h>
#include <steklov/output/output.h>
#include <steklov/refinement/plugins.h>

#include <ostream>

namespace {

class HalfDisk : public steklov::Geometry {
 public:
  void declare(const steklov::Section& section) override {
    section.add("Radius", radius_, "Of the arc.", 1e-3, 1e3);
  }

  steklov::Mesh create(const steklov::MeshRequest& /*request*/) const override {
    steklov::Mesh mesh(2);
    dealii::GridGenerator::half_hyper_ball(mesh.triangulation<2>(), {}, radius_);
    mesh.name_boundary("diameter", 1);
    return mesh;
  }

 private:
  double radius_ = 1;
};

class Glass : public steklov::Medium {
 public:
  steklov::Complex refractive_index(const steklov::Point& /*point*/, unsigned /*material*/,
                                    double /*wavenumber*/) const override {
    return {2.25, 0.5};
  }
};

class Everywhere : public steklov::Estimator {
 public:
  std::vector<double> indicators(const steklov::Mesh& mesh, const steklov::Problem& /*problem*/,
                                 const steklov::Assessment& /*assessment*/) const override {
    std::vector<double> ones(mesh.n_cells(), 1);
    return ones;
  }
};

class CellCounts : public steklov::Output {
 public:
  void write(const steklov::Results& results, steklov::Folder& folder) const override {
    folder.write("cells.txt", [&](std::ostream& out) {
      for (const steklov::Cycle& cycle : results.report.cycles) {
        out << cycle.cells << '\n';
      }
    });
  }
};

const steklov::Registration<steklov::Geometry, HalfDisk> half_disk("half disk", "the right half of a disk.");
const steklov::Registration<steklov::Medium, Glass> glass("glass", "a little absorbing.");
const steklov::Registration<steklov::Estimator, Everywhere> everywhere("everywhere",
                                                                       "the same for all cells.");
const steklov::Registration<steklov::Output, CellCounts> cell_counts("cell counts", "cells.txt.");

}  // namespace
