// The files within a PDF: those of a portfolio, and those that are attached to it or to its pages.
#include <map>
#include <qpdf/QPDF.hh>
#include <qpdf/QPDFEmbeddedFileDocumentHelper.hh>

#include "src/reading/documents/pdf_objects.h"

namespace copymove {
namespace {

class Attachments final : public Bundle {
 public:
  explicit Attachments(QPDF& pdf) {
    for (const auto& [key, file] : QPDFEmbeddedFileDocumentHelper(pdf).getEmbeddedFiles())
      Add(*file);
    for (const QPDFObjectHandle& page : pdf.getAllPages()) {
      QPDFObjectHandle notes = EntryOf(page, "/Annots");
      for (int i = 0; notes.isArray() && i < notes.getArrayNItems(); ++i) {
        if (QPDFObjectHandle file = EntryOf(notes.getArrayItem(i), "/FS"); file.isDictionary())
          Add(file);
      }
    }
  }

  [[nodiscard]] std::vector<std::string> Names() const override {
    std::vector<std::string> names;
    names.reserve(streams_.size());
    for (const auto& [name, stream] : streams_) names.push_back(name);
    return names;
  }

  [[nodiscard]] std::string Unpack(const std::string& part, std::int64_t limit) const override {
    return Unpacked(streams_.at(part), limit);
  }

 private:
  void Add(QPDFFileSpecObjectHelper file) {
    if (!EntryOf(file.getObjectHandle(), "/EF").isDictionary()) return;
    QPDFObjectHandle stream = file.getEmbeddedFileStream();
    if (!stream.isStream() || !seen_.insert(stream.getObjGen()).second) return;
    RequireWithin(std::ssize(seen_), kMaxPictures, "attachments");
    const std::string name = file.getFilename().empty() ? "attachment" : file.getFilename();
    // Two may have one name.
    if (!streams_.emplace(name, stream).second)
      streams_.emplace(std::to_string(seen_.size()) + "/" + name, stream);
  }

  std::map<std::string, QPDFObjectHandle> streams_;
  std::set<QPDFObjGen> seen_;
};

}  // namespace

std::unique_ptr<Bundle> AttachmentsOf(QPDF& pdf) { return std::make_unique<Attachments>(pdf); }

}  // namespace copymove
