#pragma once

#include <steklov/output/folder.h>

#include "steklov/output/json.h"

// results.json and parameters.prm, with which a run ends.
namespace steklov {

/// How a run was set up: all parameters as a .prm file, and the plan and the problem if it has them.
struct Record {
  std::string parameters;
  Json plan{};
  Json problem{};
};

/// The results with the format's version, the problem and the plan.
Json with_record(const Json& results, const Record& record);
/// Lists the folder's pending files in the results, beside those that other processes have committed, writes
/// results.json, and commits the folder. Returns a warning for each file that has had to take another name.
std::vector<std::string> commit_with_results(Folder& folder, Json results,
                                             const std::vector<std::string>& of_others = {});

/// Writes parameters.prm and results.json, which lists the run's files, and commits the folder.
void publish(Folder& folder, const Json& results, const Record& record);

}  // namespace steklov
