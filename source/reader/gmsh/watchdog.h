#pragma once

#include <steklov/types.h>

#include <condition_variable>
#include <ctime>
#include <functional>
#include <thread>

namespace steklov {

/// Gmsh loops for ever on some surfaces. While it works it asks for sizes, and what it does between two such
/// questions takes a time in proportion to their number. It counts processor time, so a busy machine does no
/// harm.
class Watchdog {
 public:
  /// Watches for as long as it lives.
  class Watch {
   public:
    explicit Watch(Watchdog& dog) : dog_(dog) {
      dog_.is_done_ = false;
      dog_.progress_time_ = std::clock();
      thread_ = std::thread([&dog] { dog.watch(); });
    }
    Watch(const Watch&) = delete;
    Watch& operator=(const Watch&) = delete;
    ~Watch() {
      {
        const std::lock_guard lock(dog_.mutex_);
        dog_.is_done_ = true;
      }
      dog_.done_.notify_one();
      thread_.join();
    }

   private:
    Watchdog& dog_;
    std::thread thread_;
  };

  /// `on_stall` gets the place of the last progress, and is called in another thread.
  Watchdog(double least_seconds, std::function<void(const Point&)> on_stall)
      : least_seconds_(least_seconds), on_stall_(std::move(on_stall)) {}

  void note_progress(const Point& place) {
    const std::lock_guard lock(mutex_);
    place_ = place;
    ++steps_;
  }

 private:
  void watch() {
    constexpr double seconds_a_step = 1e-3;  // a hundred times what Gmsh needs
    std::unique_lock lock(mutex_);
    for (double seen = steps_; !done_.wait_for(lock, std::chrono::seconds(1), [&] { return is_done_; });
         seen = steps_) {
      if (steps_ > seen) {
        progress_time_ = std::clock();
      } else if (static_cast<double>(std::clock() - progress_time_) / CLOCKS_PER_SEC >
                 least_seconds_ + seconds_a_step * steps_) {
        on_stall_(place_);
      }
    }
  }

  double least_seconds_;
  std::function<void(const Point&)> on_stall_;
  std::mutex mutex_;
  std::condition_variable done_;
  bool is_done_ = false;
  Point place_{};
  double steps_ = 0;
  std::clock_t progress_time_ = 0;
};

}  // namespace steklov
