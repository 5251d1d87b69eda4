#include "steklov/correction/colouring.h"

#include <tbb/parallel_for.h>

#include <bitset>

namespace steklov {

Colouring::Colouring(const std::vector<double>& work, const std::function<IndexView(unsigned)>& touched,
                     std::size_t n_things) {
  // In space they take about a dozen colours, which leaves twenty runs to work on at once.
  constexpr std::size_t most_runs = 256;
  const double total = std::accumulate(work.begin(), work.end(), 0.0);
  double done = 0;
  for (unsigned task = 0; task < work.size(); done += work[task++]) {
    if (runs_.size() < most_runs && done >= total * static_cast<double>(runs_.size()) / most_runs) {
      runs_.push_back({task, task});
    }
    ++runs_.back().last;
  }
  std::vector<std::bitset<most_runs>> colours_at(n_things);
  for (const Run& run : runs_) {
    const auto for_each_thing = [&](const auto& body) {
      for (unsigned task = run.first; task < run.last; ++task) {
        const IndexView things = touched(task);
        std::for_each(things.begin(), things.end(), body);
      }
    };
    std::bitset<most_runs> taken;
    for_each_thing([&](unsigned thing) { taken |= colours_at[thing]; });
    std::size_t colour = 0;
    while (taken[colour]) {
      ++colour;
    }
    for_each_thing([&](unsigned thing) { colours_at[thing].set(colour); });
    colours_.resize(std::max(colours_.size(), colour + 1));
    colours_[colour].push_back(run);
  }
}

Colouring::Run Colouring::share_of(int rank, int ranks) const {
  const auto start_of = [&](std::size_t process) {
    const std::size_t run = runs_.size() * process / ranks;
    return run < runs_.size() ? runs_[run].first : runs_.empty() ? 0 : runs_.back().last;
  };
  return {start_of(rank), start_of(rank + 1)};
}

void Colouring::run(std::size_t colour, Run share, bool backwards,
                    const std::function<void(unsigned)>& body) const {
  tbb::parallel_for(std::size_t{0}, colours_[colour].size(), [&](std::size_t i) {
    const unsigned first = std::max(colours_[colour][i].first, share.first);
    const unsigned last = std::min(colours_[colour][i].last, share.last);
    for (unsigned task = first; task < last; ++task) {
      body(backwards ? first + last - 1 - task : task);
    }
  });
}

}  // namespace steklov
