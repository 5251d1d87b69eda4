#include <malloc.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <limits>
#include <sstream>
#include <vector>

#include "rim/support/memory.h"

namespace rim {

namespace {

using Path = std::filesystem::path;
constexpr double unlimited = std::numeric_limits<double>::infinity();

std::vector<std::string> fields_of(const std::string& line, char separator) {
  std::vector<std::string> fields;
  std::istringstream stream(line);
  for (std::string field; std::getline(stream, field, separator);) {
    fields.push_back(field);
  }
  return fields;
}

bool lists_memory(const std::string& controllers) {
  return ("," + controllers + ",").find(",memory,") != std::string::npos;
}

/// This process's group in the unified hierarchy of version 2, or in the memory hierarchy of version 1.
Path own_group(const Path& root, bool is_version_2) {
  std::ifstream groups(root / "proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    const std::vector<std::string> fields = fields_of(line, ':');
    if (fields.size() >= 3 && (is_version_2 ? fields[1].empty() : lists_memory(fields[1]))) {
      return line.substr(fields[0].size() + fields[1].size() + 2);
    }
  }
  return "/";
}

/// The least limit on the way from where the hierarchy is mounted down to the group.
double least_limit(Path folder, const Path& group, const char* file) {
  double least = unlimited;
  const auto look = [&] {
    double limit = 0;
    if (std::ifstream(folder / file) >> limit) {  // version 2 writes "max" for none
      least = std::min(least, limit);
    }
  };
  look();
  for (auto step = group.begin(); step != group.end() && *step != ".."; ++step) {
    folder /= *step;
    look();
  }
  return least;
}

double control_group_limit(const Path& root) {
  double least = unlimited;
  std::ifstream mounts(root / "proc/self/mountinfo");
  for (std::string line; std::getline(mounts, line);) {
    // Fields 4 and 5 are the group that is mounted, and where; the last three its type, source and options.
    const std::vector<std::string> fields = fields_of(line, ' ');
    const std::string type = fields.size() >= 8 ? fields[fields.size() - 3] : "";
    if (type == "cgroup2" || (type == "cgroup" && lists_memory(fields.back()))) {
      least = std::min(least, least_limit(root / Path(fields[4]).relative_path(),
                                          own_group(root, type == "cgroup2").lexically_relative(fields[3]),
                                          type == "cgroup2" ? "memory.max" : "memory.limit_in_bytes"));
    }
  }
  return least;
}

}  // namespace

double shared_memory(const Path& root) {
  return std::min(static_cast<double>(sysconf(_SC_PHYS_PAGES)) * getpagesize(), control_group_limit(root));
}

double address_space_left() {
  double all_pages = 0;
  double data_pages = 0;
  double other = 0;
  std::ifstream("/proc/self/statm") >> all_pages >> other >> other >> other >> other >> data_pages;
  double left = unlimited;
  for (const auto& [resource, pages] :
       {std::pair(RLIMIT_AS, all_pages), std::pair(RLIMIT_DATA, data_pages)}) {
    rlimit limit{};
    if (getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) {
      left = std::min(left, static_cast<double>(limit.rlim_cur) - pages * getpagesize());
    }
  }
  return std::max(left, 0.0);
}

double usable_memory(int processes) {
  static const double shared = shared_memory();
  // Libraries and stacks take address space too. What the heap holds is data, and counts as usable.
  const struct mallinfo2 heap = mallinfo2();
  return std::min(shared / processes, address_space_left() + static_cast<double>(heap.arena + heap.hblkhd));
}

std::string format_bytes(double bytes) {
  std::ostringstream text;
  text.precision(3);
  if (bytes < 1e9) {
    text << bytes / 1e6 << " MB";
  } else {
    text << bytes / 1e9 << " GB";
  }
  return text.str();
}

}  // namespace rim
