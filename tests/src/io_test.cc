#include <gmock/gmock.h>

#include <fstream>
#include <set>

#include "ann/random.h"
#include "src/base/files.h"
#include "src/base/memory.h"
#include "src/base/text.h"
#include "src/reading/vector_files.h"
#include "src/report/pictures.h"
#include "tests/support/in_folder.h"

namespace copymove {
namespace {

TEST_F(InFolder, FilesAreWrittenAllOrNotAtAll) {
  Put("old", "before");
  EXPECT_THROW(WriteFiles(std::array{OutputFile{folder_ / "old", "after"},
                                     OutputFile{folder_ / "no" / "folder", "x"}}),
               FileError);
  EXPECT_EQ(ReadFile(folder_ / "old"), "before");
  WriteFiles(std::array{OutputFile{folder_ / "old", "after"}, OutputFile{folder_ / "new", "x"}});
  EXPECT_EQ(ReadFile(folder_ / "old"), "after");
  EXPECT_EQ(std::distance(fs::directory_iterator(folder_), {}), 2);
}

TEST_F(InFolder, MemoryIsTheLeastThatMachineAndContainerLeave) {
  Put("proc/meminfo", "MemTotal: 9000 kB\nMemAvailable: 8000 kB\n");
  EXPECT_EQ(AvailableMemory(folder_), 8000 * 1024);
  Put("proc/self/cgroup", "0::/pod/app\n");
  Put("sys/fs/cgroup/pod/app/memory.max", "max\n");
  Put("sys/fs/cgroup/pod/memory.max", "5000\n");
  Put("sys/fs/cgroup/pod/memory.current", "3000\n");
  Put("sys/fs/cgroup/pod/memory.stat", "anon 1000\ninactive_file 1500\nactive_file 500\n");
  EXPECT_EQ(AvailableMemory(folder_), 4000);
  Put("proc/self/cgroup", "4:memory:/docker/abc\n");
  Put("sys/fs/cgroup/memory/memory.limit_in_bytes", "700\n");
  EXPECT_EQ(AvailableMemory(folder_), 700);
}

TEST(Text, StaysTextWhereverItGoes) {
  EXPECT_EQ(Printable("a\n\033[1m\xFFé日"), "a\\x0A\\x1B[1m\\xFFé日");
  EXPECT_EQ(HtmlText("<a href='x'>&\""), "&lt;a href=&#39;x&#39;&gt;&amp;&quot;");
  EXPECT_EQ(UrlPath("javascript:a b/#?%.png"), "javascript%3Aa%20b/%23%3F%25.png");
  EXPECT_EQ(CsvField("=1+1"), "'=1+1");
  EXPECT_EQ(CsvField("@a,\"b\""), "\"'@a,\"\"b\"\"\"");
  EXPECT_EQ(CsvField("a-b.png"), "a-b.png");
  EXPECT_EQ(ShellWord("it's $HOME"), "'it'\\''s $HOME'");
  EXPECT_EQ(ShellWord("a\nb'"), "$'a\\x0Ab\\''");
  EXPECT_EQ(DataUrl("text/plain", "ab"), "data:text/plain;base64,YWI=");
}

TEST(Colours, DifferBetweenGroups) {
  std::set<std::string> colours = {"#000000"};
  for (int group = 1; group <= 255; ++group) colours.insert(CssColour(GroupColour(group)));
  EXPECT_EQ(colours.size(), 256U);
}

// Whatever is read must be as large as the bytes, so no header can make a reader allocate more.
void Fuzz(const std::string& file,
          const std::function<ann::Vectors<float>(std::string_view)>& parse) {
  ASSERT_EQ(parse(file).values().size(), 12U);
  Random random(1);
  int refused = 0;
  for (int trial = 0; trial < 5000; ++trial) {
    std::string changed = file;
    for (std::size_t i = random.Below(3); i > 0; --i) {
      changed[random.Below(file.size())] =
          static_cast<char>(trial % 2 == 0 ? random.Bits() : '0' + random.Below(10));
    }
    if (trial % 3 == 0) changed.resize(random.Below(file.size() + 9));
    // An exact allocation, so that the sanitizer sees any read past its end.
    const std::vector<char> bytes(changed.begin(), changed.end());
    try {
      ASSERT_LE(parse({bytes.data(), bytes.size()}).values().size(), bytes.size());
    } catch (const std::runtime_error&) {
      ++refused;
    }
  }
  EXPECT_GT(refused, 1000);
}

TEST(VectorFiles, SurviveFuzzing) {
  const std::vector<std::int32_t> values(12, 7);
  std::string npy = NpyBytes(values, 3);
  npy[npy.find("<i4") + 1] = 'f';
  Fuzz(npy, ParseNpy);
  Fuzz(IvecsBytes(values, 3), [](std::string_view bytes) { return ParseVecs(bytes, 4); });
  Fuzz(std::string("\6\0\0\0abcdef\6\0\0\0ghijkl", 20),
       [](std::string_view bytes) { return ParseVecs(bytes, 1); });
}

}  // namespace
}  // namespace copymove
