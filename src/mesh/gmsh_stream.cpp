#include "mesh/gmsh_stream.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <clocale>
#include <cmath>
#include <cstring>

#include "base/errors.hpp"
#include "mesh/gmsh.hpp"

namespace rarefy {
namespace {

constexpr const char* save_again = "Save the mesh from Gmsh again";

// With DOS's end of file.
bool is_blank(char c) { return c == ' ' || (c >= '\t' && c <= '\r') || c == '\x1A'; }

std::string printable(std::string_view word) {
  std::string text(word.substr(0, 40));
  std::replace_if(
      text.begin(), text.end(), [](char c) { return c < ' ' || c > '~'; }, '?');
  return text;
}

}  // namespace

GmshStream::GmshStream(const std::string& bytes, std::string file)
    : bytes_(bytes), file_(std::move(file)), at_(bytes.rfind("\xEF\xBB\xBF", 0) == 0 ? 3 : 0) {}

void GmshStream::fail(const std::string& cause_and_remedy) const {
  if (has_binary_) throw InputError(fmt::format("{}, byte {}: {}", file_, at_, cause_and_remedy));
  const auto line = 1 + std::count(bytes_.data(), bytes_.data() + at_, '\n');
  throw InputError(fmt::format("{}:{}: {}", file_, line, cause_and_remedy));
}

void GmshStream::fail_cut_short() const {
  fail(fmt::format("the file is cut short. {}, or copy all of it", save_again));
}

void GmshStream::fail_at_word(std::string_view found, std::string_view wanted) const {
  if (at_ == bytes_.size()) fail_cut_short();
  fail(fmt::format("'{}' stands where {} should. {}", printable(found), wanted, save_again));
}

bool GmshStream::has_more() {
  while (at_ < bytes_.size() && is_blank(bytes_[at_])) ++at_;
  return at_ < bytes_.size();
}

std::string_view GmshStream::word() {
  if (!has_more()) fail_cut_short();
  const size_t start = at_;
  while (at_ < bytes_.size() && !is_blank(bytes_[at_])) ++at_;
  return {bytes_.data() + start, at_ - start};
}

std::string GmshStream::rest_of_line() {
  const size_t start = at_;
  at_ = std::min(bytes_.find_first_of("\r\n", at_), bytes_.size());
  return bytes_.substr(start, at_ - start);
}

void GmshStream::expect(std::string_view wanted) {
  if (const std::string_view found = word(); found != wanted) fail_at_word(found, wanted);
}

void GmshStream::skip_past(std::string_view mark) {
  const size_t found = bytes_.find(mark, at_);
  at_ = found == std::string::npos ? bytes_.size() : found + mark.size();
  if (found == std::string::npos) fail_cut_short();
}

void GmshStream::begin_binary(int size_bytes) {
  skip_past("\n");
  size_bytes_ = size_bytes;
  has_binary_ = true;
}

template <class Number>
Number GmshStream::raw() {
  if (bytes_.size() - at_ < sizeof(Number)) fail_cut_short();
  Number value{};
  std::memcpy(&value, &bytes_[at_], sizeof value);
  at_ += sizeof value;
  return value;
}

std::int64_t GmshStream::whole_number() {
  const std::string_view text = word();
  std::int64_t value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error == std::errc::result_out_of_range)
    fail(fmt::format("{} is larger than the file could hold. {}", printable(text), save_again));
  if (end != text.data() + text.size()) fail_at_word(text, "a whole number");
  return value;
}

int GmshStream::integer() {
  const std::int64_t value = is_binary() ? raw<std::int32_t>() : whole_number();
  if (value < -INT32_MAX || value > INT32_MAX) fail_at_word(fmt::to_string(value), "a number of 32 bits");
  return static_cast<int>(value);
}

std::int64_t GmshStream::size() {
  if (!is_binary()) return whole_number();
  return size_bytes_ == 4 ? raw<std::uint32_t>() : raw<std::int64_t>();
}

double GmshStream::real() {
  if (is_binary()) return raw<double>();
  static const locale_t plain = newlocale(LC_ALL_MASK, "C", nullptr);  // the caller's may have a decimal comma
  const std::string_view text = word();
  char* end = nullptr;
  const double value = strtod_l(text.data(), &end, plain);
  if (end != text.data() + text.size()) fail_at_word(text, "a number with a decimal point");
  return value;
}

size_t GmshStream::checked(std::int64_t count, const char* things, size_t numbers) const {
  const size_t room = (bytes_.size() - at_) / (numbers * (is_binary() ? 4 : 2));
  if (count < 0 || static_cast<size_t>(count) > room) {
    fail(
        fmt::format("it promises {} {}, which is more than the rest of the file could hold. The count is wrong, or the "
                    "file is cut short. {}",
                    count, things, save_again));
  }
  if (static_cast<size_t>(count) > max_mesh_elements) {
    fail(fmt::format("it has {} {}, and the limit is {}. Make the mesh coarser", count, things, max_mesh_elements));
  }
  return count;
}

}  // namespace rarefy
