// Turns a case file as people save and type it into text that a strict TOML parser takes. Lines keep their numbers.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace rarefy {

inline constexpr size_t max_case_bytes = size_t{4} << 20U;

// UTF-8 with plain line ends, from UTF-8, UTF-16, UTF-32 or Latin-1.
std::string read_text_file(const std::filesystem::path& path);

// As they are, unless an editor has saved them as UTF-16 or UTF-32.
std::string read_mesh_bytes(const std::filesystem::path& path, size_t most);

// From UTF-8 or Latin-1.
std::string as_utf8(const std::string& name);

struct LineProblem {
  int line;
  std::string message;
};

struct TidyText {
  std::string text;
  std::vector<LineProblem> problems;  // what is ambiguous, or nested too deeply to parse
};

// Mends numbers (1d-3, .5, 5., 007), and the quotes, spaces and minus signs of word processors.
TidyText tidy_toml(const std::string& text);

inline bool is_digit(char c) { return c >= '0' && c <= '9'; }
std::string lower_case(std::string text);
std::string trimmed(const std::string& text);

// " Did you mean ...?", or nothing if no candidate is close.
std::string did_you_mean(const std::string& word, const std::vector<std::string>& candidates);

}  // namespace rarefy
