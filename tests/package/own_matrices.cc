#include <rim/solve.h>

#include <iostream>

int main() {
  const rim::Matrix a{{1, 2}, {-2, 1}};
  rim::Settings settings;
  settings.region = {0, 2, 0, 3};
  const rim::Result result = rim::solve(a, rim::Matrix::Identity(2, 2), settings);
  for (const rim::Eigenvalue& eigenvalue : result.eigenvalues) {
    std::cout << eigenvalue.value.real() << ' ' << eigenvalue.value.imag() << '\n';
  }
  return result.complete ? 0 : 1;
}
