#include "src/archive/incoming.h"

#include "src/base/files.h"
#include "src/base/text.h"
#include "src/store/listing.h"

namespace copymove {
namespace {

// In this order, since a shard beside this one makes its claim first.
bool IsUnclaimed(const fs::path& folder) {
  return fs::exists(folder / "pixels") && !fs::exists(folder / "claims");
}

}  // namespace

std::vector<fs::path> IncomingFolders(const fs::path& archive) {
  std::vector<fs::path> folders;
  std::error_code absent;
  for (const fs::directory_entry& entry : fs::directory_iterator(archive / "incoming", absent)) {
    if (entry.is_directory()) folders.push_back(entry);
  }
  return folders;
}

Claimed ClaimOn(const fs::path& folder, const CaseNames& cases) {
  Claimed claimed = IsUnclaimed(folder) ? Claimed::kUnknown : Claimed::kNo;
  // A shard of release 0.4.0 named its case once it had ended.
  for (const Listing& listing :
       IsUnclaimed(folder) ? ReadListings(folder) : std::vector<Listing>()) {
    if (cases.contains(listing.intake.case_name)) return Claimed::kYes;
  }
  std::error_code absent;
  for (const fs::directory_entry& file : fs::directory_iterator(folder / "claims", absent)) {
    try {
      const Json claim = ParseStored(ReadFile(file));
      for (const Json& name : claim.at("cases")) {
        if (cases.contains(FromUrlPath(name))) return Claimed::kYes;
      }
    } catch (const std::exception&) {
      claimed = Claimed::kUnknown;
    }
  }
  return claimed;
}

void Claim(const fs::path& folder, const CaseNames& cases) {
  const auto write = [&](const Json& claim) {
    const std::string text = JsonText(claim);
    PrepareFolder(folder / "claims");
    WriteFile(folder / "claims" / Sha256(text), text);
  };
  Json claim = {{"schema", kSchema}};
  if (IsUnclaimed(folder)) write(claim);
  claim["cases"] = Json::array();
  for (const std::string& name : cases) claim["cases"].push_back(UrlPath(name));
  write(claim);
}

fs::path FolderForAdd(const fs::path& archive, const CaseNames& cases) {
  for (const fs::path& folder : IncomingFolders(archive)) {
    if (folder != ShardsFolder(archive) && ClaimOn(folder, cases) != Claimed::kNo) return folder;
  }
  return archive / "incoming" / ("add-" + std::to_string(StartTime()));
}

void DiscardIncoming(const fs::path& folder) {
  // The claims go last, in case this is cut off.
  std::error_code absent;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, absent)) {
    if (entry.path().filename() != "claims") fs::remove_all(entry);
  }
  fs::remove_all(folder);
}

}  // namespace copymove
