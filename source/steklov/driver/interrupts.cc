#include "steklov/driver/interrupts.h"

#include <semaphore.h>

#include <atomic>
#include <csignal>
#include <iostream>
#include <thread>

#include "steklov/driver/console.h"
#include "steklov/output/commit_lock.h"
#include "steklov/output/reporting.h"
#include "steklov/output/results_file.h"

namespace steklov {
namespace {

std::atomic<bool> has_signal = false;
sem_t signal_arrival;

struct FinishedCycle {
  Report report;
  Record record;
  bool owes_table;
};
/// This is guarded by the commit lock, and like that lock it is never destroyed.
auto* const finished_cycle = new std::optional<FinishedCycle>;

ExitStatus write_what_there_is(const std::filesystem::path& path,
                               const std::vector<std::filesystem::path>& inputs, const std::string& message) {
  static_cast<void>(Folder(path));  // its end removes the files that the work has begun
  if (!*finished_cycle) {
    std::cerr << "error: " + message + "\n";
    return ExitStatus::failed;
  }
  Report& report = (*finished_cycle)->report;
  report.goal_reached = false;
  std::vector<std::string>& warnings = report.search.warnings;
  warnings.insert(
      warnings.begin(),
      "the run was interrupted: these are the eigenvalues of the last finished cycle, and there was "
      "no time for its other files");
  Folder folder(path, inputs);
  folder.write("eigenvalues.csv", [&](std::ostream& out) { write_eigenvalue_csv(out, report); });
  publish(folder, to_json(report), (*finished_cycle)->record);
  if ((*finished_cycle)->owes_table) {
    print_table(std::cout << '\n', report);
  }
  print_warnings(warnings);
  return ExitStatus::incomplete;
}

void end_after_signal(const std::filesystem::path& folder, const std::vector<std::filesystem::path>& inputs,
                      const std::string& message) {
  while (sem_wait(&signal_arrival) != 0) {
  }
  // The rest of two seconds is for three small files, and for the kernel to take back the memory.
  std::this_thread::sleep_for(std::chrono::milliseconds(1000));
  const std::lock_guard lock(CommitLock::of_process().mutex);
  if (CommitLock::of_process().has_committed) {  // the run is ending by itself
    return;
  }
  ExitStatus status = ExitStatus::failed;
  try {
    status = write_what_there_is(folder, inputs, message);
  } catch (const std::exception& error) {
    std::cerr << "error: " + message + "; " + error.what() + "\n";
  }
  std::_Exit(static_cast<int>(status));
}

}  // namespace

void catch_interrupts(const std::filesystem::path& folder, const std::vector<std::filesystem::path>& inputs,
                      const std::string& message) {
  sem_init(&signal_arrival, 0, 0);
  try {
    std::thread(end_after_signal, folder, inputs, message).detach();
  } catch (const std::system_error&) {  // with no room for a thread, a signal simply kills
    return;
  }
  struct sigaction action {};
  action.sa_handler = [](int /*signal*/) {
    has_signal = true;
    sem_post(&signal_arrival);
  };
  action.sa_flags = SA_RESTART;
  sigaction(SIGINT, &action, nullptr);
  sigaction(SIGTERM, &action, nullptr);
}

bool is_interrupted() {
  return has_signal;
}

void keep_for_interrupt(const Report& report, const Record& record, bool owes_table) {
  const std::lock_guard lock(CommitLock::of_process().mutex);
  *finished_cycle = {report, record, owes_table};
}

}  // namespace steklov
