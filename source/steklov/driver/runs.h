#pragma once

#include "steklov/driver/eigenvalue_run.h"

namespace steklov {

/// Makes whichever kind of run the parameters ask for, up to the commit of its files.
ExitStatus run(const Setup& setup, Folder& folder);

/// Simulates the data that the Scattering section asks for.
ExitStatus run_scattering(const Setup& setup, Folder& folder);
/// Runs a detection, a recovery, or one after the other.
ExitStatus run_inverse_problem(const Setup& setup, Folder& folder);

/// The plain eigenproblem comes in two steps, so that a caller can put off its files. The report has the sign
/// of the parameters.
PlannedOutcome find_eigenvalues(const Setup& setup, Folder& folder);
void write_eigenvalues(const Setup& setup, const PlannedOutcome& outcome, Folder& folder);

/// Calls the body, and puts before any error about a parameter the file and line that set it.
template <typename Body>
auto located(const Setup& setup, const Body& body) {
  try {
    return body();
  } catch (const ParameterError& error) {
    throw InputError(setup.store.locate(error));
  }
}

}  // namespace steklov
