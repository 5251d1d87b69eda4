// For the length of each call, METIS takes over SIGTERM and SIGABRT, which it raises on an error of its own.
// A SIGTERM from outside then crashes the process, and the handler that METIS puts back lasts for one signal.
// These functions replace the two of METIS that do so, for UMFPACK's and MUMPS's calls too. They leave
// SIGTERM alone, and keep SIGABRT, by which METIS reports that memory is short. They stand in this library,
// since it is the first to load METIS, through UMFPACK.
#include <csignal>
#include <mutex>

extern "C" {
/// The depth of this thread's calls to METIS, and its handler that jumps out of the latest.
extern __thread int gk_cur_jbufs;
void gk_sigthrow(int signal);
}

namespace {

std::mutex metis_trap_mutex;
int metis_calls = 0;
struct sigaction abort_outside_metis;

}  // namespace

extern "C" int gk_sigtrap() {
  const std::lock_guard lock(metis_trap_mutex);
  if (metis_calls++ == 0) {
    struct sigaction action {};
    action.sa_handler = gk_sigthrow;
    action.sa_flags = SA_NODEFER;
    sigaction(SIGABRT, &action, &abort_outside_metis);
  }
  ++gk_cur_jbufs;
  return 1;
}

extern "C" int gk_siguntrap() {
  const std::lock_guard lock(metis_trap_mutex);
  if (--metis_calls == 0) {
    sigaction(SIGABRT, &abort_outside_metis, nullptr);
  }
  --gk_cur_jbufs;
  return 1;
}
