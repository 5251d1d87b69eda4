#pragma once

#include <functional>

#include "steklov/correction/lists.h"

namespace steklov {

/// An order for tasks that must not run at once if they touch the same thing. Runs of consecutive tasks are
/// coloured so that those of one colour touch nothing in common. The runs do not depend on the number of
/// threads or processes, so neither does any sum.
class Colouring {
 public:
  /// The tasks first … last − 1.
  struct Run {
    unsigned first;
    unsigned last;
  };

  Colouring() = default;
  /// `work` has an entry for each task, and `touched` gives its things, which are numbered below `n_things`.
  Colouring(const std::vector<double>& work, const std::function<IndexView(unsigned task)>& touched,
            std::size_t n_things);

  std::size_t n_colours() const { return colours_.size(); }
  /// The tasks of one process, which have about their share of the work.
  Run share_of(int rank, int ranks) const;
  /// Calls the body for the tasks of this colour within `share`, with a thread for each run.
  void run(std::size_t colour, Run share, bool backwards,
           const std::function<void(unsigned task)>& body) const;

 private:
  std::vector<Run> runs_;
  std::vector<std::vector<Run>> colours_;
};

}  // namespace steklov
