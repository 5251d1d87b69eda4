#pragma once

#include <mutex>
#include <optional>
#include <string>
#include <vector>

// How long a run will still take. A run is a nest of tasks: a sweep's steps, a refinement's cycles, a solve.
// Finished steps foretell the next ones, and a cost model foretells a solve.
namespace steklov {

class TimeLeft {
 public:
  /// How the times of a task's steps follow each other.
  enum class Growth { none, geometric };

  struct Guess {
    double seconds;
    /// If this is false, the guess covers only the solve that is under way.
    bool is_of_whole_run;
  };

  /// All of these take the present time, in seconds from any origin. `count` is empty if it is not known.
  void begin_steps(std::optional<unsigned> count, Growth growth, double now);
  void finish_step(double now);
  void end_steps();
  /// `modelled` is the solve's time on the machine to which the cost model was fitted.
  void begin_solve(double modelled, double now);
  void end_solve(double now);

  /// Empty while nothing foretells the work. Any thread may ask.
  std::optional<Guess> guess(double now) const;

 private:
  struct Task {
    std::optional<unsigned> count;
    Growth growth;
    double step_began;
    std::vector<double> finished{};
  };
  struct Solve {
    double modelled;
    double began;
  };
  static std::optional<double> rest_of(const Task& task, double now);

  mutable std::mutex mutex_;
  /// The tasks that are under way, the outermost first.
  std::vector<Task> tasks_;
  std::optional<Solve> solve_;
  /// The measured and the modelled seconds of the finished solves. The first second of each stands for the
  /// trust in the model.
  double measured_ = 1;
  double modelled_ = 1;
};

/// Words for a guess, as in "about 3 min left".
std::string describe(const TimeLeft::Guess& guess);

/// From now on the two classes below report to `listener`, if they live on this thread. It may be null.
void report_work_to(TimeLeft* listener);
/// The clock by which `TimedSteps` and `TimedSolve` report.
double steady_seconds();

/// While it lives, the work is a series of steps.
class TimedSteps {
 public:
  TimedSteps(std::optional<unsigned> count, TimeLeft::Growth growth);
  ~TimedSteps();
  TimedSteps(const TimedSteps&) = delete;
  TimedSteps& operator=(const TimedSteps&) = delete;

  void finish_one() const;

 private:
  TimeLeft* listener_;
};

/// While it lives, the work is one solve.
class TimedSolve {
 public:
  explicit TimedSolve(double modelled_seconds);
  ~TimedSolve();
  TimedSolve(const TimedSolve&) = delete;
  TimedSolve& operator=(const TimedSolve&) = delete;

 private:
  TimeLeft* listener_;
};

}  // namespace steklov
