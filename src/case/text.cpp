#include "case/text.hpp"

#include <fmt/format.h>
#include <iconv.h>

#include <algorithm>
#include <cstring>
#include <fstream>
#include <numeric>
#include <optional>
#include <utility>

#include "model/errors.hpp"

namespace rarefy {
namespace {

std::optional<std::string> to_utf8(std::string bytes, const char* encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) return std::nullopt;
  std::string text(3 * bytes.size() + 4, '\0');
  char* from = bytes.data();
  char* to = text.data();
  size_t unread = bytes.size();
  size_t room = text.size();
  iconv(converter, &from, &unread, &to, &room);
  iconv_close(converter);
  if (unread > 0) return std::nullopt;
  return text.substr(0, text.size() - room);
}

// A case begins with an ASCII character, so without a mark its zero bytes still tell the encoding.
const char* wide_encoding(std::string_view bytes) {
  using namespace std::string_view_literals;
  if (bytes.size() < 4) return nullptr;
  if (bytes.substr(0, 4) == "\xFF\xFE\0\0"sv) return "UTF-32LE";
  if (bytes.substr(0, 4) == "\0\0\xFE\xFF"sv) return "UTF-32BE";
  if (bytes.substr(0, 2) == "\xFF\xFE" || (bytes[0] != 0 && bytes[1] == 0)) return "UTF-16LE";
  if (bytes.substr(0, 2) == "\xFE\xFF" || (bytes[0] == 0 && bytes[1] != 0)) return "UTF-16BE";
  return nullptr;
}

std::optional<std::string> decode(const std::string& bytes) {
  if (const char* wide = wide_encoding(bytes)) return to_utf8(bytes, wide);
  // Only comments can hold more than ASCII, so a wrong guess at a legacy code page changes no value.
  for (const char* encoding : {"UTF-8", "WINDOWS-1252", "ISO-8859-1"}) {
    if (auto text = to_utf8(bytes, encoding)) return text;
  }
  return std::nullopt;
}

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
  const std::optional<std::string> decoded = decode(bytes);
  if (!decoded || decoded->find('\0') != std::string::npos) {
    throw InputError(path.string() + " is not a text file. A case file is TOML; save it as UTF-8");
  }
  std::string text;
  for (size_t i = 0; i < decoded->size(); ++i) {
    const char c = (*decoded)[i];
    if (c == '\x1A' || (c == '\r' && (*decoded)[i + 1] == '\n')) continue;  // DOS's end of file, and CR before LF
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
  const char* wide = wide_encoding(bytes);
  if (wide == nullptr) return bytes;
  return to_utf8(bytes, wide).value_or(bytes);
}

std::string as_utf8(const std::string& name) { return decode(name).value_or(name); }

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
