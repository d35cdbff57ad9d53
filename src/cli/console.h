// Results to standard output; progress, warnings and errors to standard error. Safe from any
// thread.
#pragma once

#include <atomic>
#include <chrono>
#include <cstddef>
#include <optional>
#include <string>

#include "src/base/listener.h"

namespace copymove {

void SetQuiet(bool quiet);

// As it is, even when quiet. Throws FileError.
void Print(const std::string& text);
// These three take one line, and show any control characters in it as text.
void Say(const std::string& line);
void Warn(const std::string& line);
void Complain(const std::string& line);

// A bar with the rate and the time left on a terminal, and a plain line now and then in a log.
class Progress {
 public:
  Progress(std::size_t total, std::string unit);
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress();

  // Work that was found done does not count toward the rate.
  void Advance(bool worked = true);

 private:
  using Clock = std::chrono::steady_clock;

  [[nodiscard]] std::string Status() const;

  std::size_t total_;
  std::string unit_;
  std::size_t done_ = 0;
  std::size_t worked_ = 0;
  Clock::time_point start_ = Clock::now();
  Clock::time_point shown_;
};

// Shows what a job tells.
class Console {
 public:
  Console();
  Console(const Console&) = delete;
  Console& operator=(const Console&) = delete;

  // Takes the bar away, and returns the exit status so far.
  int Finish();

  Listener listener;

 private:
  std::optional<Progress> progress_;
  std::atomic<bool> failed_ = false;
};

}  // namespace copymove
