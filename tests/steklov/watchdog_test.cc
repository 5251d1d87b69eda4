#include "reader/gmsh/watchdog.h"

#include <gtest/gtest.h>

#include <atomic>

namespace steklov {
namespace {

TEST(Watchdog, NamesThePlaceOfTheLastProgress) {
  std::atomic<double> stalled_at = 0;
  Watchdog dog(0.1, [&](const Point& place) { stalled_at = place[0]; });
  const Watchdog::Watch watch(dog);
  dog.note_progress({7, 0, 0});
  const std::clock_t give_up = std::clock() + 20 * CLOCKS_PER_SEC;
  while (stalled_at == 0 && std::clock() < give_up) {
  }
  EXPECT_EQ(stalled_at, 7);
}

}  // namespace
}  // namespace steklov
