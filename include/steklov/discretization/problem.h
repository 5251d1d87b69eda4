#pragma once

#include <steklov/medium/medium.h>

namespace steklov {

class Equation;
/// ∇·(a∇u) + k²n u = 0 in Ω, and ν·a∇u + λ w u = 0 on the Steklov part of ∂Ω.
std::shared_ptr<Equation> default_equation();

/// A part with ∂u/∂ν + h u = 0. Like λw, h multiplies the equation's boundary form.
struct RobinPart {
  std::string name;
  /// The function h. Several threads call it at once.
  std::function<Complex(const Point&, double wavenumber)> coefficient;
};

/// Parts are given by name or id. Every part that is not listed is Steklov.
struct BoundaryConditions {
  std::vector<std::string> neumann;
  std::vector<std::string> dirichlet;
  /// The weight w > 0 in the Steklov condition. An empty function stands for 1.
  std::function<double(const Point&)> weight;
  std::vector<RobinPart> robin{};
  /// Parts that are Steklov in any case. Listing them makes the programs cut their inner sides open.
  std::vector<std::string> steklov{};
};

/// All of an eigenproblem but its domain.
struct Problem {
  double wavenumber = 1;
  std::shared_ptr<Medium> medium = constant_medium({4, 4});
  BoundaryConditions boundary;
  std::shared_ptr<Equation> equation = default_equation();
};

}  // namespace steklov
