#include <gtest/gtest.h>

#include <fstream>

#include "rim/support/memory.h"

namespace rim {
namespace {

/// The files of /proc and /sys that tell a process's control groups, in a folder of the test's own.
class ControlGroups : public ::testing::Test {
 protected:
  void TearDown() override { std::filesystem::remove_all(root); }

  void write(const std::string& name, const std::string& content) const {
    std::filesystem::create_directories((root / name).parent_path());
    std::ofstream(root / name) << content << '\n';
  }

  const std::filesystem::path root = std::filesystem::path(::testing::TempDir()) /
                                     ::testing::UnitTest::GetInstance()->current_test_info()->name();
};

TEST_F(ControlGroups, AParentsLimitHoldsInVersion2) {
  write("proc/self/cgroup", "0::/jobs/job 7/step");
  write("proc/self/mountinfo", "25 1 0:22 / /sys/fs/cgroup rw,nosuid shared:9 - cgroup2 cgroup2 rw");
  write("sys/fs/cgroup/jobs/memory.max", "5000000");
  write("sys/fs/cgroup/jobs/job 7/memory.max", "3000000");
  write("sys/fs/cgroup/jobs/job 7/step/memory.max", "max");
  write("sys/fs/cgroup/jobs/other/memory.max", "1000000");
  EXPECT_EQ(shared_memory(root), 3e6);
}

TEST_F(ControlGroups, AContainerSeesPartOfVersion1) {
  write("proc/self/cgroup", "5:cpu,cpuacct:/elsewhere\n4:memory:/box/inner/leaf");
  write("proc/self/mountinfo", "30 25 0:26 /box /sys/fs/cgroup/memory ro - cgroup cgroup rw,memory");
  write("sys/fs/cgroup/memory/memory.limit_in_bytes", "4000000");
  write("sys/fs/cgroup/memory/inner/memory.limit_in_bytes", "2000000");
  write("sys/fs/cgroup/memory/inner/leaf/memory.limit_in_bytes", "9223372036854771712");
  EXPECT_EQ(shared_memory(root), 2e6);
}

}  // namespace
}  // namespace rim
