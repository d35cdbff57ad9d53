// The folders in which adds describe their files. Each says which cases it may hold before it holds
// any picture, so that an add finds its own again, and a remove erases what it must and no more.
#pragma once

#include <set>
#include <vector>

#include "src/base/errors.h"

namespace copymove {

using CaseNames = std::set<std::string>;

inline fs::path ShardsFolder(const fs::path& archive) { return archive / "incoming" / "shards"; }
std::vector<fs::path> IncomingFolders(const fs::path& archive);

// It is unknown for the work of release 0.4.0, which made no claims.
enum class Claimed { kNo, kUnknown, kYes };
// Whether the folder is for any of the cases.
Claimed ClaimOn(const fs::path& folder, const CaseNames& cases);
void Claim(const fs::path& folder, const CaseNames& cases);

// For an add without shards: that of one that was cut off, or a new one.
fs::path FolderForAdd(const fs::path& archive, const CaseNames& cases);

void DiscardIncoming(const fs::path& folder);

}  // namespace copymove
