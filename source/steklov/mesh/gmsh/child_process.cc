#include "steklov/mesh/gmsh/child_process.h"

#include <fcntl.h>
#include <rim/support/memory.h>
#include <steklov/error.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <boost/archive/binary_iarchive.hpp>
#include <boost/archive/binary_oarchive.hpp>
#include <boost/serialization/array.hpp>
#include <boost/serialization/set.hpp>
#include <boost/serialization/string.hpp>
#include <boost/serialization/vector.hpp>
#include <csignal>
#include <cstring>
#include <fstream>

#include "steklov/base/explanation.h"
#include "steklov/base/text.h"

namespace steklov {
namespace {

void confine_child() {
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  for (const int signal : {SIGINT, SIGTERM, SIGSEGV, SIGABRT, SIGFPE, SIGBUS}) {
    std::signal(signal, SIG_DFL);
  }
  const int sink = open("/dev/null", O_RDWR);
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    dup2(sink, stream);
  }
  double pages_in_use = 0;
  std::ifstream("/proc/self/statm") >> pages_in_use;
  const auto bytes = static_cast<rlim_t>(pages_in_use * getpagesize() + rim::usable_memory() / 2);
  const rlimit memory{bytes, bytes};
  const rlimit no_core{0, 0};
  setrlimit(RLIMIT_AS, &memory);
  setrlimit(RLIMIT_CORE, &no_core);
}

[[noreturn]] void answer(const std::function<RawMesh()>& reader, const std::string& channel) {
  confine_child();
  RawMesh mesh;
  std::string error;
  try {
    mesh = reader();
  } catch (const std::bad_alloc&) {
    error = "reading it takes more than half of this machine's memory; is a count in it wrong?";
  } catch (const std::exception& exception) {
    error = explanation(exception);
  } catch (const std::string& message) {  // as Gmsh throws them
    error = message;
  } catch (...) {
    error = "the reader failed";
  }
  {
    std::ofstream out(channel, std::ios::binary);
    boost::archive::binary_oarchive archive(out);
    archive << error << mesh;
  }
  _exit(0);
}

}  // namespace

RawMesh read_in_child_process(const std::function<RawMesh()>& reader) {
  const int descriptor = memfd_create("mesh", 0);
  const std::string channel = text("/proc/self/fd/", descriptor);
  const pid_t child = descriptor < 0 ? -1 : fork();
  if (child < 0) {
    throw std::runtime_error(text("cannot start the mesh reader: ", std::strerror(errno)));
  }
  if (child == 0) {
    answer(reader, channel);
  }
  int status = 0;
  waitpid(child, &status, 0);
  std::ifstream in(channel, std::ios::binary);
  close(descriptor);
  if (status != 0 || in.peek() == std::ifstream::traits_type::eof()) {
    throw InputError("the mesh reader " +
                     (WIFSIGNALED(status)
                          ? text("stopped (", strsignal(WTERMSIG(status)), "); is the input damaged?")
                          : "quit early; remove any Exit command from the script"));
  }
  RawMesh mesh;
  std::string error;
  boost::archive::binary_iarchive archive(in);
  archive >> error >> mesh;
  if (!error.empty()) {
    throw InputError(error);
  }
  return mesh;
}

}  // namespace steklov
