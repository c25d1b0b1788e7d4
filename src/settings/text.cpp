#include "settings/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstring>
#include <fstream>
#include <locale>
#include <numeric>
#include <utility>

#include "base/errors.hpp"

namespace rarefy {
namespace {

size_t edit_distance(const std::string& a, const std::string& b) {
  std::vector<size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    size_t diagonal = row[0]++;
    for (size_t j = 0; j < b.size(); ++j) {
      const size_t best = std::min({row[j] + 1, row[j + 1] + 1, diagonal + (letter == b[j] ? 0 : 1)});
      diagonal = std::exchange(row[j + 1], best);
    }
  }
  return row.back();
}

}  // namespace

std::string read_text_file(const std::filesystem::path& path) {
  std::ifstream file(path, std::ios::binary);
  std::string bytes;
  for (std::string block(65536, '\0'); file && bytes.size() <= max_case_bytes;) {
    file.read(block.data(), static_cast<std::streamsize>(block.size()));
    bytes.append(block, 0, file.gcount());
  }
  if (bytes.size() > max_case_bytes) {
    throw InputError(fmt::format("{} is larger than the {} MiB that a case file may have. Is it the right file?",
                                 path.string(), max_case_bytes >> 20U));
  }
  if (!file.eof()) {
    throw FileError(
        fmt::format("cannot read {}: {}. Check the path of the case file", path.string(), std::strerror(errno)));
  }
  if (bytes.find('\0') != std::string::npos)
    throw InputError(path.string() + " is not UTF-8 text. A case file is TOML; in your editor, save it as UTF-8");
  std::string text;
  for (size_t i = 0; i < bytes.size(); ++i) {
    const char c = bytes[i];
    if (c == '\x1A' || (c == '\r' && bytes[i + 1] == '\n')) continue;  // DOS's end of file, and CR before LF
    text += c == '\r' ? '\n' : c;
  }
  return text;
}

std::string read_mesh_bytes(const std::filesystem::path& path, size_t most) {
  std::error_code error;
  const std::uintmax_t size = std::filesystem::file_size(path, error);
  if (!error && size > most) {
    throw InputError(
        fmt::format("{} is larger than the {} GiB that a mesh file may have. Save it as binary, or make it coarser and "
                    "use mesh.refine",
                    path.string(), most >> 30U));
  }
  std::string bytes(error ? 0 : size, '\0');
  if (error || !std::ifstream(path, std::ios::binary).read(bytes.data(), static_cast<std::streamsize>(size))) {
    throw FileError(fmt::format("cannot read {}: {}. Check mesh.file, which is relative to the case file",
                                path.string(), error ? error.message() : std::strerror(errno)));
  }
  return bytes;
}

bool is_utf8(const std::string& bytes) {
  const auto& utf8 = std::use_facet<std::codecvt<char32_t, char, std::mbstate_t>>(std::locale::classic());
  std::mbstate_t state{};
  return utf8.length(state, bytes.data(), bytes.data() + bytes.size(), bytes.size()) == static_cast<int>(bytes.size());
}

std::string lower_case(std::string text) {
  for (char& c : text) {
    if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
  }
  return text;
}

std::string trimmed(const std::string& text) {
  const size_t first = text.find_first_not_of(" \t\n");
  return first == std::string::npos ? "" : text.substr(first, text.find_last_not_of(" \t\n") - first + 1);
}

std::string did_you_mean(const std::string& word, const std::vector<std::string>& candidates) {
  if (word.size() > 100) return "";
  const auto last_part = [](const std::string& key) { return key.substr(key.rfind('.') + 1); };
  const std::string wanted = lower_case(word);
  const std::string* best = nullptr;
  size_t least = std::max<size_t>(2, last_part(word).size() / 3) + 1;
  for (const std::string& candidate : candidates) {
    // A key under the wrong heading counts as two slips.
    const size_t distance = std::min(edit_distance(wanted, lower_case(candidate)),
                                     2 + edit_distance(last_part(wanted), lower_case(last_part(candidate))));
    if (distance < least) best = &candidate;
    least = std::min(least, distance);
  }
  return best == nullptr ? "" : " Did you mean " + *best + "?";
}

}  // namespace rarefy
