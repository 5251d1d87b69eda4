#pragma once

#include <sys/types.h>

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace steklov {

/// Another program, with a socket to talk to it. It is spawned: a fork would run the handlers that stop
/// OpenBLAS's threads in the caller, and would leave a copy of the caller's stack to unwind.
class ChildProcess {
 public:
  static constexpr int channel_in_child = 3;

  /// The child leads a process group, has no standard streams, and belongs to no MPI job.
  explicit ChildProcess(const std::filesystem::path& program);
  /// Kills a child that has not been waited for, with all that it has started.
  ~ChildProcess();
  ChildProcess(const ChildProcess&) = delete;
  ChildProcess& operator=(const ChildProcess&) = delete;

  int channel() const { return channel_; }

  /// Both are 0 if the caller's own handling of SIGCHLD has taken the news.
  struct End {
    int status = 0;
    int signal = 0;
  };
  End wait();

 private:
  pid_t id_ = 0;
  int channel_ = -1;
};

/// Runs a program that is on the PATH, in the caller's process group. False if it fails, or takes more than
/// so many processor seconds. Throws std::system_error if it does not start.
bool run_to_end(std::vector<std::string> words, std::optional<double> seconds = std::nullopt);

/// False if the other side has gone.
bool send_message(int channel, const std::string& bytes);
/// Empty if the other side has gone. It passes over handled signals, and calls `check_for_interrupt`.
std::optional<std::string> receive_message(int channel);

}  // namespace steklov
