// The pictures of a DOCX or PPTX, through libzip and pugixml. Nothing is unpacked to disk.
#include <zip.h>

#include <algorithm>
#include <map>
#include <pugixml.hpp>
#include <set>

#include "src/base/text.h"
#include "src/reading/documents/document.h"
#include "src/reading/formats.h"

namespace copymove {
namespace {

// A picture in the same place on this many slides is a logo.
constexpr std::size_t kRecurring = 3;

std::string_view LocalName(std::string_view name) { return name.substr(name.find(':') + 1); }

// Where a picture is used.
struct Use {
  std::string part;
  int slide;
  std::string place;  // On its slide.
};

class Office final : public Document {
 public:
  explicit Office(const std::string& bytes) {
    if (bytes.starts_with("\xD0\xCF\x11\xE0")) {
      throw std::runtime_error(
          "the document is password-protected, or in Office's old format; save it as DOCX or PPTX "
          "without a password");
    }
    zip_source_t* source = zip_source_buffer_create(bytes.data(), bytes.size(), 0, nullptr);
    zip_.reset(zip_open_from_source(source, ZIP_RDONLY, nullptr));
    if (!zip_) {
      zip_source_free(source);
      throw std::runtime_error("damaged Office document: it is not a whole ZIP archive");
    }
    RequireWithin(zip_get_num_entries(zip_.get(), 0), kMaxPictures, "parts");
    std::vector<Use> uses;
    if (Has("ppt/presentation.xml")) {
      ListSlides(uses);
    } else if (const std::string body = MainPart(); !body.empty()) {
      // Headers and footers hold the logos, and are not read.
      for (const std::string& part :
           {body, std::string("word/footnotes.xml"), std::string("word/endnotes.xml")}) {
        if (Has(part)) ListPictures(part, 0, uses);
      }
    } else {
      throw std::runtime_error("damaged Office document: it has neither text nor slides");
    }
    Keep(uses);
  }

  Picture Read(const Origin& origin, const ReadOptions& options) override {
    const std::string bytes = Unpack(origin.part, kMaxEmbeddedBytes);
    const Format* format = FormatOf(bytes, "");
    const std::string suffix = LowerCase(origin.part.substr(origin.part.rfind('.') + 1));
    if (format == nullptr ? !HasImageExtension("a." + suffix) : format->decode == nullptr)
      throw Unsupported("vector art or another kind that is not read (" + suffix + ")");
    const Image image = DecodeImage(bytes, "", options);
    return {origin, image.pixels, image.format};
  }

 private:
  [[nodiscard]] bool Has(const std::string& part) const {
    return zip_name_locate(zip_.get(), part.c_str(), ZIP_FL_NOCASE) >= 0;
  }

  // The size that the archive declares is not trusted.
  [[nodiscard]] std::string Unpack(const std::string& part, std::int64_t limit) const {
    const auto fail = [&](const std::string& why) {
      throw std::runtime_error("damaged Office document: " + part + ": " + why);
    };
    if (zip_stat_t entry{}; zip_stat(zip_.get(), part.c_str(), ZIP_FL_NOCASE, &entry) == 0) {
      if (entry.encryption_method != ZIP_EM_NONE)
        throw std::runtime_error("the document is password-protected");
      RequireWithin(static_cast<std::int64_t>(entry.size), limit, "unpacked bytes in one part");
    }
    const auto file = Owned(zip_fopen(zip_.get(), part.c_str(), ZIP_FL_NOCASE), zip_fclose);
    if (!file) fail(zip_strerror(zip_.get()));
    std::string bytes;
    std::vector<char> piece(1 << 16);
    for (zip_int64_t count = 1; count > 0;) {
      count = zip_fread(file.get(), piece.data(), piece.size());
      if (count < 0) fail(zip_file_strerror(file.get()));
      RequireWithin(std::ssize(bytes) + count, limit, "unpacked bytes in one part");
      bytes.append(piece.data(), count);
    }
    return bytes;
  }

  pugi::xml_document Parse(const std::string& part) {
    const std::string text = Unpack(part, kMaxPageBytes);
    RequireWithin(unpacked_ += std::ssize(text), kMaxContentBytes, "unpacked bytes of text");
    pugi::xml_document xml;
    if (const pugi::xml_parse_result parsed = xml.load_buffer(text.data(), text.size()); !parsed) {
      throw std::runtime_error("damaged Office document: " + part + ": " + parsed.description());
    }
    return xml;
  }

  // The parts that a part refers to, by id. One outside the archive is empty, and never opened.
  std::map<std::string, std::string> Relations(const std::string& part) {
    const std::size_t name = part.rfind('/') + 1;
    const std::string list = part.substr(0, name) + "_rels/" + part.substr(name) + ".rels";
    std::map<std::string, std::string> targets;
    if (!Has(list)) return targets;
    const pugi::xml_document xml = Parse(list);
    for (const pugi::xml_node relation : xml.document_element()) {
      const fs::path target =
          fs::path("/" + part.substr(0, name)) / relation.attribute("Target").value();
      const bool outside = std::string_view(relation.attribute("TargetMode").value()) == "External";
      targets[relation.attribute("Id").value()] =
          outside ? "" : target.lexically_normal().relative_path().string();
    }
    return targets;
  }

  std::string MainPart() {
    if (Has("word/document.xml")) return "word/document.xml";
    for (const auto& [id, part] : Relations("")) {
      if (part.starts_with("word/") && Has(part)) return part;
    }
    return "";
  }

  void ListSlides(std::vector<Use>& uses) {
    std::map<std::string, std::string> parts = Relations("ppt/presentation.xml");
    const pugi::xml_document xml = Parse("ppt/presentation.xml");
    const pugi::xpath_node_set ids =
        xml.select_nodes("/*/*/*[local-name()='sldId']/@*[local-name()='id' and name()!='id']");
    RequireWithin(static_cast<std::int64_t>(ids.size()), kMaxPages, "slides");
    int slide = 0;
    for (const pugi::xpath_node& id : ids)
      ListPictures(parts[id.attribute().value()], ++slide, uses);
  }

  void ListPictures(const std::string& part, int slide, std::vector<Use>& uses) {
    std::map<std::string, std::string> parts = Relations(part);
    const pugi::xml_document xml = Parse(part);
    // In the order of the text, without recursion.
    for (pugi::xml_node node = xml.first_child(); !node.empty();) {
      const std::string_view name = LocalName(node.name());
      if (name == "chart" || name == "relIds") charts_.push_back(slide);
      for (const pugi::xml_attribute attribute : node.attributes()) {
        const std::string_view key = LocalName(attribute.name());
        if (!(name == "blip" && (key == "embed" || key == "link")) &&
            !(name == "imagedata" && key == "id"))
          continue;
        const pugi::xml_node corner =
            node.parent().parent().child("p:spPr").child("a:xfrm").child("a:off");
        uses.push_back(
            {parts[attribute.value()], slide,
             corner.attribute("x").value() + std::string(",") + corner.attribute("y").value()});
        RequireWithin(std::ssize(uses), kMaxPictures, "pictures");
      }
      // A fallback repeats its sibling for older programs.
      if (!node.first_child().empty() && name != "Fallback") {
        node = node.first_child();
        continue;
      }
      while (!node.empty() && node.next_sibling().empty()) node = node.parent();
      node = node.next_sibling();
    }
  }

  void Keep(const std::vector<Use>& uses) {
    std::map<std::pair<std::string, std::string>, std::set<int>> slides;
    for (const Use& use : uses) slides[{use.part, use.place}].insert(use.slide);
    std::vector<int> linked;
    std::vector<int> logos;
    for (const Use& use : uses) {
      if (use.part.empty()) {
        linked.push_back(use.slide);
      } else if (slides[{use.part, use.place}].size() >= kRecurring) {
        logos.push_back(use.slide);
      } else {
        origins.push_back({static_cast<int>(origins.size()), use.slide, use.part});
      }
    }
    const auto note = [&](const std::vector<int>& pages, const char* noun, const char* what) {
      if (!pages.empty()) warnings.push_back(Counted(pages.size(), noun) + PagesText(pages) + what);
    };
    note(charts_, "chart", " could not be screened: vector art");
    note(linked, "picture", " could not be screened: linked, and not stored in the document");
    note(logos, "picture", " left out as logos, icons or page furniture");
  }

  std::unique_ptr<zip_t, void (*)(zip_t*)> zip_{nullptr, zip_discard};
  std::int64_t unpacked_ = 0;
  std::vector<int> charts_;
};

}  // namespace

std::unique_ptr<Document> OpenOffice(const std::string& bytes) {
  return std::make_unique<Office>(bytes);
}

}  // namespace copymove
