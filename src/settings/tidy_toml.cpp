#include <algorithm>
#include <array>

#include "settings/text.hpp"

namespace rarefy {
namespace {

constexpr size_t deepest_nesting = 8;

std::string plain_punctuation(const std::string& text) {
  static const std::array<std::pair<std::string, std::string>, 12> replacements{{{"\uFEFF", ""},
                                                                                 {"\u200B", ""},
                                                                                 {"\u00A0", " "},
                                                                                 {"\u202F", " "},
                                                                                 {"\u3000", " "},
                                                                                 {"\u2212", "-"},
                                                                                 {"\u2013", "-"},
                                                                                 {"\u201C", "\""},
                                                                                 {"\u201D", "\""},
                                                                                 {"\u201E", "\""},
                                                                                 {"\u2018", "'"},
                                                                                 {"\u2019", "'"}}};
  std::string plain;
  for (size_t i = 0; i < text.size();) {
    const auto starts_here = [&](const auto& pair) { return text.compare(i, pair.first.size(), pair.first) == 0; };
    const bool ascii = static_cast<unsigned char>(text[i]) < 128;
    const auto* found =
        ascii ? replacements.end() : std::find_if(replacements.begin(), replacements.end(), starts_here);
    if (found == replacements.end()) {
      plain += text[i++];
    } else {
      plain += found->second;
      i += found->first.size();
    }
  }
  return plain;
}

// Spells [sign] digits [. digits] [exponent] in full. Any other word stays as it is.
std::string tidy_number(const std::string& word) {
  size_t at = 0;
  const auto take_one_of = [&](std::string_view marks) {
    return at < word.size() && marks.find(word[at]) != std::string_view::npos ? word.substr(at++, 1) : "";
  };
  const auto take_digits = [&] {
    const size_t start = at;
    while (is_digit(word[at])) ++at;
    return word.substr(start, at - start);
  };
  const std::string sign = take_one_of("+-");
  const std::string whole = take_digits();
  const std::string fraction = take_one_of(".").empty() ? "" : take_digits();
  std::string exponent = "0";
  if (!take_one_of("dDeE").empty()) {
    exponent = take_one_of("+-");
    if (!is_digit(word[at])) return word;
    exponent += take_digits();
  }
  if (at < word.size() || word.size() > 100 || (whole.empty() && fraction.empty())) return word;
  const size_t first = whole.find_first_not_of('0');
  return sign + (first == std::string::npos ? "0" : whole.substr(first)) + "." + (fraction.empty() ? "0" : fraction) +
         "e" + exponent;
}

// Walks the text once, knowing only whether it is in a key, a value, a string or a comment.
class Scanner {
 public:
  explicit Scanner(std::string text) : in_(std::move(text)) {}

  TidyText run() {
    while (at_ < in_.size()) {
      const char c = in_[at_];
      if (c == '#') {
        at_ = std::min(in_.find('\n', at_), in_.size());
      } else if (c == '"' || c == '\'') {
        copy_string(c);
      } else if (in_value_ && (is_digit(c) || c == '.' || c == '+' || c == '-')) {
        const size_t end = std::min(in_.find_first_of(" \t\n,]}#", at_), in_.size());
        out_.text += tidy_number(in_.substr(at_, end - at_));
        at_ = end;
      } else {
        note(c);
        out_.text += in_[at_++];
      }
    }
    return out_;
  }

 private:
  void copy_string(char quote) {
    const std::string mark(in_.compare(at_, 3, std::string(3, quote)) == 0 ? 3 : 1, quote);
    size_t end = at_ + mark.size();
    while (end < in_.size() && in_.compare(end, mark.size(), mark) != 0 && (mark.size() == 3 || in_[end] != '\n')) {
      end += quote == '"' && in_[end] == '\\' ? 2 : 1;
    }
    const std::string whole = in_.substr(at_, end + mark.size() - at_);
    line_ += static_cast<int>(std::count(whole.begin(), whole.end(), '\n'));
    out_.text += whole;
    at_ += whole.size();
  }

  void note(char c) {
    if (c == '\n') {
      ++line_;
      dots_ = 0;
      in_value_ = !open_.empty() && in_value_;
    } else if (c == '=') {
      in_value_ = true;
      dots_ = 0;
    } else if (c == ',') {
      note_comma();
    } else if (in_value_ && (c == '[' || c == '{')) {
      open_ += c;
      in_value_ = c == '[';
      tight_comma_ = spaced_comma_ = false;
    } else if ((c == ']' || c == '}') && !open_.empty()) {
      if (c == ']' && tight_comma_ && spaced_comma_) complain_of_comma();
      open_.pop_back();
      in_value_ = true;
    } else if (c == '.') {
      ++dots_;
    }
    if (open_.size() > deepest_nesting || dots_ > deepest_nesting) {
      complain("keys and lists nest at most " + std::to_string(deepest_nesting) + " deep");
    }
  }

  // [0,1] and [0, 1] are lists. [0, 1,5] may mean 1.5, as does a comma between digits outside a list.
  void note_comma() {
    const bool between_digits = at_ > 0 && is_digit(in_[at_ - 1]) && is_digit(in_[at_ + 1]);
    if (!open_.empty() && open_.back() == '[') {
      tight_comma_ = tight_comma_ || between_digits;
      spaced_comma_ = spaced_comma_ || in_[at_ + 1] == ' ';
      return;
    }
    if (between_digits && in_value_) complain_of_comma();
    in_value_ = open_.empty() && in_value_;
  }

  void complain_of_comma() {
    if (!takes_complaint()) return;  // to find the line again for each of its commas would take long
    const size_t start = in_.rfind('\n', at_) + 1;
    const std::string line = in_.substr(start, std::min<size_t>(in_.find('\n', at_) - start, 100));
    complain("'" + trimmed(line) +
             "' seems to have a decimal comma or a thousands separator. Write 0.5 for 0,5 and "
             "1000 for 1,000, and a list in brackets, with a space after each comma");
  }

  [[nodiscard]] bool takes_complaint() const {
    return out_.problems.size() < 20 && (out_.problems.empty() || out_.problems.back().line != line_);
  }

  void complain(const std::string& message) {
    if (takes_complaint()) out_.problems.push_back({line_, message});
  }

  std::string in_;
  TidyText out_;
  size_t at_ = 0;
  int line_ = 1;
  bool in_value_ = false;
  std::string open_;  // the brackets and braces of the value so far
  size_t dots_ = 0;
  bool tight_comma_ = false;
  bool spaced_comma_ = false;
};

}  // namespace

TidyText tidy_toml(const std::string& text) { return Scanner(plain_punctuation(text)).run(); }

}  // namespace rarefy
