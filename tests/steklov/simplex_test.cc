#include "steklov/mesh/simplex/simplex.h"

#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/tria.h>
#include <gtest/gtest.h>

#include "steklov/discretization/elements/basis.h"

namespace steklov {
namespace {

// ∫ xᵃ yᵇ zᶜ = a! b! c! / (a + b + c + 3)!
TEST(Simplex, IntegratesItsOwnProductsExactly) {
  for (unsigned degree = 1; degree <= 8; ++degree) {
    const Basis basis{3, true, degree};
    const Rule rule = gauss_rule(3, true, degree + 1);
    const std::vector<Point> nodes = basis.nodes();
    const Eigen::VectorXd power = Eigen::VectorXd::NullaryExpr(
        basis.size(), [&](Index i) { return nodes[i][0] * std::pow(nodes[i][2], degree - 1); });
    const auto integral_of_square = [&](int direction) {
      const Eigen::VectorXd values = basis.evaluate(rule.points, direction) * power;
      return values.cwiseAbs2().dot(Eigen::VectorXd::Map(rule.weights.data(), values.size()));
    };
    const double of_z = std::tgamma(2 * degree - 1);
    EXPECT_NEAR(integral_of_square(-1) * std::tgamma(2 * degree + 4) / (2 * of_z), 1, 1e-11) << degree;
    EXPECT_NEAR(integral_of_square(0) * std::tgamma(2 * degree + 2) / of_z, 1, 1e-11) << degree;
  }
}

Mesh cube_of_tetrahedra() {
  Mesh mesh(3);
  dealii::GridGenerator::subdivided_hyper_cube_with_simplices(mesh.triangulation<3>(), 1);
  return mesh;
}

/// A node that hangs would leave inner faces without a neighbour.
void expect_unit_cube(const Mesh& mesh) {
  double volume = 0;
  double area = 0;
  for (const auto& cell : mesh.triangulation<3>().active_cell_iterators()) {
    EXPECT_GT(cell->measure(), 0);
    volume += cell->measure();
    for (const auto& face : cell->face_iterators()) {
      const auto normal =
          dealii::cross_product_3d(face->vertex(1) - face->vertex(0), face->vertex(2) - face->vertex(0));
      area += face->at_boundary() ? normal.norm() / 2 : 0;
    }
  }
  EXPECT_NEAR(volume, 1, 1e-13);
  EXPECT_NEAR(area, 6, 1e-13);
}

TEST(Simplex, BisectionLeavesNoHangingNode) {
  Mesh mesh = cube_of_tetrahedra();
  for (int step = 0; step < 4; ++step) {
    const std::size_t before = mesh.n_cells();
    std::vector<Change> changes(before, Change::keep);
    changes[before / 2] = Change::split;
    mesh.refine(changes);
    EXPECT_GE(mesh.n_cells(), before + 7);
    expect_unit_cube(mesh);
  }
}

}  // namespace
}  // namespace steklov
