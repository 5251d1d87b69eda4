#pragma once

#include <mpi.h>
#include <steklov/matrix_types.h>

#include <functional>
#include <vector>

namespace steklov {

/// Starts MPI unless it runs already. Trilinos and MUMPS need it even in one process.
void start_mpi();

/// Throws InputError if a launcher has started several processes, and MPI has not joined them.
void check_launcher();
/// Ends this process with the status, and so the others.
[[noreturn]] void end_all_processes(int status);

/// For a handler that would go on after an error, which all processes must then have: the others would wait
/// for ever. Returns once they have all come here. If they do not come, it throws a std::runtime_error,
/// which ends the run.
void require_of_all_processes(const std::exception& error);

/// The processes that share a mesh or a solve. A communicator of one process makes no MPI call, so MPI need
/// not run.
class Communicator {
 public:
  Communicator() = default;
  explicit Communicator(MPI_Comm handle);
  /// All the processes that a launcher started, or this one alone.
  static Communicator world();

  MPI_Comm handle() const { return handle_; }
  int rank() const { return rank_; }
  int size() const { return size_; }
  bool is_first() const { return rank_ == 0; }
  /// How many of the processes run on this machine.
  int neighbours() const;

  /// These reductions are collective: all processes must call them.
  double sum(double value) const { return reduce(value, MPI_SUM); }
  double max(double value) const { return reduce(value, MPI_MAX); }
  void wait() const { sum(0); }
  bool any(bool value) const { return max(value ? 1 : 0) > 0; }

  /// Sums the processes' matrices entry by entry, for all of them or only for the first.
  void add_up(Matrix& terms, bool for_all = true) const {
    add_up(reinterpret_cast<double*>(terms.data()), 2 * terms.size(), for_all);
  }
  void add_up(double* terms, Index count, bool for_all = true) const;

  /// The items of all processes in the order of their ranks, for all of them or only for the first.
  template <typename Item>
  std::vector<Item> gather(const std::vector<Item>& own, bool for_all = true) const {
    std::vector<Item> all;
    gather_items(own.data(), own.size(), sizeof(Item), for_all, [&](std::size_t count) {
      all.resize(count);
      return all.data();
    });
    return all;
  }

  /// Copies the first process's items to the others.
  template <typename Item>
  void broadcast(Item* items, std::size_t count) const {
    broadcast_bytes(items, count * sizeof(Item));
  }
  template <typename Container>
  void broadcast(Container& items) const {
    std::size_t count = items.size();
    broadcast(&count, 1);
    items.resize(count);
    broadcast(items.data(), count);
  }

 private:
  double reduce(double value, MPI_Op operation) const;
  void gather_items(const void* own, std::size_t count, std::size_t item_size, bool for_all,
                    const std::function<void*(std::size_t)>& allocate) const;
  void broadcast_bytes(void* data, std::size_t bytes) const;

  MPI_Comm handle_ = MPI_COMM_SELF;
  int rank_ = 0;
  int size_ = 1;
};

}  // namespace steklov
