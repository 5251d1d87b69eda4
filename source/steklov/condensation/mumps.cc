#include "steklov/condensation/mumps.h"

#include "steklov/text.h"

namespace steklov {
namespace {

enum Job { initialize = -1, release = -2, analyze = 1, factorize = 2, substitute = 3 };
enum Status {
  workspace_too_small = -9,
  integer_workspace_too_small = -8,
  singular = -10,
  allocation_failed = -13
};

void require(int status) {
  if (status == allocation_failed) {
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

Mumps::Mumps(const SparseSystem& system, std::vector<Complex> values, const Team& team) : team_(team) {
  state_.comm_fortran = MPI_Comm_c2f(team.communicator());
  state_.par = 1;  // the first process works too
  state_.sym = 2;  // complex symmetric
  require(run(initialize));
  control(1) = control(2) = control(3) = control(4) = 0;  // silence
  control(7) = 1;                                         // our ordering
  control(13) = 1;                                        // the root front pivots like any other
  control(18) = 3;                                        // distributed entries
  control(33) = 1;                                        // the determinant
  state_.n = static_cast<int>(system.size);
  state_.nnz_loc = static_cast<MUMPS_INT8>(values.size());
  // MUMPS only reads these.
  state_.irn_loc = const_cast<int*>(system.rows.data());
  state_.jcn_loc = const_cast<int*>(system.columns.data());
  state_.perm_in = const_cast<int*>(system.ordering.data());
  state_.a_loc = packed(values.data());
  int status = run(analyze);
  for (int attempt = 0;
       attempt < 6 && (status == workspace_too_small || status == integer_workspace_too_small ||
                       (attempt == 0 && status >= 0));
       ++attempt) {
    status = run(factorize);
    control(14) *= 2;  // delayed pivots need more room than the analysis can foresee
  }
  state_.a_loc = nullptr;
  is_singular_ = status == singular;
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
  require(run(substitute));
}

}  // namespace steklov
