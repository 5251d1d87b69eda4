#include "steklov/mesh_files/exchange.h"

#include <fcntl.h>
#include <steklov/error.h>
#include <sys/resource.h>
#include <unistd.h>

#include <boost/archive/binary_iarchive.hpp>
#include <boost/archive/binary_oarchive.hpp>
#include <boost/serialization/array.hpp>
#include <boost/serialization/library_version_type.hpp>
#include <boost/serialization/map.hpp>
#include <boost/serialization/set.hpp>
#include <boost/serialization/string.hpp>
#include <boost/serialization/vector.hpp>
#include <csignal>
#include <fstream>
#include <sstream>
#include <thread>

#include "rim/support/memory.h"
#include "steklov/base/child_process.h"
#include "steklov/base/explanation.h"
#include "steklov/mesh_files/scratch_file.h"

namespace steklov {
namespace {

void limit_resources() {
  double pages_in_use = 0;
  std::ifstream("/proc/self/statm") >> pages_in_use;
  const auto bytes = static_cast<rlim_t>(pages_in_use * getpagesize() + rim::usable_memory() / 2);
  const rlimit memory{bytes, bytes};
  const rlimit no_core{0, 0};
  setrlimit(RLIMIT_AS, &memory);
  setrlimit(RLIMIT_CORE, &no_core);
}

/// The caller sends nothing after its request, so the wait ends when the caller has, however that came about.
void end_with_caller(const std::string& scratch_folder) {
  receive_message(ChildProcess::channel_in_child);
  std::error_code ignored;
  std::filesystem::remove_all(scratch_folder, ignored);
  kill(0, SIGKILL);  // this program leads a group, with all that it has started
}

ReaderAnswer answer_to(const ReaderRequest& request,
                       const std::function<RawMesh(const ReaderRequest&)>& read) {
  ReaderAnswer answer;
  try {
    answer.mesh = read(request);
  } catch (const std::bad_alloc&) {
    answer.refusal = "reading it takes more than half of this machine's memory; is a count in it wrong?";
  } catch (const std::system_error& error) {
    answer.failure = error.what();
  } catch (const std::exception& error) {
    answer.refusal = explanation(error);
  } catch (const std::string& message) {  // Gmsh throws strings
    answer.refusal = message;
  } catch (...) {
    answer.refusal = "the reader failed";
  }
  return answer;
}

}  // namespace

template <typename Message>
std::string packed(const Message& message) {
  std::ostringstream out;
  boost::archive::binary_oarchive(out) << message;
  return out.str();
}

template <typename Message>
Message unpacked(const std::string& bytes) {
  std::istringstream in(bytes);
  Message message;
  boost::archive::binary_iarchive(in) >> message;
  return message;
}

template std::string packed(const ReaderRequest&);
template ReaderAnswer unpacked(const std::string&);

void refuse_at_once(const std::string& cause) {
  _exit(send_message(ChildProcess::channel_in_child, packed(ReaderAnswer{{}, cause, {}})) ? 0
                                                                                          : answer_is_lost);
}

void serve_request(const std::function<RawMesh(const ReaderRequest&)>& read) {
  constexpr int channel = ChildProcess::channel_in_child;
  fcntl(channel, F_SETFD, FD_CLOEXEC);
  std::signal(SIGXFSZ, SIG_IGN);  // a full quota is then an error with a message
  bool is_sent = false;
  try {
    const auto request = unpacked<ReaderRequest>(receive_message(channel).value());
    set_scratch_folder(request.scratch_folder);
    std::thread(end_with_caller, request.scratch_folder).detach();
    limit_resources();
    is_sent = send_message(channel, packed(answer_to(request, read)));
  } catch (const std::exception&) {  // the exit status tells the caller
  }
  _exit(is_sent ? 0 : answer_is_lost);
}

}  // namespace steklov
