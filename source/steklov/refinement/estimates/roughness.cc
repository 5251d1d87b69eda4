#include "steklov/refinement/estimates/roughness.h"

#include <steklov/equation/equation.h>
#include <tbb/parallel_for.h>

#include <numeric>

#include "steklov/base/text.h"
#include "steklov/equation/property_source.h"
#include "steklov/medium/formula_medium.h"
#include "steklov/refinement/estimates/formula_scan.h"

namespace steklov {
namespace {

/// A formula that matters in a cell.
struct Subject {
  Enclosure formula;
  double Roughness::*oscillation;
  int face;
  std::string key;
};

std::vector<Subject> subjects_in(const CellShape& shape, const Problem& problem) {
  std::vector<Subject> subjects;
  if (const auto* medium = dynamic_cast<const FormulaMedium*>(problem.medium.get())) {
    if (problem.wavenumber > 0) {
      for (Enclosure& formula : medium->index_enclosures(shape.material, problem.wavenumber)) {
        subjects.push_back({std::move(formula), &Roughness::index, -1, medium->index_key(shape.material)});
      }
    }
    for (Enclosure& formula : medium->coefficient_enclosures(shape.material)) {
      subjects.push_back(
          {std::move(formula), &Roughness::coefficient, -1, medium->coefficient_key(shape.material)});
    }
  }
  for (const MaterialProperty* property : problem.equation->properties()) {
    if (const auto& formulas = property->source().formulas) {
      for (Enclosure& formula : formulas->of(shape.material).enclosures(problem.wavenumber)) {
        subjects.push_back({std::move(formula), &Roughness::coefficient, -1, property->key(shape.material)});
      }
    }
  }
  const auto* weight = problem.boundary.weight.target<WeightFormula>();
  for (int face = 0; weight != nullptr && face < static_cast<int>(shape.faces.size()); ++face) {
    if (shape.faces[face] == FaceKind::steklov) {
      subjects.push_back(
          {enclosure_of(weight->expression.program()), &Roughness::weight, face, "Boundary/Weight"});
    }
  }
  for (int face = 0; face < static_cast<int>(shape.faces.size()); ++face) {
    const auto* h = shape.faces[face] == FaceKind::robin
                        ? problem.boundary.robin[shape.robin_parts[face]].coefficient.target<SpatialFormula>()
                        : nullptr;
    for (Enclosure& formula : h != nullptr ? h->enclosures(problem.wavenumber) : std::vector<Enclosure>()) {
      subjects.push_back({std::move(formula), &Roughness::robin, face, "Boundary/Robin"});
    }
  }
  return subjects;
}

}  // namespace

double Roughness::error(double value_square, double gradient_square, double trace_square,
                        double robin_square) const {
  // The Gauss points lie an eighth of the cell apart, or less. They misplace a jump by half of that.
  constexpr double missed_share = 0.15;
  return missed_share * (index * value_square + coefficient * gradient_square + weight * trace_square +
                         robin * robin_square);
}

std::vector<Roughness> find_roughness(const Mesh& mesh, const Problem& problem,
                                      const std::vector<std::size_t>& cells,
                                      const std::function<const CellShape&(std::size_t)>& shape_of) {
  std::vector<Roughness> found(cells.size());
  std::vector<std::size_t> places;
  // Leaves the cells that pass a test out of `places`, and returns the others' maps.
  const auto narrow_down = [&](unsigned degree, const std::function<bool(std::size_t)>& is_in_doubt) {
    std::vector<std::size_t> kept;
    std::vector<std::size_t> kept_cells;
    for (std::size_t i = 0; i < places.size(); ++i) {
      if (is_in_doubt(i)) {
        kept.push_back(places[i]);
        kept_cells.push_back(cells[places[i]]);
      }
    }
    places = std::move(kept);
    return places.empty() ? std::vector<CellMap>() : cell_maps(mesh, kept_cells, degree);
  };
  const auto subjects_at = [&](std::size_t i) { return subjects_in(shape_of(cells[places[i]]), problem); };
  places.resize(cells.size());
  std::iota(places.begin(), places.end(), 0);
  const std::vector<CellMap> rough_maps =
      narrow_down(2, [&](std::size_t i) { return !subjects_at(i).empty(); });
  const std::vector<CellMap> maps = narrow_down(mesh.dimension() == 2 ? 16 : 8, [&](std::size_t i) {
    const std::vector<Subject> subjects = subjects_at(i);
    return !std::all_of(subjects.begin(), subjects.end(), [&](const Subject& subject) {
      return is_surely_smooth(subject.formula, rough_maps[i]);
    });
  });
  tbb::parallel_for(std::size_t{0}, places.size(), [&](std::size_t i) {
    Roughness& roughness = found[places[i]];
    const std::vector<Subject> subjects = subjects_at(i);
    for (const Subject& subject : subjects) {
      const Feature feature = scan_formula(subject.formula, maps[i], subject.face);
      if (feature.oscillation > roughness.largest()) {
        roughness.is_jump = feature.is_jump;
        roughness.place = feature.place;
        roughness.formula = &subject - subjects.data();
      }
      roughness.*subject.oscillation += feature.oscillation;
    }
  });
  return found;
}

bool is_out_of_reach(std::size_t cells, double error, double goal, bool is_jump, unsigned dimension) {
  // With their graded neighbours so many cells take a few seconds.
  const double most = dimension == 2 ? 12000 : 1000;
  const double share = static_cast<double>(cells) / most;
  // Along a kink the error falls with the square of the cells' size, and along a jump more slowly.
  return error > goal && (share > 1 || (is_jump && share > 0.05 && error * share * share > goal));
}

std::string describe(const Roughness& roughness, const Problem& problem, const CellShape& shape) {
  const Subject subject = subjects_in(shape, problem).at(roughness.formula);
  const bool is_weight = subject.face >= 0;
  const unsigned dimension = shape.map.dimension();
  return text(
      subject.key, " has ", roughness.is_jump ? "a jump or a kink" : "a narrow feature", " near ",
      describe(roughness.place, dimension), " that the mesh does not follow; ",
      is_weight ? "put a vertex of the boundary there"
      : dimension == 2
          ? "use Geometry/Inclusions to make that shape a material"
          : "use a mesh file in which that shape is a material, as Geometry/Inclusions is in the plane");
}

}  // namespace steklov
