#pragma once

#include "steklov/output/json.h"
#include "steklov/study/branches.h"

namespace steklov {

/// What a sweep has done so far, kept in the output folder under a name that stands for its input.
class Checkpoint {
 public:
  /// Loads the checkpoint of an earlier run with the same parameters and input files, if there is one.
  Checkpoint(Folder& folder, const std::string& parameters);

  void save() const;
  void remove() const;

  /// The results of each finished step.
  Json points = Json::array();
  Branches branches;
  /// From loading.
  std::vector<std::string> warnings;

 private:
  Folder& folder_;
  std::string name_;
};

}  // namespace steklov
