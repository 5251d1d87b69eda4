// OpenBLAS starts its threads while it is loaded, before main(). Under a limit on the address space they may
// fail to map their buffers, try for ever, and keep the process from ending. Only the environment can stop
// them, so the program starts itself anew with that set, before any library has been initialized. Version
// 0.3.29 maps one buffer even so, and a limit that leaves no room for that is refused here.
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <array>
#include <cstring>
#include <string_view>

namespace {

bool is_limited(int resource) {
  rlimit limit{};
  return getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
}

void restart_with_few_threads(char** arguments, char** environment) {
  // Each further arena of malloc would reserve 64 MB.
  constexpr std::size_t longest = 4096;
  std::array<const char*, longest> changed{"OPENBLAS_NUM_THREADS=1", "MALLOC_ARENA_MAX=1"};
  std::size_t size = 2;
  int in_place = 0;
  for (; *environment != nullptr && size + 1 < longest; ++environment) {
    const auto is_own = [&](const char* setting) {
      in_place += std::strcmp(*environment, setting) == 0 ? 1 : 0;
      return std::strncmp(*environment, setting, std::strlen(setting) - 1) == 0;
    };
    if (!is_own(changed[0]) && !is_own(changed[1])) {
      changed[size++] = *environment;
    }
  }
  if (in_place < 2 && *environment == nullptr) {
    execve("/proc/self/exe", arguments, const_cast<char**>(changed.data()));
  }
}

void require_room_for_buffer() {
  // OpenBLAS takes 135 MB for its buffer, and the other libraries take 40 as they start.
  constexpr std::size_t bytes = 175'000'000;
  void* const trial = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (trial == MAP_FAILED) {
    constexpr std::string_view message =
        "error: the limit of ulimit -v or -d is too low for the program to start\n";
    constexpr int bad_input = 2;
    [[maybe_unused]] const ssize_t written = write(STDERR_FILENO, message.data(), message.size());
    _exit(bad_input);
  }
  munmap(trial, bytes);
}

void start_early(int /*count*/, char** arguments, char** environment) {
  if (is_limited(RLIMIT_AS) || is_limited(RLIMIT_DATA)) {
    restart_with_few_threads(arguments, environment);
    require_room_for_buffer();
  }
}

[[gnu::used, gnu::section(".preinit_array")]] void (*const early_start)(int, char**, char**) = start_early;

}  // namespace
