#include "steklov/condensation/ranks/mumps.h"

#include <algorithm>

#include <dmumps_c.h>

#include "steklov/base/text.h"

namespace steklov {
namespace {

enum Job { initialize = -1, release = -2, analyze = 1, factorize = 2, substitute = 3 };
constexpr int singular_structure = -6;
constexpr int singular_values = -10;

bool is_one_of(int status, std::initializer_list<int> codes) {
  return std::find(codes.begin(), codes.end(), status) != codes.end();
}

void require(int status) {
  if (is_one_of(status, {-5, -7, -13})) {  // an allocation failed
    throw std::bad_alloc();
  }
  if (status < 0) {
    throw std::runtime_error(text("MUMPS failed with status ", status));
  }
}

ZMUMPS_COMPLEX* packed(Complex* values) {
  return reinterpret_cast<ZMUMPS_COMPLEX*>(values);
}

/// Gives the pattern to a real or a complex instance that has just been initialized.
template <typename State>
void describe_pattern(const MumpsPattern& pattern, const Communicator& communicator, State& state) {
  const auto control = [&](int number) -> int& { return state.icntl[number - 1]; };
  control(1) = control(2) = control(3) = control(4) = 0;  // print nothing
  control(13) = 1;                                        // the root front pivots like any other
  control(18) = 3;                                        // distributed entries
  state.n = static_cast<int>(pattern.size);
  state.nnz_loc = static_cast<MUMPS_INT8>(pattern.rows.size());
  // MUMPS only reads these.
  state.irn_loc = const_cast<int*>(pattern.rows.data());
  state.jcn_loc = const_cast<int*>(pattern.columns.data());
  if (communicator.any(!pattern.block_starts.empty())) {
    // No matching and no scaling, which would take as long as factorizing the dense blocks.
    control(6) = control(8) = 0;
    control(15) = 1;
    state.nblk = static_cast<int>(pattern.block_starts.size()) - 1;
    state.blkptr = const_cast<int*>(pattern.block_starts.data());
  } else {
    control(7) = 1;
    state.perm_in = const_cast<int*>(pattern.ordering.data());
  }
}

}  // namespace

bool is_positive_definite(const MumpsPattern& pattern, std::vector<double> values,
                          const Communicator& communicator) {
  DMUMPS_STRUC_C state{};
  const auto run = [&](int job) {
    state.job = job;
    dmumps_c(&state);
    return state.infog[0];
  };
  state.comm_fortran = MPI_Comm_c2f(communicator.handle());
  state.par = 1;
  state.sym = 1;  // no pivoting, which a definite matrix does not need
  require(run(initialize));
  describe_pattern(pattern, communicator, state);
  state.a_loc = values.data();
  // No negative pivot.
  const bool is_definite = run(analyze) >= 0 && run(factorize) >= 0 && state.infog[11] == 0;
  run(release);
  return is_definite;
}

Mumps::Mumps(const MumpsPattern& system, Values values, const Communicator& communicator)
    : values_(std::move(values)), communicator_(communicator) {
  state_.comm_fortran = MPI_Comm_c2f(communicator.handle());
  state_.par = 1;  // the first process works too
  state_.sym = 2;  // complex symmetric
  require(run(initialize));
  describe_pattern(system, communicator, state_);
  control(24) = 1;  // report null pivots, which would otherwise be used if not exactly 0
  control(33) = 1;  // compute the determinant
  int status = run(analyze);
  if (status >= 0) {
    status = run_factorization();
  }
  is_singular_ =
      is_one_of(status, {singular_structure, singular_values}) || (status >= 0 && state_.infog[27] > 0);
  if (status < 0 && !is_singular_) {
    run(release);
    require(status);
  }
  log_determinant_ =
      std::log(Complex(state_.rinfog[11], state_.rinfog[12])) + state_.infog[33] * std::log(2.0);
}

Mumps::~Mumps() {
  // An exception may be this process's alone, and then the others would never join the call.
  if (communicator_.size() == 1 || std::uncaught_exceptions() == 0) {
    run(release);
  }
}

// Delayed pivots need more room than the analysis can foresee. The manual's remedy for each of these codes is
// a larger ICNTL(14), the percentage of room to spare: arrays for the factorization (−8, −9) or for the solve
// (−11, −12, −14, −15), and buffers for sending (−17) or receiving (−20).
bool Mumps::enlarge_workspace(int status) const {
  constexpr int most_percent = 20000;
  if (!is_one_of(status, {-8, -9, -11, -12, -14, -15, -17, -20}) || control(14) > most_percent) {
    return false;
  }
  control(14) = 2 * std::max(control(14), 20);
  return true;
}

int Mumps::run_factorization() const {
  const std::shared_ptr<std::vector<Complex>> values = values_();
  state_.a_loc = packed(values->data());
  int status = run(factorize);
  while (enlarge_workspace(status)) {
    status = run(factorize);
  }
  state_.a_loc = nullptr;
  return status;
}

std::vector<unsigned> Mumps::null_pivots() const {
  std::vector<unsigned> rows;
  for (int i = 0; communicator_.is_first() && state_.pivnul_list != nullptr && i < state_.infog[27]; ++i) {
    rows.push_back(state_.pivnul_list[i] - 1);
  }
  return rows;
}

int Mumps::run(int job) const {
  state_.job = job;
  zmumps_c(&state_);
  return state_.infog[0];
}

void Mumps::solve(Matrix& given) const {
  Matrix none;
  Matrix& columns = communicator_.is_first() ? given : none;
  state_.rhs = packed(columns.data());
  state_.nrhs = static_cast<int>(columns.cols());
  state_.lrhs = state_.n;
  // Loads lie on or next to the boundary. Told so, MUMPS skips most of the forward substitution.
  std::vector<int> starts{1};
  std::vector<int> rows;
  std::vector<Complex> values;
  for (const auto& column : columns.colwise()) {
    for (Index i = 0; i < column.size(); ++i) {
      if (column[i] != 0.0) {
        rows.push_back(static_cast<int>(i) + 1);
        values.push_back(column[i]);
      }
    }
    starts.push_back(static_cast<int>(rows.size()) + 1);
  }
  control(20) = rows.empty() ? 0 : 3;  // it refuses a sparse load without entries
  state_.nz_rhs = static_cast<int>(rows.size());
  state_.irhs_ptr = rows.empty() ? nullptr : starts.data();  // the other processes must pass none
  state_.irhs_sparse = rows.data();
  state_.rhs_sparse = packed(values.data());
  int status = run(substitute);
  while (enlarge_workspace(status)) {  // the solve works in the arrays that the factorization has made
    require(run_factorization());
    status = run(substitute);
  }
  require(status);
}

}  // namespace steklov
