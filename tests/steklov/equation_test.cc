#include <deal.II/grid/grid_generator.h>
#include <gtest/gtest.h>
#include <steklov/discretization/sparse_pencil.h>
#include <steklov/equation/discrete_problem.h>
#include <steklov/equation/elasticity.h>
#include <steklov/refinement/assessment.h>
#include <steklov/refinement/tolerance.h>
#include <steklov/spectrum/solve_cell_matrices.h>

#include "steklov/equation/sites.h"
#include "steklov/refinement/estimates/corner_exponent.h"

namespace steklov {
namespace {

using FormAt = std::function<Complex(const Site&, const Field&, const Field&)>;

/// An equation that has nothing but its forms.
class GivenForms : public Equation {
 public:
  GivenForms(unsigned components, FormAt volume, FormAt boundary = {})
      : components_(components), volume_(std::move(volume)), boundary_(std::move(boundary)) {}

  ElementType element(unsigned /*dimension*/) const override { return {components_}; }
  Integrand weak_form(const Site& at) const override {
    return {at, [&](const Field& u, const Field& v) { return volume_(at, u, v); }};
  }
  Integrand boundary_form(const Site& at) const override {
    return boundary_ ? Integrand(at, [&](const Field& u, const Field& v) { return boundary_(at, u, v); })
                     : Equation::boundary_form(at);
  }

 private:
  unsigned components_;
  FormAt volume_;
  FormAt boundary_;
};

Complex laplacian(const Site& at, const Field& u, const Field& v) {
  return inner(u.gradient, v.gradient) - at.k2n * inner(u.value, v.value);
}

template <int dim>
Mesh unit_ball(unsigned degree) {
  Mesh mesh(dim);
  dealii::GridGenerator::hyper_ball(mesh.triangulation<dim>());
  mesh.set_degree(degree);
  return mesh;
}

Problem problem_with(std::shared_ptr<Equation> equation, double wavenumber = 1) {
  Problem problem;
  problem.wavenumber = wavenumber;
  problem.equation = std::move(equation);
  return problem;
}

Matrix assembled(const CellMatrices& cells) {
  const auto size = static_cast<Index>(cells.n_unknowns());
  Matrix whole = Matrix::Zero(size, size);
  for (std::size_t cell = 0; cell < cells.n_cells(); ++cell) {
    const IndexView unknowns = cells.unknowns(cell);
    Matrix own(unknowns.size(), unknowns.size());
    cells.compute(cell, {own.data(), own.rows(), own.cols()});
    whole(unknowns, unknowns) += own;
  }
  return whole;
}

std::vector<double> real_parts(const Outcome& outcome) {
  std::vector<double> values;
  for (const ReportedEigenvalue& row : outcome.report.cycles.back().eigenvalues) {
    values.insert(values.end(), row.multiplicity, row.value.real());
  }
  return values;
}

void expect_near_all(const std::vector<double>& found, const std::vector<double>& expected,
                     double tolerance) {
  ASSERT_EQ(found.size(), expected.size());
  for (std::size_t i = 0; i < found.size(); ++i) {
    EXPECT_NEAR(found[i], expected[i], tolerance);
  }
}

TEST(Equation, AWeakFormAloneGivesTheMatricesOfTheFastKernels) {
  for (const unsigned degree : {1, 3}) {
    for (const Mesh& mesh : {unit_ball<2>(degree), unit_ball<3>(degree)}) {
      const Matrix fast = assembled(DiscreteProblem(mesh, {}));
      const Matrix general =
          assembled(DiscreteProblem(mesh, problem_with(std::make_shared<GivenForms>(1, laplacian))));
      EXPECT_LT((fast - general).norm(), 1e-14 * fast.norm());
    }
  }
}

TEST(Equation, EveryTermOfAFormAgreesWithFeValuesOnHangingNodesAndMixedDegrees) {
  const auto one_way = [](const Site& at, const Field& u, const Field& v) {
    return Complex(0.3, at.position[1]) * inner(curl(u), v.value) + 0.2 * u.gradient[0][1] * v.gradient[1][0];
  };
  for (const unsigned dimension : {2, 3}) {
    Mesh mesh = dimension == 2 ? unit_ball<2>(2) : unit_ball<3>(1);
    std::vector<Change> changes(mesh.n_cells());
    changes[0] = Change::split;
    changes[1] = Change::raise_degree;
    mesh.refine(changes);
    const Problem problem = problem_with(std::make_shared<GivenForms>(
        3,
        [&](const Site& at, const Field& u, const Field& v) {
          return laplacian(at, u, v) + one_way(at, u, v) + one_way(at, v, u);
        },
        [](const Site& at, const Field& u, const Field& v) {
          return inner(u.value, at.normal) * inner(v.value, at.normal);
        }));
    const DiscreteProblem cells(mesh, problem);
    const SparsePencil pencil(mesh, problem);
    EXPECT_LT((assembled(cells) - Matrix(pencil.a())).norm(), 1e-13 * pencil.a().norm());
    EXPECT_LT((RealMatrix(cells.boundary_matrix()) - Matrix(pencil.b()).real()).norm(),
              1e-13 * pencil.b().norm());
  }
}

TEST(Equation, ALibraryUserReachesAToleranceWithNoPreparation) {
  Mesh mesh = unit_ball<2>(1);
  const MaterialProperty lame([](const Point& /*position*/, unsigned /*material*/) { return Complex(0.25); });
  SolveOptions options;
  options.search.region = {-2.6, 0.5, 0, 0};
  const Outcome outcome = solve_to_tolerance(mesh, problem_with(elasticity(lame, 1.0), 0), options, {1e-8});
  ASSERT_TRUE(outcome.is_success());
  // −λ is 0, 2μ(m + 1)(Λ + μ)/(Λ + 3μ), 2μm and 2(Λ + μ).
  const double step = -2.5 / 3.25;
  expect_near_all(real_parts(outcome), {0, 0, 0, 2 * step, 2 * step, -2, -2, 3 * step, 3 * step, -2.5}, 1e-8);
}

TEST(Equation, ASemidefiniteBoundaryFormAddsNoEigenvalue) {
  // The first component has the Steklov condition. The second has Neumann's, and no resonance.
  const auto equation = std::make_shared<GivenForms>(
      2,
      [](const Site& at, const Field& u, const Field& v) {
        return laplacian(at, u, v) + u.value[1] * v.value[1];
      },
      [](const Site& /*at*/, const Field& u, const Field& v) { return u.value[0] * v.value[0]; });
  Mesh mesh = unit_ball<2>(1);
  SolveOptions options;
  options.search.count = 5;
  const Outcome outcome = solve_to_tolerance(mesh, problem_with(equation, 0), options, {1e-4});
  ASSERT_TRUE(outcome.is_success());
  expect_near_all(real_parts(outcome), {0, -1, -1, -2, -2}, 1e-4);
}

TEST(Equation, CellMatricesOfAUserAreSolved) {
  const Mesh mesh = unit_ball<2>(8);
  const DiscreteProblem cells(mesh, problem_with(default_equation(), 0));
  const Matrix a = assembled(cells);
  for (const PencilKind pencil_kind : {PencilKind::automatic, PencilKind::tree}) {
    SolveOptions options;
    options.pencil_kind = pencil_kind;
    options.search.region = {-1.5, -0.5, 0, 0};
    const rim::Result result = solve_cell_matrices(cells, make_cell_tree(mesh), options);
    ASSERT_EQ(result.count(), 2);
    const auto& [value, vectors] = std::pair(result.eigenvalues[0].value, result.eigenvalues[0].vectors);
    EXPECT_NEAR(value.real(), -1, 1e-8);
    EXPECT_LT((a * vectors - value * (cells.boundary_matrix() * vectors)).norm(), 1e-10);
  }
}

TEST(Equation, FormsThatTheMethodCannotTakeAreRefused) {
  const auto message_for = [](const FormAt& volume, const FormAt& boundary) -> std::string {
    try {
      solve_and_assess(unit_ball<2>(2), problem_with(std::make_shared<GivenForms>(1, volume, boundary)), {},
                       Scrutiny::none);
    } catch (const InputError& error) {
      return error.what();
    }
    return "accepted";
  };
  const auto plus = [](const FormAt& term) -> FormAt {
    return [term](const Site& at, const Field& u, const Field& v) {
      return laplacian(at, u, v) + term(at, u, v);
    };
  };
  const FormAt drift = [](const Site&, const Field& u, const Field& v) {
    return u.gradient[0][0] * v.value[0];
  };
  const FormAt square = [](const Site&, const Field& u, const Field& v) {
    return std::pow(u.value[0] * v.value[0], 2);
  };
  const FormAt wave = [](const Site&, const Field& u, const Field& v) {
    return -2 * u.gradient[0][1] * v.gradient[0][1];
  };
  const FormAt negative = [](const Site&, const Field& u, const Field& v) {
    return -inner(u.value, v.value);
  };
  for (const auto& [message, cause] : {std::pair(message_for(plus(drift), {}), "not symmetric"),
                                       {message_for(plus(square), {}), "bilinear"},
                                       {message_for(plus(wave), {}), "not elliptic"},
                                       {message_for(laplacian, negative), "semidefinite"},
                                       {message_for(laplacian, laplacian), "without gradients"}}) {
    EXPECT_NE(message.find(cause), std::string::npos) << message;
  }
}

TEST(Equation, CornersOfAnElasticBodyHaveWilliamsExponents) {
  const auto exponent = [](double lame, unsigned dimension, double angle, FaceKind start, FaceKind end) {
    const Matrix moduli = principal_part(problem_with(elasticity(lame, 1.0)), {}, 0, dimension);
    const auto ray = [&](int i) {
      return Eigen::Vector3d(std::cos(angle * i / 3), std::sin(angle * i / 3), 0);
    };
    return corner_exponent({{{ray(0), ray(1), &moduli}, {ray(1), ray(2), &moduli}, {ray(2), ray(3), &moduli}},
                            Eigen::Vector3d::UnitZ(),
                            start,
                            end},
                           dimension, 2);
  };
  const FaceKind free = FaceKind::steklov;
  const FaceKind clamped = FaceKind::dirichlet;
  for (const double lame : {1.0, 1e4}) {
    // Free sides: sin αω = −α sin ω, whatever the moduli.
    const double alpha = exponent(lame, 2, 1.5 * M_PI, free, free);
    EXPECT_NEAR(std::sin(1.5 * M_PI * alpha), alpha, 0.02);
    EXPECT_NEAR(exponent(lame, 3, 1.5 * M_PI, free, free), alpha, 1e-6);
    // Where a straight side changes its condition, α = 1/2 + iε; on a slit, 1/4 + iε/2.
    EXPECT_NEAR(exponent(lame, 2, M_PI, clamped, free), 0.5, 0.01);
    EXPECT_NEAR(exponent(lame, 2, 2 * M_PI, free, clamped), 0.25, 0.01);
  }
}

}  // namespace
}  // namespace steklov
