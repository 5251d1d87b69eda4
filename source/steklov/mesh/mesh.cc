#include <deal.II/distributed/tria.h>
#include <steklov/error.h>
#include <steklov/mesh/mesh.h>

#include <variant>

#include "steklov/base/dimension.h"
#include "steklov/mesh/curved_cells.h"
#include "steklov/mesh/cut/cutter.h"
#include "steklov/mesh/part_names.h"
#include "steklov/mesh/reserved_parts.h"
#include "steklov/mesh/triangle_bisection.h"

namespace steklov {

namespace {

/// This process's cells, in order.
template <int dim, typename Body>
void for_each_own_cell(const dealii::Triangulation<dim>& mesh, const Body& body) {
  for (const auto& cell : mesh.active_cell_iterators()) {
    if (cell->is_locally_owned()) {
      body(cell);
    }
  }
}

/// Flags more cells, until those that share a vertex will differ by one level at most. p4est does the same,
/// so the mesh does not depend on the number of processes.
template <int dim>
void balance_at_vertices(dealii::Triangulation<dim>& mesh) {
  for (bool has_changed = true; has_changed;) {
    mesh.prepare_coarsening_and_refinement();
    std::vector<int> finest(mesh.n_vertices());
    for (const auto& cell : mesh.active_cell_iterators()) {
      for (const unsigned v : cell->vertex_indices()) {
        int& level = finest[cell->vertex_index(v)];
        level = std::max(level, cell->level() + (cell->refine_flag_set() ? 1 : 0));
      }
    }
    has_changed = false;
    for (const auto& cell : mesh.active_cell_iterators()) {
      for (const unsigned v : cell->vertex_indices()) {
        if (!cell->refine_flag_set() && finest[cell->vertex_index(v)] > cell->level() + 1) {
          cell->set_refine_flag();
          has_changed = true;
        }
      }
    }
  }
}

}  // namespace

struct Mesh::State {
  template <int dim>
  using Pointer = std::shared_ptr<dealii::Triangulation<dim>>;

  template <typename Body>
  auto visit(const Body& body) const {
    return std::visit([&](const auto& pointer) { return body(*pointer); }, triangulation);
  }

  std::variant<Pointer<2>, Pointer<3>> triangulation;
  PartNames materials;
  PartNames boundaries;
  std::vector<InnerSide> inner_sides;
  MeshNotes notes;
  CurvedCells curved_cells;
  /// Empty unless the mesh is revolved.
  std::optional<std::set<unsigned>> parts_on_axis;
  bool is_borrowed = false;
  bool is_distributed = false;
  bool is_replicated = false;
  unsigned common_degree = 1;
  /// The degree of each active cell. It is empty while all have the common degree.
  std::vector<unsigned char> degrees;
};

Mesh::Mesh(unsigned dimension) : state_(std::make_unique<State>()) {
  if (dimension != 2 && dimension != 3) {
    throw InputError("the dimension must be 2 or 3");
  }
  with_dimension(dimension,
                 [&](auto dim) { state_->triangulation = std::make_shared<dealii::Triangulation<dim>>(); });
}

template <int dim>
Mesh::Mesh(dealii::Triangulation<dim, dim>& triangulation) : state_(std::make_unique<State>()) {
  state_->triangulation = State::Pointer<dim>(&triangulation, [](const auto* /*borrowed*/) {});
  state_->is_borrowed = true;
  state_->is_distributed = dynamic_cast<dealii::parallel::TriangulationBase<dim>*>(&triangulation) != nullptr;
}

Mesh::Mesh(Mesh&&) noexcept = default;
Mesh& Mesh::operator=(Mesh&&) noexcept = default;
Mesh::~Mesh() = default;

unsigned Mesh::dimension() const {
  return 2 + state_->triangulation.index();
}

template <int dim>
dealii::Triangulation<dim, dim>& Mesh::triangulation() {
  return *std::get<State::Pointer<dim>>(state_->triangulation);
}

template <int dim>
const dealii::Triangulation<dim, dim>& Mesh::triangulation() const {
  return *std::get<State::Pointer<dim>>(state_->triangulation);
}

void Mesh::distribute() {
  with_dimension(dimension(), [&](auto dim) {
    if (has_triangles() || triangulation<dim>().n_levels() > 1) {
      throw InputError("only an unrefined mesh of quadrilaterals or hexahedra can be spread over processes");
    }
    if (is_revolved()) {
      throw InputError("a revolved mesh cannot be spread over processes; replicate it");
    }
    const auto shared = std::make_shared<dealii::parallel::distributed::Triangulation<dim>>(MPI_COMM_WORLD);
    shared->copy_triangulation(triangulation<dim>());
    state_->triangulation = State::Pointer<dim>(shared);
  });
  state_->is_distributed = true;
}

void Mesh::replicate() {
  if (is_distributed()) {
    throw InputError("a mesh is either distributed or replicated");
  }
  state_->is_replicated = true;
}

bool Mesh::is_replicated() const {
  return state_->is_replicated;
}

bool Mesh::is_borrowed() const {
  return state_->is_borrowed;
}

bool Mesh::is_distributed() const {
  return state_->is_distributed;
}

std::size_t Mesh::n_cells() const {
  return with_dimension(dimension(), [&](auto dim) {
    const auto* shared = dynamic_cast<const dealii::parallel::TriangulationBase<dim>*>(&triangulation<dim>());
    return shared != nullptr ? shared->n_locally_owned_active_cells() : triangulation<dim>().n_active_cells();
  });
}

std::size_t Mesh::n_boundary_faces() const {
  std::size_t count = 0;
  state_->visit([&](const auto& mesh) {
    for_each_own_cell(mesh, [&](const auto& cell) {
      for (const unsigned face : cell->face_indices()) {
        count += cell->at_boundary(face) ? 1 : 0;
      }
    });
  });
  return count;
}

bool Mesh::has_triangles() const {
  return state_->visit([](const auto& mesh) { return !mesh.all_reference_cells_are_hyper_cube(); });
}

void Mesh::name_material(const std::string& name, unsigned id) {
  state_->materials.add(name, id);
}

void Mesh::name_boundary(const std::string& name, unsigned id) {
  state_->boundaries.add(name, id);
}

std::set<unsigned> Mesh::materials() const {
  return state_->visit([](const auto& mesh) {
    std::set<unsigned> ids;
    for (const auto& cell : mesh.active_cell_iterators()) {
      ids.insert(cell->material_id());
    }
    return ids;
  });
}

std::string Mesh::material_name(unsigned id) const {
  return state_->materials.name_of(id);
}

std::set<unsigned> Mesh::find_material(const std::string& name) const {
  return state_->materials.find(name, materials(), "material");
}

std::set<unsigned> Mesh::boundary_ids() const {
  const auto ids = state_->visit([](const auto& mesh) { return mesh.get_boundary_ids(); });
  return {ids.begin(), ids.end()};
}

std::string Mesh::boundary_name(unsigned id) const {
  return state_->boundaries.name_of(id);
}

std::set<unsigned> Mesh::find_boundary(const std::string& name) const {
  std::set<unsigned> used = boundary_ids();
  used.erase(used.lower_bound(first_reserved_part), used.end());
  used.insert(parts_on_axis().begin(), parts_on_axis().end());
  for (const InnerSide& side : inner_sides()) {
    used.insert(side.id);
  }
  return state_->boundaries.find(name, used, "boundary part");
}

void Mesh::revolve() {
  if (is_revolved()) {
    return;
  }
  const auto ids = [&] { return state_->visit([](const auto& mesh) { return mesh.get_boundary_ids(); }); };
  const auto before = ids();
  find_axis(*this);
  state_->parts_on_axis.emplace(before.begin(), before.end());
  for (const unsigned id : ids()) {
    state_->parts_on_axis->erase(id);
  }
}

bool Mesh::is_revolved() const {
  return state_->parts_on_axis.has_value();
}

const std::set<unsigned>& Mesh::parts_on_axis() const {
  static const std::set<unsigned> none;
  return is_revolved() ? *state_->parts_on_axis : none;
}

std::vector<InnerSide>& Mesh::inner_sides() {
  return state_->inner_sides;
}

const std::vector<InnerSide>& Mesh::inner_sides() const {
  return state_->inner_sides;
}

MeshNotes& Mesh::notes() {
  return state_->notes;
}

const MeshNotes& Mesh::notes() const {
  return state_->notes;
}

CurvedCells& Mesh::curved_cells() {
  return state_->curved_cells;
}

const CurvedCells& Mesh::curved_cells() const {
  return state_->curved_cells;
}

void Mesh::set_degree(unsigned degree) {
  if (degree < 1 || degree > 30) {
    throw InputError("the degree must be from 1 to 30");
  }
  state_->common_degree = degree;
  state_->degrees.clear();
}

Mesh Mesh::with_degree(unsigned degree) const {
  Mesh other(dimension());
  *other.state_ = *state_;
  other.set_degree(degree);
  return other;
}

unsigned Mesh::degree(std::size_t cell) const {
  return has_mixed_degrees() ? state_->degrees.at(cell) : state_->common_degree;
}

bool Mesh::has_mixed_degrees() const {
  return !state_->degrees.empty();
}

unsigned Mesh::max_degree() const {
  return has_mixed_degrees() ? *std::max_element(state_->degrees.begin(), state_->degrees.end())
                             : state_->common_degree;
}

void Mesh::refine_globally(unsigned times) {
  for (unsigned i = 0; i < times; ++i) {
    refine(std::vector<Change>(n_cells(), Change::split));
  }
}

void Mesh::refine(const std::vector<Change>& changes) {
  if (changes.size() != n_cells()) {
    throw std::invalid_argument("Mesh::refine needs one change per cell");
  }
  const bool mixed =
      has_mixed_degrees() || std::count(changes.begin(), changes.end(), Change::raise_degree) > 0;
  if (mixed && is_distributed()) {
    throw InputError("a distributed mesh has one degree");
  }
  // deal.II itself splits simplices only in the plane, and only all at once.
  if (has_triangles() &&
      (dimension() == 3 || mixed || std::count(changes.begin(), changes.end(), Change::keep) > 0)) {
    if (mixed) {
      throw InputError("triangles and tetrahedra have one degree");
    }
    std::vector<bool> is_chosen(changes.size());
    std::transform(changes.begin(), changes.end(), is_chosen.begin(),
                   [](Change change) { return change == Change::split; });
    if (dimension() == 2) {
      return bisect_triangles(is_chosen, *this);
    }
    CutMesh finer(*this);
    tetrahedron_cutter().halve(is_chosen, {}, finer);
    finer.write_to(*this);
    return;
  }
  state_->visit([&](auto& mesh) {
    // Refinement moves no cell, so level and index identify it afterwards.
    std::map<std::pair<int, int>, unsigned char> degree_of;
    auto next = changes.begin();
    for_each_own_cell(mesh, [&](const auto& cell) {
      const Change change = *next++;
      if (change == Change::split) {
        cell->set_refine_flag();
      }
      if (mixed) {
        degree_of[{cell->level(), cell->index()}] =
            degree(cell->active_cell_index()) + (change == Change::raise_degree ? 1 : 0);
      }
    });
    if (!is_distributed() && std::count(changes.begin(), changes.end(), Change::keep) > 0) {
      balance_at_vertices(mesh);
    }
    mesh.execute_coarsening_and_refinement();
    state_->degrees.clear();
    if (mixed) {
      for (const auto& cell : mesh.active_cell_iterators()) {
        const auto own = degree_of.find({cell->level(), cell->index()});
        state_->degrees.push_back(
            own != degree_of.end() ? own->second : degree_of.at({cell->level() - 1, cell->parent_index()}));
      }
    }
  });
}

template Mesh::Mesh(dealii::Triangulation<2, 2>&);
template Mesh::Mesh(dealii::Triangulation<3, 3>&);
template dealii::Triangulation<2, 2>& Mesh::triangulation<2>();
template dealii::Triangulation<3, 3>& Mesh::triangulation<3>();
template const dealii::Triangulation<2, 2>& Mesh::triangulation<2>() const;
template const dealii::Triangulation<3, 3>& Mesh::triangulation<3>() const;

}  // namespace steklov
