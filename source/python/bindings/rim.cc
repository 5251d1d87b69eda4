// steklov._rim: the eigensolver, which needs no deal.II. source/python/steklov/rim.py has what users call.
#include <rim/solve.h>
#include <rim/threads.h>

#include "python/bindings/common.h"

namespace steklov::python {
namespace {

using IndexArray = py::array_t<long, py::array::c_style | py::array::forcecast>;

rim::Matrix dense_from(const py::handle& object) {
  const auto array = object.cast<ComplexArray>();
  return rim::Matrix::Map(array.data(), array.shape(1), array.shape(0)).transpose();
}

/// Builds the matrix from its shape and the three arrays of the canonical CSC form.
rim::SparseMatrix sparse_from(const py::handle& object) {
  const auto [rows, columns, starts, indices, values] =
      object.cast<std::tuple<long, long, IndexArray, IndexArray, ComplexArray>>();
  return Eigen::Map<const rim::SparseMatrix>(rows, columns, values.size(), starts.data(), indices.data(),
                                             values.data());
}

template <typename Pencil>
rim::Result search(Pencil a, Pencil b, rim::Settings settings) {
  const Cancellation cancellation;
  settings.progress = [cancellation](const std::string& /*line*/) { cancellation.check(); };
  return interruptibly(cancellation,
                       [a = std::move(a), b = std::move(b), settings] { return rim::solve(a, b, settings); });
}

py::tuple solve(const py::object& a, const py::object& b, std::array<double, 4> region,
                std::array<bool, 2> is_unbounded, unsigned count, double precision,
                bool counts_by_determinant, std::uint64_t seed) {
  rim::Settings settings;
  settings.region = {region[0], region[1], region[2], region[3]};
  settings.any_real_part = count == 0 && is_unbounded[0];
  settings.any_imaginary_part = count == 0 && is_unbounded[1];
  settings.count = count;
  settings.precision = precision;
  settings.verification = counts_by_determinant ? rim::Verification::determinant : rim::Verification::probe;
  settings.seed = seed;
  const rim::Result result = py::isinstance<py::tuple>(a) ? search(sparse_from(a), sparse_from(b), settings)
                                                          : search(dense_from(a), dense_from(b), settings);
  py::list eigenvalues;
  for (const rim::Eigenvalue& found : result.eigenvalues) {
    eigenvalues.append(
        py::make_tuple(found.value, found.error_bound,
                       ComplexArray({found.vectors.cols(), found.vectors.rows()}, found.vectors.data())));
  }
  return py::make_tuple(eigenvalues, result.complete, result.warnings);
}

}  // namespace
}  // namespace steklov::python

// NOLINTNEXTLINE(readability-identifier-naming)
PYBIND11_MODULE(_rim, module) {
  steklov::python::translate_input_errors();
  module.def("solve", &steklov::python::solve);
  module.def("limit_threads", &rim::limit_threads);
}
