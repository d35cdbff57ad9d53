#include "src/cli/console.h"

#include <unistd.h>

#include <cstdio>
#include <mutex>

#include "src/base/errors.h"
#include "src/base/text.h"

namespace copymove {
namespace {

using namespace std::chrono_literals;

std::mutex console;
bool is_quiet = false;
bool bar_is_showing = false;

// Needs the lock.
void ToStandardError(const std::string& text) {
  std::fputs(((bar_is_showing ? "\r\033[K" : "") + text).c_str(), stderr);
  bar_is_showing = false;
}

std::string Duration(double seconds) {
  if (seconds < 90) return Fixed(seconds, 0) + " s";
  return seconds < 5400 ? Fixed(seconds / 60, 0) + " min" : Fixed(seconds / 3600, 1) + " h";
}

}  // namespace

void SetQuiet(bool quiet) { is_quiet = quiet; }

void Print(const std::string& text) {
  if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size() || std::fflush(stdout) != 0) {
    throw FileError("standard output", "cannot write: " + std::generic_category().message(errno));
  }
}

void Say(const std::string& line) {
  if (!is_quiet) Print(Printable(line) + "\n");
}

void Warn(const std::string& line) { Complain("warning: " + line); }

void Complain(const std::string& line) {
  const std::scoped_lock lock(console);
  ToStandardError("copymove: " + Printable(line) + "\n");
}

Progress::Progress(std::size_t total, std::string unit) : total_(total), unit_(std::move(unit)) {}

Progress::~Progress() {
  const std::scoped_lock lock(console);
  ToStandardError("");
}

std::string Progress::Status() const {
  std::string count = std::to_string(done_) + "/" + Counted(total_, unit_);
  if (worked_ == 0) return count;
  const double rate =
      static_cast<double>(worked_) / std::chrono::duration<double>(Clock::now() - start_).count();
  return count + ", " + Fixed(rate, rate < 1 ? 2 : 1) + " a second, " +
         Duration(static_cast<double>(total_ - done_) / rate) + " left";
}

void Progress::Advance(bool worked) {
  static const bool is_terminal = isatty(STDERR_FILENO) != 0;
  const std::scoped_lock lock(console);
  ++done_;
  worked_ += worked ? 1 : 0;
  if (is_quiet || (done_ < total_ && Clock::now() - shown_ < (is_terminal ? 100ms : 5s))) return;
  shown_ = Clock::now();
  if (!is_terminal) return ToStandardError(Status() + "\n");
  constexpr std::size_t kWidth = 24;
  const std::size_t filled = kWidth * done_ / total_;
  ToStandardError("[" + std::string(filled, '#') + std::string(kWidth - filled, '.') + "] " +
                  Status());
  bar_is_showing = true;
}

Console::Console()
    : listener{
          [this](std::size_t total, const std::string& unit) { progress_.emplace(total, unit); },
          [this](bool worked) {
            if (progress_) progress_->Advance(worked);
          },
          Warn,
          [this](const std::string& error) {
            failed_ = true;
            Complain(error);
          }} {}

int Console::Finish() {
  progress_.reset();
  return failed_ ? 1 : 0;
}

}  // namespace copymove
