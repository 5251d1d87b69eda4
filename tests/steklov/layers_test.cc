#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/tria.h>
#include <gtest/gtest.h>

#include <random>

#include "steklov/base/sorted.h"
#include "steklov/discretization/cell_shapes.h"
#include "steklov/discretization/integration.h"
#include "steklov/mesh/cut/cutter.h"
#include "steklov/mesh/cut/grading.h"

namespace steklov {
namespace {

Mesh unit_cube(bool of_tetrahedra) {
  Mesh mesh(3);
  if (of_tetrahedra) {
    dealii::GridGenerator::subdivided_hyper_cube_with_simplices(mesh.triangulation<3>(), 2);
  } else {
    dealii::GridGenerator::subdivided_hyper_cube(mesh.triangulation<3>(), 3);
  }
  mesh.set_degree(2);
  return mesh;
}

/// Some of the vertices, edges and boundary faces, by chance.
Grading random_grading(const Mesh& mesh, std::mt19937& dice) {
  Grading grading;
  grading.skin = {{}, 0.02, 0.5, 0.4};
  for (const auto& cell : mesh.triangulation<3>().active_cell_iterators()) {
    if (dice() % 8 == 0) {
      grading.layers[{cell->vertex_index(dice() % 4)}] = dice() % 3;
    }
    if (dice() % 4 == 0) {
      grading.layers[sorted_set(vertices_of(cell->line(dice() % 6)))] = dice() % 3;
    }
    for (const auto& face : cell->face_iterators()) {
      if (face->at_boundary() && dice() % 4 == 0) {
        grading.skin.faces.push_back(sorted_set(vertices_of(face)));
      }
    }
  }
  return grading;
}

// A node that hangs would add to the boundary, and a cell that folds to the volume.
TEST(Layers, FillTheSameSolidWhereverTheyLie) {
  std::mt19937 dice(1);  // NOLINT(cert-msc51-cpp): the same cases in every run
  for (int trial = 0; trial < 6; ++trial) {
    Mesh mesh = unit_cube(trial % 2 == 1);
    CutMesh base(mesh, tensor_cell_shapes(mesh).first);
    std::vector<bool> is_chosen(base.cells.size());
    is_chosen[dice() % is_chosen.size()] = true;
    cutter_for(base).halve(is_chosen, {}, base);
    base.rebase();
    base.write_to(mesh);
    graded(base, random_grading(mesh, dice)).write_to(mesh);
    EXPECT_GT(mesh.n_cells(), 2 * base.cells.size());
    const CellTable table = table_of_nodes(mesh, {}, 0, 1);
    EXPECT_NEAR(volume_of(table), 1, 1e-12) << trial;
    EXPECT_NEAR(measure_of(table, &CellTable::Cell::steklov_faces), 6, 1e-12) << trial;
  }
}

TEST(Layers, CloseInOnASingularityAndStayLongAlongIt) {
  for (const bool of_tetrahedra : {false, true}) {
    Mesh mesh = unit_cube(of_tetrahedra);
    const auto distance = [](const dealii::Point<3>& point) { return std::hypot(point[1], point[2]); };
    Grading grading;
    for (const auto& cell : mesh.triangulation<3>().active_cell_iterators()) {
      for (const unsigned line : cell->line_indices()) {
        if (distance(cell->line(line)->center()) == 0) {
          grading.layers[sorted_set(vertices_of(cell->line(line)))] = 4;
        }
      }
    }
    graded(CutMesh(mesh, tensor_cell_shapes(mesh).first), grading).write_to(mesh);
    std::set<unsigned> on_singularity;
    for (const auto& cell : mesh.triangulation<3>().active_cell_iterators()) {
      double farthest = 0;
      bool touches = false;
      for (const unsigned v : cell->vertex_indices()) {
        farthest = std::max(farthest, distance(cell->vertex(v)));
        if (distance(cell->vertex(v)) < 1e-14) {
          touches = true;
          on_singularity.insert(cell->vertex_index(v));
        }
      }
      EXPECT_TRUE(!touches || farthest < Grading().width(4)) << farthest;
    }
    EXPECT_EQ(on_singularity.size(), grading.layers.size() + 1);
  }
}

TEST(Layers, FollowACurvedBoundaryUnderFurtherRefinement) {
  Mesh mesh(2);
  dealii::GridGenerator::hyper_ball_balanced(mesh.triangulation<2>());
  Grading grading;
  grading.skin = {{}, 1e-4, 1e-3, 0.4};
  for (const auto& face : mesh.triangulation<2>().active_face_iterators()) {
    if (face->at_boundary()) {
      grading.skin.faces.push_back(sorted_set(vertices_of(face)));
    }
  }
  grading.layers[{grading.skin.faces[0][0]}] = 3;
  graded(CutMesh(mesh, tensor_cell_shapes(mesh).first), grading).write_to(mesh);
  mesh.refine_globally();
  mesh.set_degree(8);
  const CellTable table = table_of_nodes(mesh, {}, 0, 1);
  EXPECT_NEAR(volume_of(table), M_PI, 1e-11);
  EXPECT_NEAR(measure_of(table, &CellTable::Cell::steklov_faces), 2 * M_PI, 1e-11);
}

}  // namespace
}  // namespace steklov
