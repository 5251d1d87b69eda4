#include "steklov/condensation/pencils/mumps.h"

#include <algorithm>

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

}  // namespace

Mumps::Mumps(const SparseSystem& system, Values values, const Team& team)
    : values_(std::move(values)), team_(team) {
  state_.comm_fortran = MPI_Comm_c2f(team.communicator());
  state_.par = 1;  // the first process works too
  state_.sym = 2;  // complex symmetric
  require(run(initialize));
  control(1) = control(2) = control(3) = control(4) = 0;  // silence
  control(7) = 1;                                         // our ordering
  control(13) = 1;                                        // the root front pivots like any other
  control(18) = 3;                                        // distributed entries
  control(24) = 1;  // report null pivots, which would otherwise be used if not exactly 0
  control(33) = 1;  // the determinant
  state_.n = static_cast<int>(system.size);
  state_.nnz_loc = static_cast<MUMPS_INT8>(system.rows.size());
  // MUMPS only reads these.
  state_.irn_loc = const_cast<int*>(system.rows.data());
  state_.jcn_loc = const_cast<int*>(system.columns.data());
  state_.perm_in = const_cast<int*>(system.ordering.data());
  int status = run(analyze);
  status = status < 0 ? status : run_factorization();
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
  if (team_.size() == 1 || std::uncaught_exceptions() == 0) {
    run(release);
  }
}

// Delayed pivots need more room than the analysis can foresee. The manual's remedy for each of these codes is
// a larger ICNTL(14), the percentage of room to spare: arrays for the factorization (−8, −9) or for the solve
// (−11, −12, −14, −15), and buffers for sending (−17) or receiving (−20).
bool Mumps::enlarge_workspace(int status) {
  constexpr int most_percent = 20000;
  if (!is_one_of(status, {-8, -9, -11, -12, -14, -15, -17, -20}) || control(14) > most_percent) {
    return false;
  }
  control(14) = 2 * std::max(control(14), 20);
  return true;
}

int Mumps::run_factorization() {
  std::vector<Complex> values = values_();
  state_.a_loc = packed(values.data());
  int status = run(factorize);
  while (enlarge_workspace(status)) {
    status = run(factorize);
  }
  state_.a_loc = nullptr;
  return status;
}

std::vector<unsigned> Mumps::null_pivots() const {
  std::vector<unsigned> rows;
  for (int i = 0; team_.is_first() && state_.pivnul_list != nullptr && i < state_.infog[27]; ++i) {
    rows.push_back(state_.pivnul_list[i] - 1);
  }
  return rows;
}

int Mumps::run(int job) {
  state_.job = job;
  zmumps_c(&state_);
  return state_.infog[0];
}

void Mumps::solve(Matrix& columns) {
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
