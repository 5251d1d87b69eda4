#pragma once

#include "steklov/output/json.h"
#include "steklov/study/branches.h"

namespace steklov {

/// What a sweep has done so far, kept in the output folder under a name that stands for its parameters.
class Checkpoint {
 public:
  /// Loads the checkpoint of an earlier run whose parameters had this fingerprint, if there is one.
  Checkpoint(Folder& folder, const std::string& fingerprint);

  void start_anew();
  void save() const;
  void remove() const;

  /// The results of each finished step.
  Json points = Json::array();
  /// For each of them, a fingerprint of all that it has read.
  std::vector<std::string> inputs;
  Branches branches;
  /// The warnings that loading the checkpoint has given.
  std::vector<std::string> warnings;

 private:
  Folder& folder_;
  std::string name_;
};

}  // namespace steklov
