#pragma once

#include <steklov/refinement/assessment.h>

// A region of high index can trap a wave, as a whispering gallery does. If k is near the wave's resonance,
// one eigenvalue lies far from its usual place. A mesh that misplaces the resonance by more than its width
// leaves that eigenvalue at the usual place, where it seems to have converged. No eigenfunction shows this,
// but the inertia of the form does: it changes as k passes the mesh's own resonance. doc/estimate.md has the
// argument.
namespace steklov {

/// Whether a trapped wave's resonance may lie nearer to k than the mesh's error in it. If so, the cells that
/// cause that error become the assessment's coarse ones, and its spectrum gets a warning with their place.
bool flag_trapped_modes(const Mesh& mesh, const Problem& problem, Assessment& assessment);

}  // namespace steklov
