#pragma once

#include <steklov/mesh/mesh.h>
#include <steklov/types.h>

#include <optional>

// Boundary ids that carry their condition with them, through any refinement. Users cannot name them.
namespace steklov {

constexpr unsigned first_reserved_part = 1U << 30U;
/// The axis of a revolved domain.
constexpr unsigned axis_part = first_reserved_part;
/// The circle or sphere at which an exterior domain is cut off.
constexpr unsigned far_part = first_reserved_part + 1;
/// A tank's wall, which is Neumann, and its free surface, which is Steklov.
constexpr unsigned wall_part = first_reserved_part + 2;
constexpr unsigned free_surface_part = first_reserved_part + 3;
/// The Dirichlet faces inside the domain. This id occurs only in output.
constexpr unsigned sheet_part = first_reserved_part + 4;

/// The far sphere's radius over that of the ball which holds the obstacles and all that varies of the medium.
/// A larger sphere has more cells, and a smaller one needs more harmonics.
constexpr double far_over_body_radius = 2;

/// Gives the new id of a boundary face with these corners, if it is to have one.
using SideLabel = std::function<std::optional<unsigned>(const std::vector<Point>& corners)>;
void relabel_boundary(const SideLabel& label, Mesh& mesh);

/// The corners of a part's coarse faces, with repeats. Empty if the mesh has no such part.
std::vector<Point> corners_of_part(const Mesh& mesh, unsigned id);

struct Sphere {
  Point centre;
  double radius;
};
/// The sphere that fits the points best, by least squares. In the plane it is a circle.
Sphere sphere_through(const std::vector<Point>& points, unsigned dimension);

/// The work of `Mesh::revolve`, on its cells.
void find_axis(Mesh& mesh);

}  // namespace steklov
