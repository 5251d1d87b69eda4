#pragma once

#include "steklov/meshing/plane/drawing.h"

namespace steklov {

/// Splits curved lines until the chords lie to each other as the lines do. Throws InputError for lines that
/// cross or touch away from their ends, or form a cusp of the domain.
void separate(Drawing& drawing);

}  // namespace steklov
