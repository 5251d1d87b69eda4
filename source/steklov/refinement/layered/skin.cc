#include "steklov/refinement/layered/skin.h"

#include "steklov/base/sorted.h"
#include "steklov/equation/preparation.h"
#include "steklov/refinement/estimates/resolution.h"
#include "steklov/spectrum/weyl.h"

namespace steklov {
namespace {

/// Up to this many widths across a cell, the usual degrees do without layers.
constexpr double thick = 8;
/// At this depth the energy has fallen by e^(−50). A skew cell may take half of that.
constexpr double faded = 25;

/// The ratio of the layers for a field e^(−fading·x). With 0.4 each degree gains a factor of 20 on a field
/// that turns no quicker than it fades. One that turns quicker needs thinner layers, to keep the same number
/// of waves in each.
double layer_ratio(Complex fading) {
  return 1 / (1 + 1.5 * std::min(1.0, M_SQRT2 * fading.real() / std::abs(fading)));
}

}  // namespace

double thickness(const CellShape& shape, unsigned face) {
  const auto corner = [&](unsigned v) {
    return Eigen::Vector3d(shape.map({1.0 * (v % 2), 1.0 * (v / 2 % 2), 1.0 * (v / 4 % 2)}).data());
  };
  double longest = shape.is_simplex ? shape.diameter : 0;
  for (unsigned v = 0; v < 1U << shape.map.dimension() && !shape.is_simplex; ++v) {
    longest = std::max(longest, (corner(v) - corner(v ^ (1U << face / 2))).norm());
  }
  return longest;
}

bool suits_even_cells(const std::vector<CellFacts>& cells, const Problem& problem) {
  if (cells[0].shape.map.dimension() == 2) {
    return false;
  }
  constexpr double sharp = 0.3;  // an angle below 145°
  bool has_own_modes = false;
  double nodes = 0;
  for (const auto& [shape, singularities, roughness] : cells) {
    const Rates rates = rates_in(shape, problem);
    nodes += std::pow(rates.wavenumber * shape.diameter, 3) / (shape.is_simplex ? 6 : 1);
    for (const Singularity& singularity : singularities) {
      has_own_modes = has_own_modes || (singularity.binding > sharp && fades_quickly(rates.fading()));
    }
  }
  // A node for each decay length along every diameter is a few times what is needed, and takes some seconds.
  return has_own_modes && nodes < 2e5;
}

double bound_on_faces(const Mesh& mesh, const std::vector<CellFacts>& cells, const Problem& problem) {
  const CellShape& first = cells[0].shape;
  if (!is_homogeneous(mesh, problem) || moduli_may_vary(problem) || problem.boundary.weight ||
      !problem.boundary.robin.empty() || components_of(problem, first.map.dimension()) > 1) {
    return 0;
  }
  // In a half space ∫ |∇u|² + μ²|u|² is at least μ times the square of the trace. Take the real part of μ² =
  // −k²n.
  const Rates rates = rates_in(first, problem);
  return std::sqrt(std::max(0.0, -rates.inertia.real() * rates.modulus));
}

bool has_skin(const std::vector<CellShape>& shapes, const Problem& problem, double widths) {
  return problem.wavenumber > 0 && std::any_of(shapes.begin(), shapes.end(), [&](const CellShape& shape) {
           const Complex fading = rates_in(shape, problem).fading();
           return fades_quickly(fading) && std::abs(fading) * shape.diameter > widths;
         });
}

Grading::Skin find_skin(const std::vector<CellFacts>& cells, const Problem& problem, double decay) {
  std::set<Vertices> faces;
  double quickest = 0;
  double slowest = std::numeric_limits<double>::infinity();
  double ratio = layer_ratio(1);
  bool is_needed = false;
  for (const CellFacts& cell : cells) {
    const CellShape& shape = cell.shape;
    const Rates rates = rates_in(shape, problem);
    const bool fades = fades_quickly(rates.fading());
    const unsigned dimension = shape.map.dimension();
    const std::vector<Vertices> sides =
        sides_of({shape.vertices.begin(), shape.vertices.begin() + (1U << dimension)}, dimension);
    for (unsigned face = 0; face < sides.size(); ++face) {
      const int other = shape.neighbours[face];
      const bool is_interface =
          fades && other != CellShape::none && cells[other].shape.material != shape.material &&
          rates_in(cells[other].shape, problem).fading().real() < rates.fading().real() / 2;
      if (shape.faces[face] != FaceKind::steklov && !is_interface) {
        continue;
      }
      const double rate = std::max(fades ? rates.wavenumber : 0, is_interface ? 0 : decay * rates.by_decay);
      const double across = thickness(shape, face);
      const bool is_thick =
          fades ? rate * across > thick : rate * across > 2 * thick && rates.wavenumber * across < thick;
      if (is_thick || (fades && rate * shape.diameter > 1)) {  // the skin of one medium has no gaps
        is_needed = is_needed || is_thick;
        faces.insert(sorted_set(sides[face]));
        quickest = std::max(quickest, rate);
        slowest = std::min(slowest, fades ? rates.fading().real() : 0);
        if (fades) {
          ratio = std::max(ratio, layer_ratio(rates.fading()));
        }
      }
    }
  }
  return is_needed ? Grading::Skin{{faces.begin(), faces.end()}, 1 / quickest, faded / slowest, ratio}
                   : Grading::Skin();
}

}  // namespace steklov
