// Formats that another program turns into a PDF first, in a capped process.
#include <array>
#include <cstdlib>

#include "src/base/files.h"
#include "src/base/process.h"
#include "src/base/text.h"
#include "src/reading/documents/document.h"
#include "src/reading/formats.h"

namespace copymove {
namespace {

constexpr int kConverterSeconds = 120;
constexpr std::int64_t kConverterMemory = 4'000'000'000;

// LibreOffice's, in a profile of its own: no macro is run, no link followed, and no pixel lost.
std::string OfficeSettings() {
  constexpr const char* kSecurity = "Common/Security/Scripting";
  constexpr const char* kExport = "Common/Filter/PDF/Export";
  std::string xml = R"(<oor:items xmlns:oor="http://openoffice.org/2001/registry">)";
  for (const auto& [path, name, value] :
       std::to_array<std::array<std::string, 3>>({{kSecurity, "BlockUntrustedRefererLinks", "true"},
                                                  {kSecurity, "DisableMacrosExecution", "true"},
                                                  {kSecurity, "DisableActiveContent", "true"},
                                                  {kSecurity, "MacroSecurityLevel", "3"},
                                                  {"Writer/Content/Update", "Link", "2"},
                                                  {"Calc/Content/Update", "Link", "1"},
                                                  {kExport, "UseLosslessCompression", "true"},
                                                  {kExport, "ReduceImageResolution", "false"},
                                                  {kExport, "ExportHiddenSlides", "true"}})) {
    xml.append(R"(<item oor:path="/org.openoffice.Office.)").append(path);
    xml.append(R"("><prop oor:name=")").append(name).append(R"("><value>)").append(value);
    xml.append("</value></prop></item>");
  }
  return xml + "</oor:items>";
}

// Only its owner can open it, and it goes with all that it holds.
class ScratchFolder {
 public:
  ScratchFolder() {
    std::string name = fs::absolute(fs::temp_directory_path()) / "copymove-XXXXXX";
    if (mkdtemp(name.data()) == nullptr)
      throw std::runtime_error("no temporary folder can be made in which to convert it");
    path_ = name;
  }
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder() {
    std::error_code ignored;
    fs::remove_all(path_, ignored);
  }

  [[nodiscard]] const fs::path& path() const { return path_; }

 private:
  fs::path path_;
};

std::string ByLibreOffice(const Format& format, const std::string& bytes,
                          const ProcessLimits& limits) {
  const ScratchFolder scratch;
  const fs::path& folder = scratch.path();
  const fs::path input = folder / ("input." + std::string(format.name));
  PrepareFolder(folder / "user");
  WriteFile(folder / "user" / "registrymodifications.xcu", OfficeSettings());
  WriteFile(input, bytes);
  RunProgram({"env", "HOME=" + folder.string(), "TMPDIR=" + folder.string(), "soffice",
              "-env:UserInstallation=file://" + UrlPath(folder.string()), "--headless",
              "--norestore", "--convert-to", "pdf", "--outdir", folder, input},
             MemoryFile(""), limits);
  if (!fs::exists(folder / "input.pdf"))
    throw std::runtime_error(
        "LibreOffice could not convert it: it is damaged or password-protected, or the part of "
        "LibreOffice that reads it is not installed");
  RequireWithin(static_cast<std::int64_t>(fs::file_size(folder / "input.pdf")), limits.output,
                "bytes as a PDF");
  return ReadFile(folder / "input.pdf");
}

std::string AsPdf(const Format& format, const std::string& bytes, const std::stop_token& stop) {
  const ProcessLimits limits{kConverterSeconds, kConverterMemory, kMaxContentBytes, stop,
                             std::string(format.converter)};
  if (format.converter == "soffice") return ByLibreOffice(format, bytes, limits);
  // Given no name, it has no folder from which to load other files.
  if (format.converter == "rsvg-convert")
    return RunProgram({"rsvg-convert", "--format=pdf"}, MemoryFile(bytes), limits);
  std::vector<std::string> command = {"gs",
                                      "-q",
                                      "-dSAFER",
                                      "-dBATCH",
                                      "-dNOPAUSE",
                                      "-dEPSCrop",
                                      "-sDEVICE=pdfwrite",
                                      "-dAutoRotatePages=/None",
                                      "-sstdout=%stderr",
                                      "-sOutputFile=-"};
  for (const std::string kind : {"Color", "Gray"}) {
    command.insert(command.end(), {"-dAutoFilter" + kind + "Images=false",
                                   "-d" + kind + "ImageFilter=/FlateEncode"});
  }
  command.emplace_back("/dev/stdin");
  return RunProgram(command, MemoryFile(bytes), limits);
}

class Converted final : public Document {
 public:
  Converted(const Format& format, const std::string& bytes) : format_(format), bytes_(bytes) {
    if (!CanBeOpened(format)) throw std::runtime_error(std::string(format.refusal));
  }

  void List(const ReadOptions& options) override {
    Opened(options).List(options);
    origins = document_->origins;
    ledger.warnings.push_back("it was read as the PDF that " + std::string(format_.converter) +
                              " makes of it, which lacks any picture that is only linked");
    ledger.Absorb("", std::exchange(document_->ledger, {}));
  }

  Picture Read(const Origin& origin, const ReadOptions& options) override {
    Picture picture = Opened(options).Read(origin, options);
    ledger.Absorb("", std::exchange(document_->ledger, {}));
    return picture;
  }

 private:
  Document& Opened(const ReadOptions& options) {
    if (document_) return *document_;
    pdf_ = AsPdf(format_, bytes_, options.stop);
    document_ = OpenPdf(pdf_, kMaxBundles, format_.kind == FormatKind::kDrawing);
    return *document_;
  }

  const Format& format_;
  const std::string& bytes_;
  std::string pdf_;
  std::unique_ptr<Document> document_;
};

}  // namespace

bool CanBeOpened(const Format& format) {
  return IsDocument(&format) && (format.converter.empty() || IsInstalled(format.converter));
}

std::unique_ptr<Document> OpenConverted(const Format& format, const std::string& bytes) {
  return std::make_unique<Converted>(format, bytes);
}

}  // namespace copymove
