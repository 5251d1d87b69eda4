#pragma once

#include <pybind11/complex.h>
#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>
#include <rim/error.h>

#include <atomic>
#include <chrono>
#include <cstdlib>
#include <exception>
#include <future>
#include <thread>
#include <utility>

// What both extension modules need: Python's errors, and Ctrl-C while the interpreter's lock is released.
namespace steklov::python {

namespace py = pybind11;

using ComplexArray = py::array_t<std::complex<double>, py::array::c_style | py::array::forcecast>;

/// Set when the caller has given up. Work that sees it should end, by any exception.
class Cancellation {
 public:
  void request() { *is_requested_ = true; }
  void check() const {
    if (*is_requested_) {
      throw std::runtime_error("interrupted");
    }
  }

 private:
  std::shared_ptr<std::atomic<bool>> is_requested_ = std::make_shared<std::atomic<bool>>(false);
};

/// Leaves a thread to reach its next check. Should the process end first, it does so without destroying the
/// static objects that the thread is using.
inline void abandon(std::thread& thread, std::function<bool()> has_ended) {
  thread.detach();
  on_exit(
      [](int status, void* argument) {
        if (!(*static_cast<std::function<bool()>*>(argument))()) {
          std::fflush(nullptr);
          std::_Exit(status);
        }
      },
      new std::function<bool()>(std::move(has_ended)));
}

/// Runs the work in a thread of its own, while this one releases the interpreter's lock and looks for
/// signals. What a signal's handler raises is thrown within a second, although one factorization may take
/// minutes. So the work must own all that it uses.
template <typename Work>
auto interruptibly(Cancellation cancellation, Work work) {
  using namespace std::chrono_literals;
  std::packaged_task<decltype(work())()> task(std::move(work));
  auto result = task.get_future();
  const auto has_ended = std::make_shared<std::atomic<bool>>(false);
  std::thread thread([task = std::move(task), has_ended]() mutable {
    std::exchange(task, {})();
    *has_ended = true;
  });
  const auto ends_within = [&](std::chrono::milliseconds time) {
    const py::gil_scoped_release released;
    if (result.wait_for(time) == std::future_status::ready) {
      thread.join();
    }
    return !thread.joinable();
  };
  while (!ends_within(50ms)) {
    if (PyErr_CheckSignals() != 0) {
      const py::error_already_set raised;
      cancellation.request();
      if (!ends_within(700ms)) {
        abandon(thread, [has_ended] { return has_ended->load(); });
      }
      throw py::error_already_set(raised);
    }
  }
  return result.get();
}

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
