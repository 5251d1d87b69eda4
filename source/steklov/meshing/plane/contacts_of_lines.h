#pragma once

#include "steklov/meshing/plane/drawing.h"

namespace steklov {

/// Where an arc meets a line, from which a point lies `height(point)` away, on either side. It looks between
/// two fractions of the chord.
struct Meetings {
  Meetings(const Arc& arc, const std::function<double(Complex)>& height, double tolerance, double from = 0,
           double to = 1);

  /// The crossings and tangencies, as fractions of the chord.
  std::vector<double> crossings;
  std::vector<double> tangencies;
};

/// Gives inclusions and slits common points with the lines that they touch, and slits with the interfaces and
/// slits that they cross. A common side becomes one line. Any other contact is left for `separate` to refuse.
/// Throws InputError for a slit along the boundary.
void join_contacts(Drawing& drawing);

}  // namespace steklov
