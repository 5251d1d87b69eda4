#pragma once

#include <memory>
#include <set>
#include <string>
#include <vector>

namespace dealii {
template <int, int>
class Triangulation;
}

namespace steklov {

struct CurvedCells;

/// What to do with one cell.
enum class Change : char { keep, split, raise_degree };

/// What a geometry has to tell the user about its mesh.
struct MeshNotes {
  /// One line for standard output, such as what was read from a file. Empty for none.
  std::string summary;
  /// Warnings about the mesh, which join those of the run.
  std::vector<std::string> warnings;
  /// About how far the boundary stays from the intended shape, however it is refined. Error estimates allow
  /// for it.
  double distance_from_model = 0;
  /// Any text that changes with what the geometry has read, beyond the files that its parameters name. A
  /// sweep resumes only while it is the same.
  std::string fingerprint{};
  /// The unit of length in metres, or 0 if nothing states it.
  double metres = 0;
};

/// A side between two coarse cells that belongs to a boundary part, as a thin metal sheet does. Such a part
/// can be Dirichlet; for another condition the geometry must cut it open. If it is not listed, its inner
/// sides have no effect.
struct InnerSide {
  /// The triangulation's indices of its corners, in any order.
  std::vector<unsigned> vertices;
  /// A boundary id, which the boundary itself need not have.
  unsigned id = 0;
};

/// A deal.II triangulation in two or three dimensions, with names for its parts and a degree for each cell.
/// Cells are counted by deal.II's active cell index. On a distributed mesh, a process counts only its own
/// cells.
class Mesh {
 public:
  /// An empty triangulation, for a geometry to fill.
  explicit Mesh(unsigned dimension);
  /// Borrows your triangulation, which must outlive the mesh.
  template <int dim>
  explicit Mesh(dealii::Triangulation<dim, dim>& triangulation);
  Mesh(Mesh&&) noexcept;
  Mesh& operator=(Mesh&&) noexcept;
  ~Mesh();

  unsigned dimension() const;
  template <int dim>
  dealii::Triangulation<dim, dim>& triangulation();
  template <int dim>
  const dealii::Triangulation<dim, dim>& triangulation() const;

  /// Replaces an unrefined mesh, the same on all processes of MPI_COMM_WORLD, by one that p4est spreads over
  /// them.
  void distribute();
  bool is_borrowed() const;
  /// True after `distribute`, and for a borrowed parallel triangulation. All processes must then call
  /// together.
  bool is_distributed() const;

  /// In place of `distribute`: all processes of MPI_COMM_WORLD keep this same mesh, and share the cell
  /// matrices and the factors of each solve. They must call together, and each gets the whole solution. This
  /// suits few cells of high degree, and allows all that one process can do.
  void replicate();
  bool is_replicated() const;

  std::size_t n_cells() const;
  std::size_t n_boundary_faces() const;
  /// Whether the cells are simplices: triangles, or tetrahedra in three dimensions.
  bool has_triangles() const;

  /// A name may be given to several ids. Unless some name is a number, every id is also its own name.
  void name_material(const std::string& name, unsigned id);
  void name_boundary(const std::string& name, unsigned id);
  /// The ids behind a name. Throws InputError, with the names that exist, for an unknown one.
  std::set<unsigned> find_material(const std::string& name) const;
  std::set<unsigned> find_boundary(const std::string& name) const;
  /// The material ids in use, and the best name of one.
  std::set<unsigned> materials() const;
  std::string material_name(unsigned id) const;
  /// The boundary ids in use, and the best name of one. The processes that share a distributed mesh must ask
  /// for the ids together.
  std::set<unsigned> boundary_ids() const;
  std::string boundary_name(unsigned id) const;

  /// Makes a plane mesh in x ≥ 0 the section of a solid about the axis x = 0. Its sides on the axis leave
  /// their parts, and take no condition. Throws InputError for any other mesh.
  void revolve();
  bool is_revolved() const;
  /// The boundary ids that `revolve` has left without a side, since all their sides lay on the axis.
  const std::set<unsigned>& parts_on_axis() const;

  std::vector<InnerSide>& inner_sides();
  const std::vector<InnerSide>& inner_sides() const;

  MeshNotes& notes();
  const MeshNotes& notes() const;

  /// Gives all cells this degree. A new mesh has degree 1.
  void set_degree(unsigned degree);
  /// The same cells with another degree. The two meshes share their triangulation, so refine neither.
  Mesh with_degree(unsigned degree) const;
  unsigned degree(std::size_t cell) const;
  bool has_mixed_degrees() const;
  unsigned max_degree() const;

  /// Children keep their parent's degree. A tetrahedron is cut in eight, and its neighbours as far as they
  /// must be to match; the triangulation then has the new cells alone, as coarse ones.
  void refine_globally(unsigned times = 1);
  /// Some triangles alone are cut in four by bisection, in the same way as tetrahedra.
  void refine(const std::vector<Change>& changes);

  /// The curved shapes that the triangulation cannot hold, for the library's own use.
  CurvedCells& curved_cells();
  const CurvedCells& curved_cells() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace steklov
