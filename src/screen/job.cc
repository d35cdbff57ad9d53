#include "src/screen/job.h"

#include "detector/digests.h"
#include "detector/settings.h"
#include "src/analysis/settings.h"
#include "src/base/files.h"

namespace copymove {

Json ScreenSettings(const Request& request) {
  Json settings = SettingsRecord(request, ResolveSettings(request.detector));
  for (const char* key : {"ignore", "ignore_boxes", "page", "location"}) settings.erase(key);
  return settings;
}

std::string MethodDigest(const Request& request) {
  return Sha256(JsonText({COPYMOVE_VERSION, kDigests.method, ScreenSettings(request)}));
}

}  // namespace copymove
