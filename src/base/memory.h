// How much memory this process may still take.
#pragma once

#include <cstdint>

#include "src/base/errors.h"

namespace copymove {

// The least that the machine, the process's control groups (a container's limit) and its limit on
// address space leave, in bytes. `root` is where /proc and /sys are.
std::int64_t AvailableMemory(const fs::path& root = "/");

// For the start of a program. Fresh pages cost more than most filters do, so it keeps freed memory
// for the next buffer, and has the first of the heap come in huge pages.
void TuneHeap();

}  // namespace copymove
