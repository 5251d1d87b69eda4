#include "steklov/output/results_file.h"

#include <iostream>

#include "steklov/base/processes.h"
#include "steklov/base/text.h"

namespace steklov {

Json with_record(const Json& results, const Record& record) {
  Json object{{"format", 1}};
  object.update(results);
  for (const auto& [key, part] : {std::pair("problem", &record.problem), {"plan", &record.plan}}) {
    if (!part->empty()) {
      object[key] = *part;
    }
  }
  return object;
}

std::vector<std::string> commit_with_results(Folder& folder, Json results,
                                             const std::vector<std::string>& of_others) {
  std::vector<std::string> names = of_others;
  std::vector<std::string> warnings;
  for (const std::string& name : folder.pending()) {
    names.push_back(folder.free_name(name));
    if (names.back() != name) {
      warnings.push_back(text((folder.path() / name).string(),
                              " is an input or a file of yours, so it stays, and this run's is ",
                              names.back()));
      results["warnings"].push_back(warnings.back());
    }
  }
  results["files"] = names;
  if (!folder.path().empty()) {
    results["fingerprints"] = folder.fingerprints(of_others);
  }
  folder.write("results.json", [&](std::ostream& out) {
    out << results.dump(1, ' ', false, Json::error_handler_t::replace) << '\n';
  });
  folder.commit();
  return warnings;
}

void publish(Folder& folder, const Json& results, const Record& record) {
  const Communicator communicator = Communicator::world();
  folder.note_other_runs();
  std::string own;
  if (communicator.is_first()) {
    folder.write("parameters.prm", [&](std::ostream& out) { out << record.parameters; });
  } else if (!folder.path().empty()) {
    for (const std::string& name : folder.pending()) {
      own += folder.free_name(name) + "/";
    }
  }
  // No file appears until every process has written its own, and results.json appears last.
  const std::vector<char> all = communicator.gather(std::vector<char>(own.begin(), own.end()));
  if (!communicator.is_first()) {
    folder.commit();
  }
  communicator.wait();
  if (!communicator.is_first()) {
    return;
  }
  std::istringstream list(std::string(all.begin(), all.end()));
  std::vector<std::string> of_others;
  for (std::string name; std::getline(list, name, '/');) {
    of_others.push_back(name);
  }
  for (const std::string& warning : commit_with_results(folder, with_record(results, record), of_others)) {
    std::cerr << "warning: " << warning << '\n';
  }
}

}  // namespace steklov
