#include "src/base/process.h"

#include <copymove/error.h>
#include <fcntl.h>
#include <poll.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <csignal>
#include <cstdlib>
#include <sstream>
#include <system_error>

namespace copymove {
namespace {

// On a busy machine a program may take so many times its processor time.
constexpr int kPatience = 5;
constexpr int kPollMilliseconds = 50;

[[noreturn]] void Fail(const std::string& what, int number) {
  throw std::system_error(number, std::generic_category(), what);
}

// Ends the program and those that it started, unless it has been waited for.
class Child {
 public:
  Child(const std::vector<std::string>& command, int input) {
    std::array<int, 2> ends{};
    if (pipe2(ends.data(), O_CLOEXEC) != 0) Fail("cannot start " + command[0], errno);
    std::vector<char*> words;
    words.reserve(command.size() + 1);
    for (const std::string& word : command) words.push_back(const_cast<char*>(word.c_str()));
    words.push_back(nullptr);
    posix_spawn_file_actions_t files;
    posix_spawn_file_actions_init(&files);
    posix_spawn_file_actions_adddup2(&files, input, STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&files, ends[1], STDOUT_FILENO);
    posix_spawn_file_actions_addopen(&files, STDERR_FILENO, "/dev/null", O_WRONLY, 0);
    // It must not inherit the signals that this process holds back.
    posix_spawnattr_t settings;
    posix_spawnattr_init(&settings);
    sigset_t none;
    sigemptyset(&none);
    posix_spawnattr_setsigmask(&settings, &none);
    posix_spawnattr_setflags(&settings, POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETPGROUP);
    const int error = posix_spawnp(&id_, words[0], &files, &settings, words.data(), environ);
    posix_spawnattr_destroy(&settings);
    posix_spawn_file_actions_destroy(&files);
    close(ends[1]);
    output_ = ends[0];
    if (error == 0) return;
    close(output_);
    if (error == ENOENT) throw ProgramMissing("the program " + command[0] + " is not installed");
    Fail("cannot start " + command[0], error);
  }
  Child(const Child&) = delete;
  Child& operator=(const Child&) = delete;
  ~Child() {
    close(output_);
    if (id_ <= 0) return;
    kill(-id_, SIGKILL);
    Wait();
  }

  void Limit(decltype(RLIMIT_AS) what, std::int64_t most) const {
    rlimit limit{};
    getrlimit(what, &limit);
    limit.rlim_cur = std::min<rlim_t>(limit.rlim_cur, most);
    prlimit(id_, what, &limit, nullptr);
  }

  // Adds what comes within a moment. Returns false at the end.
  bool Read(std::string& bytes) const {
    pollfd waiting{output_, POLLIN, 0};
    if (poll(&waiting, 1, kPollMilliseconds) <= 0) return true;
    std::array<char, 1 << 16> piece;
    const ssize_t count = read(output_, piece.data(), piece.size());
    if (count > 0) bytes.append(piece.data(), count);
    return count > 0 || (count < 0 && errno == EINTR);
  }

  int Wait() {
    int status = 0;
    while (waitpid(id_, &status, 0) < 0 && errno == EINTR) {
    }
    id_ = 0;
    return status;
  }

 private:
  pid_t id_ = 0;
  int output_ = -1;
};

}  // namespace

MemoryFile::MemoryFile(std::string_view bytes) : descriptor_(memfd_create("input", MFD_CLOEXEC)) {
  if (descriptor() < 0) Fail("cannot hold it in memory", errno);
  while (!bytes.empty()) {
    const ssize_t written = write(descriptor(), bytes.data(), bytes.size());
    if (written < 0) Fail("cannot hold it in memory", errno);
    bytes.remove_prefix(written);
  }
  lseek(descriptor(), 0, SEEK_SET);
}

bool IsInstalled(std::string_view program) {
  const char* path = std::getenv("PATH");
  std::istringstream folders(path != nullptr ? path : "/bin:/usr/bin");
  for (std::string folder; std::getline(folders, folder, ':');) {
    if (access(folder.append("/").append(program).c_str(), X_OK) == 0) return true;
  }
  return false;
}

std::string RunProgram(const std::vector<std::string>& command, const MemoryFile& input,
                       const ProcessLimits& limits) {
  using Clock = std::chrono::steady_clock;
  const Clock::time_point end = Clock::now() + std::chrono::seconds(kPatience * limits.seconds);
  const std::string name = limits.name.empty() ? command[0] : limits.name;
  const std::string too_slow =
      name + " took more than the limit of " + std::to_string(limits.seconds) + " s";
  Child child(command, input.descriptor());
  child.Limit(RLIMIT_AS, limits.memory);
  child.Limit(RLIMIT_CPU, limits.seconds);
  child.Limit(RLIMIT_CORE, 0);
  std::string output;
  while (child.Read(output)) {
    if (limits.stop.stop_requested()) throw Cancelled();
    if (Clock::now() > end) throw std::runtime_error(too_slow);
    if (std::ssize(output) > limits.output)
      throw std::runtime_error(name + " wrote more than its limit");
  }
  const int status = child.Wait();
  if (WIFSIGNALED(status) && WTERMSIG(status) == SIGXCPU) throw std::runtime_error(too_slow);
  if (status != 0)
    throw std::runtime_error(name + " failed on it: it is damaged, or past the limit on memory");
  return output;
}

}  // namespace copymove
