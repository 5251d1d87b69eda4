#include "steklov/driver/console.h"

#include <cmath>
#include <csignal>
#include <iostream>
#include <thread>

#include "rim/support/blas_threads.h"
#include "steklov/base/explanation.h"
#include "steklov/base/heap.h"
#include "steklov/base/processes.h"

namespace steklov {

void print_warnings(const std::vector<std::string>& warnings) {
  constexpr std::size_t most = 12;
  for (std::size_t i = 0; i < std::min(warnings.size(), most); ++i) {
    std::cerr << "warning: " << warnings[i] << '\n';
  }
  if (warnings.size() > most) {
    std::cerr << "warning: and " << warnings.size() - most << " more\n";
  }
}

int run_guarded(const std::function<ExitStatus()>& body) {
  // A closed pipe or a full quota must be an error to handle, not the end of the process.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  tune_heap();
  const Communicator communicator = Communicator::world();
  if (!communicator.is_first()) {
    std::cout.setstate(std::ios::failbit);
    std::cerr.setstate(std::ios::failbit);
  }
  ExitStatus status = ExitStatus::failed;
  std::string message;
  try {
    check_launcher();
    rim::reserve_blas_buffers();
    if (!rim::is_blas_thread_safe()) {
      print_warnings(
          {"this OpenBLAS is the serial build, which is not thread-safe, so one thread does all the work; "
           "install its pthread build (libopenblas0-pthread)"});
    }
    return static_cast<int>(body());
  } catch (const InputError& error) {
    status = ExitStatus::bad_input;
    message = error.what();
  } catch (const std::bad_alloc&) {
    message = "out of memory";
  } catch (const std::exception& error) {
    message = explanation(error);
  }
  // The error may be this process's alone or everybody's. The lowest rank that has it speaks first, and its
  // exit ends the rest before their turn.
  std::this_thread::sleep_for(
      std::chrono::duration<double>(communicator.is_first() ? 0 : 4 + 2 * std::log2(communicator.rank())));
  std::cerr.clear();
  std::cerr << "error: " + message + "\n";
  if (communicator.size() > 1) {
    std::cout.flush();
    end_all_processes(static_cast<int>(status));
  }
  return static_cast<int>(status);
}

}  // namespace steklov
