#pragma once

#include <steklov/types.h>

#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <vector>

namespace steklov {

/// Any run of the program, inside another process: it prints nothing and writes no file.
class EmbeddedRun {
 public:
  struct Request {
    std::optional<std::string> file;
    /// Keys and values, which override the file's.
    std::vector<std::pair<std::string, std::string>> settings;
    /// A mesh in place of the geometry, as read_mesh.py writes it.
    std::optional<std::string> mesh_tables;
    /// If it is set, it gives n at many points at once.
    std::function<std::vector<Complex>(const std::vector<Point>&, unsigned dimension)> index;
    Progress progress;
  };

  /// The eigenfunctions on the cells of one degree, at the nodes of their element, or the even ones of a
  /// simplex.
  struct Patch {
    bool is_simplex;
    unsigned degree;
    std::size_t cells;
    std::size_t nodes;
    /// The coordinates, ordered by cell, node and direction.
    std::vector<double> points;
    /// The values, ordered by cell, node, function and component.
    std::vector<Complex> values;
  };

  /// Makes the run. Throws InputError, or whatever the request's functions throw.
  explicit EmbeddedRun(const Request& request);
  ~EmbeddedRun();

  /// The text of results.json.
  const std::string& results() const;
  /// The warnings about the parameters, which results.json does not have.
  std::vector<std::string> warnings() const;
  /// What the program would write. Made on the first call.
  const std::map<std::string, std::string>& files();

  /// The traces and the patches are empty unless the run is a plain eigenproblem that has kept its
  /// eigenfunctions.
  std::string traces_csv() const;
  std::vector<Patch> patches() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// Saves the files all at once, as a run does: results.json last, and nothing if one fails. Returns a warning
/// for each file that has had to take another name.
std::vector<std::string> save_files(const std::filesystem::path& folder,
                                    const std::map<std::string, std::string>& files);

}  // namespace steklov
