// write_figures FOLDER PAPER...: writes each figure as PAPER-NUMBER.png, for the fits to learn
// from.
#include <iostream>
#include <span>

#include "src/base/files.h"
#include "src/reading/codecs/encoders.h"
#include "src/reading/pictures.h"

int main(int count, char** words) try {
  using copymove::fs::path;
  if (count < 3) throw std::invalid_argument("usage: write_figures FOLDER PAPER...");
  const path folder = words[1];
  copymove::PrepareFolder(folder);
  for (const path paper : std::span(words + 2, count - 2)) {
    copymove::ForEachPicture(
        copymove::ReadInput(paper, paper), {}, [&](const copymove::Picture& picture) {
          const std::string name =
              paper.stem().string() + "-" + std::to_string(picture.origin.number);
          copymove::WriteFile(folder / (name + ".png"), copymove::EncodePng(picture.pixels));
        });
  }
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
