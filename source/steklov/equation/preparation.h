#pragma once

#include "steklov/discretization/element_family.h"

// What has to be settled between a problem and a mesh before a solve.
namespace steklov {

/// Lets the medium, the equation and its properties look up the mesh's names. Throws InputError if they do
/// not fit each other.
void prepare_problem(const Mesh& mesh, const Problem& problem);

unsigned components_of(const Problem& problem, unsigned dimension);
Traits traits_of(const Problem& problem, unsigned dimension);
/// The space of the equation's element on this mesh.
Space space_for(const Mesh& mesh, const Problem& problem, unsigned extra_degree = 0);

/// Tries the coefficients all over a coarse space, so that bad ones are reported before any long work.
void check_coefficients(const Space& space, const Problem& problem);

/// False if the principal part of the weak form is known to be the same everywhere.
bool moduli_may_vary(const Problem& problem);
/// True if the weak form is known to be the same all over the material.
bool is_constant_in(const Problem& problem, unsigned material);
/// True if the mesh has one material, and the weak form is known to be the same all over it.
bool is_homogeneous(const Mesh& mesh, const Problem& problem);
/// True if some coefficient varies and is not a formula, so that it can only be sampled.
bool has_opaque_coefficients(const Mesh& mesh, const Problem& problem);

/// Tells a medium that wants to know of the points at which the space will ask for n.
void announce_mesh(const Space& space, const Problem& problem);

}  // namespace steklov
