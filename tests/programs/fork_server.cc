// Loading deal.II and its two hundred libraries takes 0.3 s, which is longer than most tests solve. This
// program loads them once, and runs `steklov` or `rim` in a fork for each line of its input.
#include <fcntl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <filesystem>
#include <iostream>
#include <nlohmann/json.hpp>

#include "steklov/driver/programs.h"

namespace {

void redirect(int stream, const std::string& file) {
  const int descriptor = open(file.c_str(), O_RDWR | O_CREAT | O_TRUNC, S_IRUSR | S_IWUSR);
  dup2(descriptor, stream);
  close(descriptor);
}

int run(const nlohmann::json& request) {
  std::filesystem::current_path(request.at("folder").get<std::string>());
  redirect(STDIN_FILENO, "/dev/null");
  redirect(STDOUT_FILENO, request.at("stdout"));
  redirect(STDERR_FILENO, request.at("stderr"));
  alarm(request.at("seconds"));
  std::vector<std::string> words = request.at("words");
  std::vector<char*> arguments(words.size() + 1);
  std::transform(words.begin(), words.end(), arguments.begin(),
                 [](std::string& word) { return word.data(); });
  const auto entry =
      std::filesystem::path(words[0]).filename() == "rim" ? steklov::rim_main : steklov::steklov_main;
  return entry(static_cast<int>(words.size()), arguments.data());
}

}  // namespace

int main() try {
  for (std::string line; std::getline(std::cin, line);) {
    const pid_t child = fork();
    if (child == 0) {
      return run(nlohmann::json::parse(line));
    }
    int status = 0;
    if (child < 0 || waitpid(child, &status, 0) < 0) {
      return 1;
    }
    std::cout << status << '\n' << std::flush;
  }
  return 0;
} catch (const std::exception& error) {
  std::cerr << "fork_server: " << error.what() << '\n';
  return EXIT_FAILURE;
}
