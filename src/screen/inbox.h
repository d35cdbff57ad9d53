// An inbox, each of whose files and subfolders is screened as a case of its own.
#pragma once

#include "src/screen/screening.h"

namespace copymove {

// job.inputs has the inbox, and job.output the desk, which gets a folder for each case and an
// overview. Returns the overview's record. Throws as Screen() does.
Json ScreenEach(const ScreenJob& job, const Listener& listener);

}  // namespace copymove
