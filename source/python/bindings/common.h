#pragma once

#include <pybind11/complex.h>
#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>
#include <rim/error.h>

#include <chrono>
#include <exception>
#include <thread>

// What both extension modules need: Python's errors, and Ctrl-C while the interpreter's lock is released.
namespace steklov::python {

namespace py = pybind11;

using ComplexArray = py::array_t<std::complex<double>, py::array::c_style | py::array::forcecast>;

/// Looks for signals whenever the work reports progress. Python handles them only in the thread that made the
/// call.
class SignalWatch {
 public:
  /// Throws what a signal's handler has raised.
  void check() {
    const auto now = std::chrono::steady_clock::now();
    // Taking the lock waits for other threads, up to Python's switch interval of 5 ms.
    constexpr std::chrono::milliseconds interval(50);
    if (std::this_thread::get_id() != caller_ || now < last_ + interval) {
      return;
    }
    last_ = now;
    const py::gil_scoped_acquire lock;
    if (PyErr_CheckSignals() != 0) {
      throw py::error_already_set();
    }
  }

 private:
  std::thread::id caller_ = std::this_thread::get_id();
  std::chrono::steady_clock::time_point last_ = std::chrono::steady_clock::now();
};

/// Messages quote users' text, which need not be UTF-8.
inline void raise(py::handle type, const std::string& message) {
  const auto text = py::reinterpret_steal<py::object>(
      PyUnicode_DecodeUTF8(message.data(), static_cast<Py_ssize_t>(message.size()), "replace"));
  PyErr_SetObject(type.ptr(), text.ptr());
}

inline void translate_input_errors() {
  py::register_local_exception_translator(
      [](std::exception_ptr thrown) {  // NOLINT(performance-unnecessary-value-param)
        try {
          std::rethrow_exception(std::move(thrown));
        } catch (const rim::InputError& error) {
          raise(py::module_::import("steklov.errors").attr("InputError"), error.what());
        }
      });
}

}  // namespace steklov::python
