#include "steklov/equation/preparation.h"

#include "steklov/discretization/integration.h"
#include "steklov/equation/property_source.h"
#include "steklov/equation/revolution.h"
#include "steklov/equation/sites.h"
#include "steklov/medium/formula_medium.h"

namespace steklov {
namespace {

template <typename Test>
bool has_property(const Problem& problem, const Test& test) {
  const std::vector<const MaterialProperty*> properties = problem.equation->properties();
  return std::any_of(properties.begin(), properties.end(),
                     [&](const MaterialProperty* property) { return test(property->source()); });
}

void refuse_poles(const Problem& problem, const Point& point, unsigned material, unsigned dimension) {
  if (std::isinf(std::abs(problem.medium->refractive_index(point, material, problem.wavenumber)))) {
    checked_index(problem, point, material, dimension);
  }
  for (const MaterialProperty* property : problem.equation->properties()) {
    const auto& formulas = property->source().formulas;
    if (formulas && std::isinf(std::abs(formulas->of(material)(point, problem.wavenumber)))) {
      throw ParameterError(property->key(material),
                           "the value is not finite at " + describe(point, dimension));
    }
  }
}

void check_field_names(const FieldNames& names) {
  for (const std::string& name :
       {names.symbol, names.components[0], names.components[1], names.components[2]}) {
    if (!std::all_of(name.begin(), name.end(),
                     [](unsigned char c) { return c < 128 && std::isalpha(c) != 0; })) {
      throw ParameterError("Equation/Model",
                           "the name of the field " + quote(name) + " must consist of letters");
    }
  }
}

}  // namespace

void prepare_problem(const Mesh& mesh, const Problem& problem) {
  constexpr double largest_wavenumber = 1e50;  // k²n must not overflow
  if ((mesh.n_cells() == 0 && !mesh.is_distributed()) || !problem.medium || !problem.equation ||
      !(problem.wavenumber >= 0 && problem.wavenumber < largest_wavenumber)) {
    throw InputError(
        "a problem needs a mesh with cells, a medium, an equation and a finite wavenumber of 0 or more");
  }
  if (mesh.is_revolved()) {
    require_helmholtz(problem, "Equation/Model", "a revolved domain");
  }
  if (!problem.boundary.robin.empty() && !family_of(problem.equation->element(mesh.dimension())).is_nodal()) {
    throw ParameterError("Boundary/Robin",
                         traits_of(problem, mesh.dimension()).elements + " take no Robin parts");
  }
  problem.medium->prepare(mesh);
  if (problem.medium->has_coefficient() && !problem.equation->takes_coefficient()) {
    const std::string cause = "this equation has no coefficient a; its moduli are set under Equation";
    for (const unsigned material : mesh.materials()) {
      if (problem.medium->coefficient({}, material) != Site().coefficient) {
        throw ParameterError(problem.medium->coefficient_key(material), cause);
      }
    }
    throw ParameterError(problem.medium->coefficient_key(0), cause);
  }
  problem.equation->prepare(mesh);
  problem.equation->check(problem);
  for (const MaterialProperty* property : problem.equation->properties()) {
    if (auto& formulas = property->source().formulas) {
      formulas->prepare(mesh);
    }
  }
  check_field_names(problem.equation->field_names());
}

unsigned components_of(const Problem& problem, unsigned dimension) {
  return problem.equation->element(dimension).components;
}

Traits traits_of(const Problem& problem, unsigned dimension) {
  return family_of(problem.equation->element(dimension)).traits(*problem.equation, dimension);
}

Space space_for(const Mesh& mesh, const Problem& problem, unsigned extra_degree) {
  return {mesh, problem.boundary, extra_degree, problem.equation->element(mesh.dimension())};
}

void announce_mesh(const Space& space, const Problem& problem) {
  // Cells with more points than this are worth a call each, and the medium need not remember them all.
  constexpr Index most_points_a_cell = 128;
  if (!problem.medium->wants_prefetch()) {
    return;
  }
  const CellTable& table = space.table();
  std::vector<Point> points;
  const auto add = [&](const std::vector<Sample>& samples) {
    for (const Sample& sample : samples) {
      points.push_back(sample.position);
    }
  };
  for (std::size_t cell = 0; cell < space.n_cells(); ++cell) {
    if (table.element(cell).geometry.values.rows() <= most_points_a_cell) {
      add(cell_samples(table, cell));
      for (Index node = 0; node < table.nodes(cell).cols(); ++node) {
        std::copy_n(table.nodes(cell).col(node).data(), table.dimension, points.emplace_back().begin());
      }
    }
  }
  for_each_steklov_face(
      table, [&](std::size_t cell, const Element::Face& face) { add(face_samples(table, cell, face)); });
  problem.medium->prefetch(points, std::nullopt);
}

void check_coefficients(const Space& space, const Problem& problem) {
  const CellTable& table = space.table();
  announce_mesh(space, problem);
  for (std::size_t cell = 0; cell < space.n_cells(); ++cell) {
    const unsigned material = space.material(cell);
    std::vector<Sample> samples = cell_samples(table, cell);
    if (is_constant_in(problem, material)) {
      samples.resize(1);
    }
    announce_points(problem, material, static_cast<Index>(samples.size()),
                    [&](Index q) { return samples[q].position; });
    for (const Sample& sample : samples) {
      problem.equation->weak_form(site_at(problem, sample.position, material, table.dimension));
    }
    // Gauss points would never meet the pole of 1/x. NaN at a vertex is harmless: sin(r)/r has one.
    const auto nodes = table.nodes(cell);
    const auto node_at = [&](Index node) {
      Point point{};
      std::copy_n(nodes.col(node).data(), table.dimension, point.begin());
      return point;
    };
    announce_points(problem, material, nodes.cols(), node_at);
    for (Index node = 0; node < nodes.cols(); ++node) {
      refuse_poles(problem, node_at(node), material, table.dimension);
    }
  }
  for_each_steklov_face(table, [&](std::size_t cell, const Element::Face& face) {
    for (const Sample& sample : face_samples(table, cell, face)) {
      boundary_mass_at(problem, sample.position, sample.normal, space.material(cell), table.dimension);
    }
  });
}

bool moduli_may_vary(const Problem& problem) {
  return problem.medium->has_coefficient() || problem.equation->uses_position() ||
         has_property(problem, [](const PropertySource& source) { return !source.is_uniform(); });
}

bool is_constant_in(const Problem& problem, unsigned material) {
  return !problem.medium->has_coefficient() && !problem.equation->uses_position() &&
         problem.medium->constant_index(material, problem.wavenumber) &&
         !has_property(problem, [&](const PropertySource& source) { return source.varies_in(material); });
}

bool is_homogeneous(const Mesh& mesh, const Problem& problem) {
  const std::set<unsigned> materials = mesh.materials();
  return materials.size() == 1 && is_constant_in(problem, *materials.begin());
}

bool has_opaque_coefficients(const Mesh& mesh, const Problem& problem) {
  if (problem.equation->uses_position() || has_property(problem, [](const PropertySource& source) {
        return !source.formulas && source.function;
      })) {
    return true;
  }
  const std::set<unsigned> materials = mesh.materials();
  return dynamic_cast<const FormulaMedium*>(problem.medium.get()) == nullptr &&
         (problem.medium->has_coefficient() ||
          std::any_of(materials.begin(), materials.end(), [&](unsigned material) {
            return !problem.medium->constant_index(material, problem.wavenumber);
          }));
}

}  // namespace steklov
