#pragma once

#include <gmsh.h>

#include <Eigen/Geometry>

// The solids and the sheets of Gmsh's model. A sheet is a surface that bounds no solid and is embedded in
// none.
namespace steklov {

/// The box around an entity, or by default around the model.
Eigen::AlignedBox3d model_box(const std::pair<int, int>& entity = {-1, -1});
/// Words for a surface or a volume in a message: its number and its place.
std::string describe_entity(const std::pair<int, int>& entity);

bool is_in_physical_group(const std::pair<int, int>& entity);
gmsh::vectorpair free_sheets();

/// Gives common sides to solids that overlap, or are nearer than `gap` or a millionth of the model's
/// diameter. All that comes from an entity keeps its physical groups.
void join_solids(double gap);

/// Embeds the parts of these sheets that lie in solids, and puts them in the physical group `sheet_name`.
/// Returns the other parts.
gmsh::vectorpair embed_sheets(const gmsh::vectorpair& sheets, double gap);

/// The sides inside a model of this dimension that its author means as walls of a tank: those that are
/// embedded, and those between two bodies that are in a physical group.
gmsh::vectorpair baffles_of_model(int dimension);

}  // namespace steklov
