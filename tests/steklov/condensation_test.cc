#include <deal.II/grid/grid_generator.h>
#include <gtest/gtest.h>
#include <rim/dense_pencil.h>
#include <steklov/condensation/schur_extractor.h>
#include <steklov/discretization/sparse_pencil.h>
#include <steklov/equation/discrete_problem.h>
#include <steklov/spectrum/solve.h>

#include "lapack_oracle.h"
#include "rim/support/linear_algebra.h"
#include "steklov/condensation/frontal/skeleton.h"

namespace steklov {
namespace {

using rim::testing::lapack_eigenvalues;

class WavyMedium : public Medium {
 public:
  Complex refractive_index(const Point& p, unsigned /*material*/, double /*wavenumber*/) const override {
    return {4 + std::sin(3 * p[0]), 1 + p[1] * p[1]};
  }
  bool has_coefficient() const override { return true; }
  Tensor coefficient(const Point& p, unsigned /*material*/) const override {
    return {{{2 + p[0], 0.3, 0.1}, {0.3, 1, 0}, {0.1, 0, 3}}};
  }
};

template <int dim>
Mesh ball(unsigned degree, unsigned refinements) {
  Mesh mesh(dim);
  dealii::GridGenerator::hyper_ball(mesh.triangulation<dim>());
  mesh.set_degree(degree);
  mesh.refine_globally(refinements);
  return mesh;
}

/// Splits every fifth cell, and if `mixed` raises the degree of every third.
Mesh roughened(Mesh mesh, bool mixed) {
  std::vector<Change> changes(mesh.n_cells());
  for (std::size_t cell = 0; cell < changes.size(); ++cell) {
    changes[cell] = cell % 5 == 1            ? Change::split
                    : mixed && cell % 3 == 0 ? Change::raise_degree
                                             : Change::keep;
  }
  mesh.refine(changes);
  return mesh;
}

SchurExtractor extract(const Mesh& mesh, const Problem& problem) {
  return {DiscreteProblem(mesh, problem), make_cell_tree(mesh), SchurExtractor::Factors::keep};
}

std::vector<unsigned> complement(const std::vector<unsigned>& indices, Index size) {
  std::vector<unsigned> rest;
  for (unsigned i = 0; i < size; ++i) {
    if (std::find(indices.begin(), indices.end(), i) == indices.end()) {
      rest.push_back(i);
    }
  }
  return rest;
}

Matrix left_divide(const Matrix& matrix, Matrix columns) {
  rim::factorize_dense(matrix)->solve(columns);
  return columns;
}

void expect_dense_formulas(const Mesh& mesh, Problem problem) {
  problem.medium = std::make_shared<WavyMedium>();
  const SparsePencil pencil(mesh, problem);
  const Matrix a = pencil.a();
  const Matrix b = pencil.b();
  const SchurExtractor extractor = extract(mesh, problem);
  const std::vector<unsigned>& outer = extractor.unknowns();
  const std::vector<unsigned> inner = complement(outer, a.rows());
  ASSERT_EQ(outer.size(), extractor.n_boundary_unknowns());

  const Matrix coupling = left_divide(a(inner, inner), a(inner, outer));
  const Matrix schur = a(outer, outer) - rim::product(Matrix(a(outer, inner)), coupling);
  EXPECT_LT((extractor.schur_complement() - schur).norm(), 1e-10);
  EXPECT_LT((RealMatrix(extractor.boundary_matrix()) - b(outer, outer).real()).norm(), 1e-12);
  const Matrix extended = extractor.extend(Matrix::Identity(schur.rows(), schur.rows()));
  EXPECT_LT((extended(inner, Eigen::all) + coupling).norm(), 1e-10);
  EXPECT_LT((extractor.neumann_to_dirichlet() - left_divide(a, -b)(outer, outer)).norm(), 1e-10);
}

TEST(Extractor, EqualsTheDenseFormulas) {
  expect_dense_formulas(ball<2>(1, 3), {});
  expect_dense_formulas(ball<2>(3, 1), {});
  expect_dense_formulas(ball<2>(12, 0), {});
}

TEST(Extractor, HandlesHangingNodesAndMixedDegrees) {
  expect_dense_formulas(roughened(roughened(ball<2>(2, 1), true), true), {});
}

/// A plugin that waits for tasks of its own may find its thread running another front meanwhile.
class Reentering : public DiscreteProblem {
 public:
  using DiscreteProblem::DiscreteProblem;

  void compute(std::size_t cell, Eigen::Map<Matrix> matrix) const override {
    DiscreteProblem::compute(cell, matrix);
    extract(ball<2>(1, 0), {});
  }
};

TEST(Extractor, LetsACellMatrixRunAnotherFrontOnItsThread) {
  const Mesh mesh = ball<2>(2, 0);
  const Problem problem;
  const SchurExtractor nested(Reentering(mesh, problem), make_cell_tree(mesh), SchurExtractor::Factors::keep);
  EXPECT_LT((nested.schur_complement() - extract(mesh, problem).schur_complement()).norm(), 1e-12);
}

/// The two cubes on the sheet are split, and the two that touch only its rim are not.
TEST(Sheets, HoldTheCoarseCellsThatTouchTheirRim) {
  Mesh mesh(3);
  dealii::GridGenerator::subdivided_hyper_rectangle(mesh.triangulation<3>(), {2, 2, 1}, {}, {2, 2, 1});
  const auto side = mesh.triangulation<3>().begin()->face(1);
  mesh.inner_sides().push_back(
      {{side->vertex_index(0), side->vertex_index(1), side->vertex_index(2), side->vertex_index(3)}, 7});
  mesh.set_degree(2);
  mesh.refine({Change::split, Change::split, Change::keep, Change::keep});
  const Space space(mesh, {{}, {"7"}, {}});
  const Matrix function = space.to_dofs(Matrix::Ones(static_cast<Index>(space.n_unknowns()), 1));
  int on_sheet = 0;
  for (std::size_t cell = 0; cell < space.n_cells(); ++cell) {
    const Space::Samples samples = space.sample(cell, {{1, 0, 0.4}, {1, 1, 0.4}, {0, 0.3, 0.4}}, function);
    for (Index i = 0; i < samples.values.rows(); ++i) {
      const bool is_held = std::abs(samples.points[i][0] - 1) < 1e-9 && samples.points[i][1] < 1 + 1e-9;
      on_sheet += is_held ? 1 : 0;
      EXPECT_EQ(std::abs(samples.values(i, 0)) < 1e-12, is_held);
    }
  }
  EXPECT_EQ(on_sheet, 13);
}

TEST(Extractor, HandlesThreeDimensions) {
  expect_dense_formulas(ball<3>(1, 1), {});
  expect_dense_formulas(roughened(ball<3>(3, 0), false), {});
}

TEST(Extractor, HandlesDirichletPartsAndOneCell) {
  Mesh mesh(2);
  dealii::GridGenerator::hyper_cube(mesh.triangulation<2>(), 0, 1, true);
  mesh.set_degree(3);
  Problem problem;
  problem.boundary = {{"1"}, {"2"}, [](const Point& p) { return 1 + p[0]; }};
  expect_dense_formulas(mesh, problem);
  mesh.refine_globally(2);
  expect_dense_formulas(roughened(std::move(mesh), true), problem);
}

/// The wavenumbers at which the interior block of the discrete problem with n = 1 is singular, ascending.
std::vector<double> dirichlet_resonances(const Mesh& mesh) {
  const Problem laplace{0, constant_medium(1), {}};
  const Matrix stiffness = SparsePencil(mesh, laplace).a();
  const Matrix mass = stiffness - Matrix(SparsePencil(mesh, {1, laplace.medium, {}}).a());
  const std::vector<unsigned> inner = complement(extract(mesh, laplace).unknowns(), mass.rows());
  std::vector<double> wavenumbers;
  for (const Complex square : lapack_eigenvalues(stiffness(inner, inner), mass(inner, inner))) {
    wavenumbers.insert(wavenumbers.begin(), std::sqrt(square.real()));
  }
  return wavenumbers;
}

void expect_lapacks_eigenvalues(const Mesh& mesh, double wavenumber,
                                PencilKind pencil_kind = PencilKind::dense) {
  const Problem problem{wavenumber, constant_medium(1), {}};
  SolveOptions options;
  options.search.region = {-20, 20, 0, 0};
  options.pencil_kind = pencil_kind;
  const Solution solution = solve(mesh, problem, options);
  const SparsePencil pencil(mesh, problem);
  std::vector<Complex> expected = lapack_eigenvalues(pencil.a(), pencil.b());
  expected.erase(std::remove_if(expected.begin(), expected.end(), [](Complex z) { return std::abs(z) > 20; }),
                 expected.end());
  ASSERT_TRUE(solution.spectrum.complete);
  ASSERT_EQ(solution.spectrum.count(), expected.size());
  auto next = expected.begin();
  for (std::size_t i = 0; i < solution.eigenfunctions.size(); ++i) {
    const rim::Eigenvalue& found = solution.spectrum.eigenvalues[i];
    EXPECT_LT(std::abs(found.value - *next), 1e-10);
    EXPECT_LT(pencil.residual(found.value, solution.eigenfunctions[i]), 1e-12);
    EXPECT_GT(pencil.residual(found.value + 0.1, solution.eigenfunctions[i]), 1e-5);
    next += found.multiplicity;
  }
}

TEST(Extractor, IsSafeAtExactResonancesOfTheDomain) {
  const Mesh mesh = ball<2>(3, 1);
  const std::vector<double> resonances = dirichlet_resonances(mesh);
  for (const std::size_t index : {0, 1, 5}) {
    const SchurExtractor extractor = extract(mesh, {resonances[index], constant_medium(1), {}});
    EXPECT_GT(extractor.unknowns().size(), extractor.n_boundary_unknowns());
    expect_lapacks_eigenvalues(mesh, resonances[index]);
  }
}

TEST(Extractor, IsSafeAtExactResonancesOfAPiece) {
  // The disk's central coarse cell is a square. Alone, as it is and refined, it gives the resonances of a
  // subtree.
  Mesh disk = ball<2>(4, 0);
  const auto center = std::next(disk.triangulation<2>().begin_active(), 2);
  ASSERT_FALSE(center->at_boundary());
  Mesh piece(2);
  dealii::GridGenerator::hyper_cube(piece.triangulation<2>(), 0, std::sqrt(center->measure()));
  piece.set_degree(4);
  for (int level = 0; level < 2; ++level) {
    expect_lapacks_eigenvalues(disk, dirichlet_resonances(piece)[0]);
    piece.refine_globally();
    disk.refine_globally();
  }
}

TEST(TreePencil, IsSafeAtExactResonancesOfTheDomain) {
  const Mesh mesh = ball<2>(3, 1);
  expect_lapacks_eigenvalues(mesh, dirichlet_resonances(mesh)[1], PencilKind::tree);
}

TEST(TreePencil, KeepsAnUnknownOfAResonantPiece) {
  Mesh square(2);
  dealii::GridGenerator::hyper_cube(square.triangulation<2>());
  square.set_degree(1);
  square.refine_globally(7);
  // The pieces are the quadrants, and the first resonance of a uniform grid is known.
  constexpr double cells = 64;
  constexpr double h = 0.5 / cells;
  const double cosine = std::cos(rim::pi / cells);
  const Problem problem{std::sqrt(12 * (1 - cosine) / (2 + cosine)) / h, constant_medium(1), {}};
  const auto skeleton_size = [&](const Problem& any) {
    const DiscreteProblem forms(square, any);
    return Skeleton(forms, make_cell_tree(square), forms.boundary_matrix(), SchurExtractor::Factors::discard,
                    {})
        .unknowns()
        .size();
  };
  EXPECT_GT(skeleton_size(problem), skeleton_size({1, problem.medium, {}}));

  SolveOptions options;
  options.search.region = {-15, 15, 0, 0};
  const rim::Result dense = solve(square, problem, options).spectrum;
  options.pencil_kind = PencilKind::tree;
  const Solution tree = solve(square, problem, options);
  ASSERT_EQ(tree.spectrum.eigenvalues.size(), dense.eigenvalues.size());
  ASSERT_GT(dense.count(), 5);
  const SparsePencil pencil(square, problem);
  for (std::size_t i = 0; i < dense.eigenvalues.size(); ++i) {
    EXPECT_LT(std::abs(tree.spectrum.eigenvalues[i].value - dense.eigenvalues[i].value), 1e-10);
    EXPECT_LT(pencil.residual(dense.eigenvalues[i].value, tree.eigenfunctions[i]), 1e-12);
  }
}

TEST(SparsePencils, IsRightAtAndNearAResonance) {
  const Mesh mesh = ball<2>(3, 1);
  const double resonance = dirichlet_resonances(mesh)[0];
  for (const double offset : {0.0, 1e-10, 1e-3}) {
    const Problem problem{resonance + offset, constant_medium(1), {}};
    SolveOptions options;
    options.search.region = {-20, 20, 0, 0};
    const rim::Result dense = solve(mesh, problem, options).spectrum;
    options.pencil_kind = PencilKind::sparse;
    const rim::Result sparse = solve(mesh, problem, options).spectrum;
    EXPECT_EQ(sparse.count(), dense.count());
    EXPECT_TRUE(sparse.complete && sparse.warnings.empty());
    for (const rim::Eigenvalue& known : dense.eigenvalues) {
      EXPECT_TRUE(std::any_of(
          sparse.eigenvalues.begin(), sparse.eigenvalues.end(),
          [&](const rim::Eigenvalue& found) { return std::abs(found.value - known.value) <= 1e-9; }))
          << known.value;
    }
  }
}

TEST(Extractor, RefusesWhatDoesNotExist) {
  const Mesh mesh = ball<2>(2, 1);
  const Problem laplace{0, constant_medium(1), {}};
  EXPECT_THROW(extract(mesh, laplace).neumann_to_dirichlet(), InputError);
  const SchurExtractor bare(DiscreteProblem(mesh, laplace), make_cell_tree(mesh));
  EXPECT_THROW(bare.extend(bare.schur_complement()), std::logic_error);
}

}  // namespace
}  // namespace steklov
