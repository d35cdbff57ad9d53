// Tests that have a folder of their own.
#pragma once

#include <gtest/gtest.h>

#include <fstream>

#include "src/base/errors.h"

namespace copymove {

class InFolder : public testing::Test {
 protected:
  InFolder() {
    std::string name = testing::TempDir() + "copymove-XXXXXX";
    folder_ = mkdtemp(name.data());
  }
  ~InFolder() override { fs::remove_all(folder_); }

  void Put(const fs::path& name, const std::string& text) const {
    fs::create_directories((folder_ / name).parent_path());
    std::ofstream(folder_ / name) << text;
  }

  fs::path folder_;
};

}  // namespace copymove
