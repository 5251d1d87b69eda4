#include "steklov/base/child_process.h"

#include <fcntl.h>
#include <poll.h>
#include <spawn.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <utility>
#include <vector>

#include "steklov/base/interrupted.h"

namespace steklov {
namespace {

/// The environment without what a launcher says to its own processes, and with no threads for BLAS, which
/// nothing would use.
std::vector<char*> environment_of_child() {
  static std::string one_thread = "OPENBLAS_NUM_THREADS=1";
  const std::array<std::string_view, 4> left_out{"OMPI_", "PMIX_", "PMI_", "OPENBLAS_NUM_THREADS="};
  std::vector<char*> entries{one_thread.data()};
  for (char** entry = environ; *entry != nullptr; ++entry) {
    const auto begins = [&](std::string_view start) { return std::string_view(*entry).rfind(start, 0) == 0; };
    if (std::none_of(left_out.begin(), left_out.end(), begins)) {
      entries.push_back(*entry);
    }
  }
  entries.push_back(nullptr);
  return entries;
}

/// Returns 0, or the number of the error.
int spawn(std::string program, int channel, pid_t& id) {
  const std::array<char*, 2> arguments{program.data(), nullptr};
  const std::vector<char*> environment = environment_of_child();
  posix_spawn_file_actions_t files;
  posix_spawn_file_actions_init(&files);
  posix_spawn_file_actions_adddup2(&files, channel, ChildProcess::channel_in_child);
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    posix_spawn_file_actions_addopen(&files, stream, "/dev/null", O_RDWR, 0);
  }
  sigset_t all;
  sigset_t none;
  sigfillset(&all);
  sigemptyset(&none);
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setsigdefault(&attributes, &all);
  posix_spawnattr_setsigmask(&attributes, &none);
  posix_spawnattr_setflags(&attributes,
                           POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGDEF | POSIX_SPAWN_SETSIGMASK);
  const int error =
      posix_spawn(&id, program.c_str(), &files, &attributes, arguments.data(), environment.data());
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&files);
  return error;
}

bool send_bytes(int channel, const void* data, std::size_t size) {
  for (std::size_t done = 0; done < size;) {
    const ssize_t count = send(channel, static_cast<const char*>(data) + done, size - done, MSG_NOSIGNAL);
    if (count < 0 && errno != EINTR) {
      return false;
    }
    done += std::max<ssize_t>(count, 0);
  }
  return true;
}

bool receive_bytes(int channel, void* data, std::size_t size) {
  constexpr int patience = 50;  // milliseconds between two looks for an interrupt
  for (std::size_t done = 0; done < size;) {
    check_for_interrupt();
    if (pollfd watched{channel, POLLIN, 0}; poll(&watched, 1, patience) <= 0) {
      continue;
    }
    const ssize_t count = recv(channel, static_cast<char*>(data) + done, size - done, 0);
    if (count == 0 || (count < 0 && errno != EINTR)) {
      return false;
    }
    done += std::max<ssize_t>(count, 0);
  }
  return true;
}

}  // namespace

ChildProcess::ChildProcess(const std::filesystem::path& program) {
  std::array<int, 2> ends{-1, -1};
  const int error = socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) == 0
                        ? spawn(program, ends[1], id_)
                        : errno;
  close(ends[1]);
  if (error != 0) {
    close(ends[0]);
    throw std::system_error(error, std::generic_category(), "cannot start " + program.string());
  }
  channel_ = ends[0];
}

ChildProcess::~ChildProcess() {
  if (id_ != 0) {
    kill(-id_, SIGKILL);
    wait();
  }
  close(channel_);
}

ChildProcess::End ChildProcess::wait() {
  const pid_t id = std::exchange(id_, 0);
  int status = 0;
  while (waitpid(id, &status, 0) < 0 && errno == EINTR) {
  }
  return WIFSIGNALED(status) ? End{0, WTERMSIG(status)} : End{WEXITSTATUS(status), 0};
}

bool run_to_end(std::vector<std::string> words, std::optional<double> seconds) {
  std::vector<char*> arguments(words.size() + 1);
  std::transform(words.begin(), words.end(), arguments.begin(),
                 [](std::string& word) { return word.data(); });
  pid_t child = 0;
  if (const int error = posix_spawnp(&child, arguments[0], nullptr, nullptr, arguments.data(), environ)) {
    throw std::system_error(error, std::generic_category(),
                            "this file needs " + words[0] + ", which does not start");
  }
  if (seconds) {
    const rlimit limit{static_cast<rlim_t>(*seconds), static_cast<rlim_t>(*seconds)};
    prlimit(child, RLIMIT_CPU, &limit, nullptr);
  }
  int status = 0;
  return waitpid(child, &status, 0) == child && status == 0;
}

bool send_message(int channel, const std::string& bytes) {
  const std::size_t size = bytes.size();
  return send_bytes(channel, &size, sizeof(size)) && send_bytes(channel, bytes.data(), size);
}

std::optional<std::string> receive_message(int channel) {
  std::size_t size = 0;
  if (!receive_bytes(channel, &size, sizeof(size))) {
    return std::nullopt;
  }
  std::string bytes(size, '\0');
  return receive_bytes(channel, bytes.data(), size) ? std::optional(std::move(bytes)) : std::nullopt;
}

}  // namespace steklov
