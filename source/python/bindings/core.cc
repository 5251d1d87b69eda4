// steklov._core: the program's runs. source/python/steklov has what users call.
#include <mutex>

#include "python/bindings/common.h"
#include "steklov/base/explanation.h"
#include "steklov/driver/embedded_pencil.h"

namespace steklov::python {
namespace {

/// MPI and MUMPS serve one thread at a time, and a run uses all cores anyway, so runs take turns.
std::timed_mutex turn;

template <typename Work>
auto in_turn(const Cancellation& cancellation, Work work) {
  return interruptibly(cancellation, [cancellation, work = std::move(work)]() mutable {
    std::unique_lock lock(turn, std::defer_lock);
    while (!lock.try_lock_for(std::chrono::milliseconds(50))) {
      cancellation.check();
    }
    try {
      return work();
    } catch (const rim::InputError&) {
      throw;
    } catch (const py::error_already_set&) {
      throw;
    } catch (const std::bad_alloc&) {
      throw;
    } catch (const std::exception& error) {
      throw std::runtime_error(explanation(error));
    }
  });
}

/// The function gets an array with a row for each direction. Any thread may call, copy or drop the result.
decltype(EmbeddedRun::Request::index) index_from(const py::object& function,
                                                 const Cancellation& cancellation) {
  const std::shared_ptr<py::object> held(new py::object(function), [](const py::object* object) {
    if (Py_IsInitialized() != 0) {  // an abandoned run may outlive the interpreter
      const py::gil_scoped_acquire lock;
      delete object;
    }
  });
  return [held, cancellation](const std::vector<Point>& points, unsigned dimension) {
    cancellation.check();
    const py::gil_scoped_acquire lock;
    py::array_t<double> coordinates({std::size_t{dimension}, points.size()});
    for (std::size_t i = 0; i < dimension * points.size(); ++i) {
      coordinates.mutable_data()[i] = points[i % points.size()][i / points.size()];
    }
    const ComplexArray values((*held)(coordinates));
    if (static_cast<std::size_t>(values.size()) != points.size()) {
      throw rim::InputError("the function for n must return one value for each point");
    }
    return std::vector<Complex>(values.data(), values.data() + values.size());
  };
}

/// Starts an `EmbeddedRun` or an `EmbeddedPencil`.
template <typename Work>
std::shared_ptr<Work> start(std::optional<std::string> file,
                            std::vector<std::pair<std::string, std::string>> settings,
                            std::optional<std::string> mesh_tables, const py::object& index) {
  const Cancellation cancellation;
  EmbeddedRun::Request request{std::move(file), std::move(settings), std::move(mesh_tables),
                               index.is_none() ? nullptr : index_from(index, cancellation),
                               [cancellation](const std::string& /*line*/) { cancellation.check(); }};
  return in_turn(cancellation, [request = std::move(request)] { return std::make_shared<Work>(request); });
}

py::dict files_of(const std::shared_ptr<EmbeddedRun>& run) {
  py::dict files;
  for (const auto& [name, content] : *in_turn({}, [run] { return &run->files(); })) {
    files[py::str(name)] = py::bytes(content);
  }
  return files;
}

py::list patches_of(const EmbeddedRun& run) {
  py::list patches;
  for (const EmbeddedRun::Patch& patch : run.patches()) {
    const auto shaped = [&](const auto& entries) {
      // py::array would ask NumPy for the size of an entry, which pybind11 before 2.12 misreads under
      // NumPy 2.
      return py::array_t<std::decay_t<decltype(entries[0])>>(
          std::vector{patch.cells, patch.nodes, entries.size() / (patch.cells * patch.nodes)},
          entries.data());
    };
    patches.append(
        py::make_tuple(patch.is_simplex, patch.degree, shaped(patch.points), shaped(patch.values)));
  }
  return patches;
}

using Pencil = std::shared_ptr<EmbeddedPencil>;

template <typename Number>
py::array_t<Number> array_of(const Number* first, Index count) {
  return py::array_t<Number>(count, first);
}

/// The three arrays of a CSC matrix.
template <typename Sparse>
py::tuple compressed(Sparse matrix) {
  matrix.makeCompressed();
  return py::make_tuple(array_of(matrix.valuePtr(), matrix.nonZeros()),
                        array_of(matrix.innerIndexPtr(), matrix.nonZeros()),
                        array_of(matrix.outerIndexPtr(), matrix.outerSize() + 1));
}

template <auto member>
py::tuple matrix_of(const Pencil& pencil) {
  return compressed(in_turn({}, [pencil] { return (*pencil.*member)(); }));
}

py::tuple places_of(const EmbeddedPencil& pencil) {
  const EmbeddedPencil::Places places = pencil.places();
  return py::make_tuple(array_of(places.points.data(), places.points.size()),
                        array_of(places.components.data(), places.points.cols()));
}

py::tuple boundary_of(const Pencil& pencil) {
  const Cancellation cancellation;
  const EmbeddedPencil::Boundary boundary = in_turn(cancellation, [pencil, cancellation] {
    return pencil->boundary([&](const std::string& /*line*/) { cancellation.check(); });
  });
  return py::make_tuple(array_of(boundary.schur_complement.data(), boundary.schur_complement.size()),
                        compressed(boundary.b), array_of(boundary.unknowns.data(), boundary.b.rows()));
}

}  // namespace
}  // namespace steklov::python

// NOLINTNEXTLINE(readability-identifier-naming)
PYBIND11_MODULE(_core, module) {
  using namespace steklov::python;
  using steklov::EmbeddedPencil;
  using steklov::EmbeddedRun;
  translate_input_errors();
  py::class_<EmbeddedRun, std::shared_ptr<EmbeddedRun>>(module, "Run")
      .def(py::init(&start<EmbeddedRun>))
      .def("results", [](const EmbeddedRun& run) { return py::bytes(run.results()); })
      .def("warnings", &EmbeddedRun::warnings)
      .def("files", &files_of)
      .def("traces_csv", [](const EmbeddedRun& run) { return py::bytes(run.traces_csv()); })
      .def("patches", &patches_of);
  py::class_<EmbeddedPencil, Pencil>(module, "Pencil")
      .def(py::init(&start<EmbeddedPencil>))
      .def("warnings", &EmbeddedPencil::warnings)
      .def("wavenumber", &EmbeddedPencil::wavenumber)
      .def("a", &matrix_of<&EmbeddedPencil::a>)
      .def("b", &matrix_of<&EmbeddedPencil::b>)
      .def("index_mass", &matrix_of<&EmbeddedPencil::index_mass>)
      .def("places", &places_of)
      .def("boundary", &boundary_of);
  module.def("save_files", [](const std::string& folder, const std::map<std::string, std::string>& files) {
    return steklov::save_files(folder, files);
  });
}
