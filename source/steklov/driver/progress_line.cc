#include "steklov/driver/progress_line.h"

#include <sys/ioctl.h>
#include <unistd.h>

#include <condition_variable>
#include <cstdio>
#include <iostream>
#include <list>
#include <thread>

#include "steklov/base/interrupted.h"
#include "steklov/base/processes.h"
#include "steklov/base/stopwatch.h"
#include "steklov/base/text.h"
#include "steklov/base/time_left.h"
#include "steklov/driver/interrupts.h"

namespace steklov {
namespace {

/// A line that wraps cannot be erased. Bytes count as columns, which errs on the short side.
std::string cut_to_terminal(std::string line) {
  winsize size{};
  constexpr std::size_t usual_columns = 80;
  std::size_t end =
      (ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : usual_columns) - 1;
  while (end > 0 && end < line.size() && (static_cast<unsigned char>(line[end]) & 0xC0U) == 0x80U) {
    --end;  // inside a character of UTF-8
  }
  line.resize(std::min(end, line.size()));
  return line;
}

}  // namespace

class ProgressLine::Display {
 public:
  /// A thread of its own keeps the clock going through a factorization, which says nothing for minutes.
  void start() {
    if (is_terminal_) {
      guards_.emplace_back(std::cout, *this);
      guards_.emplace_back(std::cerr, *this);
    }
    try {
      ticker_ = std::thread([this] { tick(); });
    } catch (const std::system_error&) {  // with no room for a thread, the run goes without the line
    }
  }

  void stop() {
    {
      const std::lock_guard lock(mutex_);
      has_stopped_ = true;
      erase();
    }
    stopping_.notify_one();
    if (ticker_.joinable()) {
      ticker_.join();
    }
    guards_.clear();
  }

  void set_activity(const std::string& activity) {
    const std::lock_guard lock(mutex_);
    activity_ = activity;
  }

  TimeLeft time_left;

 private:
  /// Stands between a stream and its buffer, and takes the line out of the way of what is printed.
  class Guard : public std::streambuf {
   public:
    Guard(std::ostream& stream, Display& display)
        : stream_(stream), target_(stream.rdbuf(this)), display_(display) {}
    ~Guard() override { stream_.rdbuf(target_); }
    Guard(const Guard&) = delete;
    Guard& operator=(const Guard&) = delete;

   protected:
    std::streamsize xsputn(const char* characters, std::streamsize count) override {
      const std::lock_guard lock(display_.mutex_);
      display_.erase();
      if (count > 0) {
        display_.is_inside_line_ = characters[count - 1] != '\n';
      }
      return target_->sputn(characters, count);
    }
    int_type overflow(int_type code) override {
      const char character = traits_type::to_char_type(code);
      return code == traits_type::eof() || xsputn(&character, 1) == 1 ? traits_type::not_eof(code)
                                                                      : traits_type::eof();
    }
    int sync() override { return target_->pubsync(); }

   private:
    std::ostream& stream_;
    std::streambuf* target_;
    Display& display_;
  };

  void tick() {
    using namespace std::chrono_literals;
    std::unique_lock lock(mutex_);
    // A run of two seconds is over before anybody wonders.
    for (std::chrono::milliseconds pause = 2s; !stopping_.wait_for(lock, pause, [&] { return has_stopped_; });
         pause = is_terminal_ ? 500ms : 60s) {
      try {
        draw();
      } catch (const std::bad_alloc&) {  // the work will meet it too, and say so
      }
    }
  }

  void draw() {
    const std::optional<TimeLeft::Guess> guess = time_left.guess(steady_seconds());
    const std::string line = text("[", static_cast<long>(watch_.seconds()), " s",
                                  guess ? ", " + describe(*guess) : "", "] ", activity_);
    if (!is_terminal_) {
      std::fputs((line + "\n").c_str(), stderr);
    } else if (!is_inside_line_) {
      std::string shown = cut_to_terminal(line);
      shown.resize(width_ = std::max(width_, shown.size()), ' ');
      std::fputs(("\r" + shown).c_str(), stderr);
    }
  }

  void erase() {
    if (width_ > 0) {
      std::fprintf(stderr, "\r%*s\r", static_cast<int>(width_), "");
      width_ = 0;
    }
  }

  const bool is_terminal_ = isatty(STDERR_FILENO) != 0;
  const Stopwatch watch_{};
  std::list<Guard> guards_;
  std::thread ticker_;
  std::condition_variable stopping_;
  /// It guards the members below, and the terminal.
  std::mutex mutex_;
  std::string activity_ = "setting up";
  /// The width of what is on the screen.
  std::size_t width_ = 0;
  /// Other output has begun a line and not ended it.
  bool is_inside_line_ = false;
  bool has_stopped_ = false;
};

ProgressLine::ProgressLine(bool is_quiet) {
  if (!is_quiet && Communicator::world().is_first()) {
    display_ = std::make_shared<Display>();
    display_->start();
    report_work_to(&display_->time_left);
  }
}

ProgressLine::~ProgressLine() {
  if (display_) {
    report_work_to(nullptr);
    display_->stop();
  }
}

Progress ProgressLine::callback() const {
  return [display = display_](const std::string& activity) {
    if (is_interrupted()) {
      throw Interrupted();
    }
    if (display && !activity.empty()) {
      display->set_activity(activity);
    }
  };
}

}  // namespace steklov
