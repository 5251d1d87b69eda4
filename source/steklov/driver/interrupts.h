#pragma once

#include "steklov/output/json.h"
#include "steklov/output/results_file.h"

// Ctrl-C and SIGTERM in the program. The work ends by itself at its next progress report, and then writes all
// that it has. But one factorization or one large file may take minutes. So a second thread waits a moment,
// and then ends the process in its place, with the tables of the last finished cycle if there is one.
namespace steklov {

/// `message` is the error of a run that is ended with nothing to show.
void catch_interrupts(const std::filesystem::path& folder, const std::vector<std::filesystem::path>& inputs,
                      const std::string& message);

bool is_interrupted();

/// What to write if the process has to be ended. The report has the user's sign. `owes_table` says that its
/// eigenvalues have not been printed.
void keep_for_interrupt(const Report& report, const Record& record, bool owes_table);

}  // namespace steklov
