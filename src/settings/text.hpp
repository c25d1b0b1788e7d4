// Turns a case file as people save and type it into text that a strict TOML parser takes. Lines keep their numbers.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace rarefy {

inline constexpr size_t max_case_bytes = size_t{4} << 20U;

// With plain line ends. Its comments may be in any encoding that keeps ASCII; the parser takes the rest as UTF-8.
std::string read_text_file(const std::filesystem::path& path);

std::string read_mesh_bytes(const std::filesystem::path& path, size_t most);

bool is_utf8(const std::string& bytes);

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
