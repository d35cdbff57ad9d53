#include "src/base/files.h"

#include <fcntl.h>
#include <openssl/sha.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <csignal>
#include <deque>
#include <mutex>
#include <random>
#include <shared_mutex>
#include <thread>

#include "src/base/descriptor.h"

namespace copymove {
namespace {

// Shared by writers, and taken for good by a signal.
std::shared_mutex writing;
std::atomic<bool> signalled = false;
std::mutex last_work_mutex;
std::function<void()> last_work;

std::string LastError() { return std::generic_category().message(errno); }

// A file that is written, but not yet under its name. Where the file system allows, it has no name
// at all until then, so that even SIGKILL leaves nothing behind.
class PendingFile {
 public:
  explicit PendingFile(const fs::path& path)
      : path_(path),
        temporary_(fs::absolute(path).parent_path() /
                   (".copymove-" + std::to_string(std::random_device()()) + ".part")),
        file_(Open()) {}
  PendingFile(const PendingFile&) = delete;
  PendingFile& operator=(const PendingFile&) = delete;
  ~PendingFile() {
    if (named_) unlink(temporary_.c_str());
  }

  void Write(std::string_view bytes) {
    WriteAll(file_, bytes, path_);
    // Network file systems report a full disk only now.
    if (named_) Check(fsync(file_.get()) == 0);
  }

  void Publish() {
    if (!named_) {
      const std::string self = "/proc/self/fd/" + std::to_string(file_.get());
      if (linkat(AT_FDCWD, self.c_str(), AT_FDCWD, path_.c_str(), AT_SYMLINK_FOLLOW) == 0) return;
      Check(linkat(AT_FDCWD, self.c_str(), AT_FDCWD, temporary_.c_str(), AT_SYMLINK_FOLLOW) == 0);
      named_ = true;
    }
    Check(rename(temporary_.c_str(), path_.c_str()) == 0);
    named_ = false;
  }

 private:
  int Open() {
    std::error_code ignored;
    if (fs::is_directory(path_, ignored)) throw FileError(path_, "cannot write: it is a folder");
    int number = -1;
    if (access("/proc/self/fd", X_OK) == 0) {
      number = open(temporary_.parent_path().c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666);
    }
    if (number >= 0) return number;
    number = open(temporary_.c_str(), O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, 0666);
    Check(number >= 0);
    named_ = true;
    return number;
  }

  void Check(bool succeeded) const {
    if (!succeeded) FailToWrite(path_, "cannot write: ", errno);
  }

  fs::path path_;
  fs::path temporary_;
  bool named_ = false;
  Descriptor file_;
};

}  // namespace

std::string ReadFile(const fs::path& path, std::size_t limit) {
  const Descriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK));
  struct stat status {};
  if (file.get() < 0 && errno == ENOENT) throw MissingFile(path);
  if (file.get() < 0 || fstat(file.get(), &status) != 0)
    throw FileError(path, "cannot read: " + LastError());
  if (S_ISDIR(status.st_mode)) throw FileError(path, "is a folder, not a file");
  if (!S_ISREG(status.st_mode)) throw FileError(path, "is not a regular file");
  if (status.st_size == 0) throw FileError(path, "the file is empty");
  std::string bytes(std::min<std::size_t>(status.st_size, limit), '\0');
  for (std::size_t done = 0; done < bytes.size();) {
    const ssize_t count = read(file.get(), &bytes[done], bytes.size() - done);
    if (count <= 0) {
      throw FileError(path, "cannot read: " + (count < 0 ? LastError() : "it shrank meanwhile"));
    }
    done += count;
  }
  return bytes;
}

fs::path RealPath(const fs::path& path) {
  std::error_code unknown;
  const fs::path real = fs::canonical(path, unknown);
  return unknown ? path : real;
}

std::string FileIdentity(const fs::path& path) {
  struct stat status {};
  // Some network file systems number no files.
  if (stat(path.c_str(), &status) != 0 || status.st_ino == 0) return RealPath(path);
  return std::to_string(status.st_dev) + ":" + std::to_string(status.st_ino);
}

std::string Sha256(std::string_view bytes) {
  std::array<unsigned char, SHA256_DIGEST_LENGTH> digest{};
  SHA256(reinterpret_cast<const unsigned char*>(bytes.data()), bytes.size(), digest.data());
  constexpr std::string_view kDigits = "0123456789abcdef";
  std::string text;
  for (const unsigned char byte : digest) text += {kDigits[byte / 16], kDigits[byte % 16]};
  return text;
}

void PrepareFolder(const fs::path& folder) {
  std::error_code error;
  fs::create_directories(folder, error);
  if (error) FailToWrite(folder, "cannot make the output folder: ", error.value());
  if (access(folder.c_str(), W_OK | X_OK) != 0) {
    throw FileError(folder, "cannot write to the output folder: " + LastError());
  }
}

void WriteFiles(std::span<const OutputFile> files, std::span<const fs::path> inputs) {
  for (const OutputFile& file : files) {
    for (const fs::path& input : inputs) {
      if (std::error_code missing; fs::equivalent(file.path, input, missing)) {
        throw FileError(file.path, "is an input, so it is not overwritten; write somewhere else");
      }
    }
  }
  std::shared_lock lock(writing);
  std::deque<PendingFile> pending;
  for (const OutputFile& file : files) pending.emplace_back(file.path).Write(file.bytes);
  for (PendingFile& file : pending) file.Publish();
  lock.unlock();
  // The program must end by the signal, and not get to its own exit first.
  while (signalled) pause();
}

void WriteFile(const fs::path& path, std::string bytes) {
  WriteFiles(std::array{OutputFile{path, std::move(bytes)}});
}

void LinkOrCopy(const fs::path& from, const fs::path& to) {
  PrepareFolder(to.parent_path());
  std::error_code failed;
  fs::create_hard_link(from, to, failed);
  if (failed) WriteFile(to, ReadFile(from));
}

void FlushFileSystem(const fs::path& folder) {
  const Descriptor open_folder(open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC));
  if (syncfs(open_folder.get()) != 0) FailToWrite(folder, "cannot write: ", errno);
}

fs::path WithRoomForSuffix(const fs::path& path) {
  constexpr std::size_t kLongestName = 243;
  constexpr std::size_t kDigestLength = 16;
  const std::string name = path.filename().string();
  if (name.size() <= kLongestName) return path;
  std::size_t kept = kLongestName - kDigestLength - 1;
  // Not within a character.
  while (kept > 0 && (name[kept] & 0xC0) == 0x80) --kept;
  return path.parent_path() / (name.substr(0, kept) + "~" + Sha256(name).substr(0, kDigestLength));
}

void SetLastWork(std::function<void()> work) {
  const std::scoped_lock lock(last_work_mutex);
  last_work = std::move(work);
}

void ProtectWritesFromSignals() {
  std::signal(SIGXFSZ, SIG_IGN);
  sigset_t signals;
  sigemptyset(&signals);
  static constexpr std::array kEnding = {SIGINT, SIGTERM, SIGHUP};
  for (const int number : kEnding) {
    // One that the parent ignores, as nohup does, stays ignored.
    struct sigaction action {};
    sigaction(number, nullptr, &action);
    if (action.sa_handler != SIG_IGN) sigaddset(&signals, number);
  }
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
  std::thread waiter([signals] {
    int number = 0;
    sigwait(&signals, &number);
    signalled = true;
    writing.lock();
    last_work_mutex.lock();
    if (last_work) last_work();
    for (const int one : kEnding) {
      if (sigismember(&signals, one) == 1) std::signal(one, SIG_DFL);
    }
    pthread_sigmask(SIG_UNBLOCK, &signals, nullptr);
    std::raise(number);
  });
  // A library such as OpenBLAS starts threads before main. They block nothing, so they hand it on.
  static pthread_t waiting;
  waiting = waiter.native_handle();
  waiter.detach();
  for (const int number : kEnding) {
    if (sigismember(&signals, number) == 1)
      std::signal(number, [](int caught) { pthread_kill(waiting, caught); });
  }
}

}  // namespace copymove
