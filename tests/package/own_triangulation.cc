#include <deal.II/grid/grid_generator.h>
#include <steklov/medium/function_medium.h>
#include <steklov/spectrum/solve.h>

#include <iostream>

int main() {
  dealii::Triangulation<2> triangulation;
  dealii::GridGenerator::hyper_ball(triangulation);
  triangulation.refine_global(2);
  const dealii::Functions::ConstantFunction<2, steklov::Complex> index(steklov::Complex(4, 4));

  steklov::Mesh mesh(triangulation);
  mesh.set_degree(6);
  steklov::Problem problem;
  problem.medium = std::make_shared<steklov::FunctionMedium<2, steklov::Complex>>(index);
  steklov::SolveOptions options;
  options.search.region = {-1, 0, 0, 4};

  const steklov::Solution solution = steklov::solve(mesh, problem, options);
  std::cout.precision(12);
  for (const rim::Eigenvalue& eigenvalue : solution.spectrum.eigenvalues) {
    std::cout << eigenvalue.value.real() << ' ' << eigenvalue.value.imag() << '\n';
  }
  return solution.spectrum.complete ? 0 : 1;
}
