// The words and numbers of a Gmsh file, whether they are written as text or as bytes.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace rarefy {

// Every read throws InputError, with the file and the place, unless it finds what it wants.
class GmshStream {
 public:
  GmshStream(const std::string& bytes, std::string file);

  [[noreturn]] void fail(const std::string& cause_and_remedy) const;

  bool has_more();
  std::string_view word();
  std::string rest_of_line();
  void expect(std::string_view wanted);
  void skip_past(std::string_view mark);

  // From the next line until the section's end, numbers are bytes. A size takes `size_bytes` of them.
  void begin_binary(int size_bytes);
  void end_binary() { size_bytes_ = 0; }
  [[nodiscard]] bool is_binary() const { return size_bytes_ > 0; }

  int integer();
  std::int64_t size();
  double real();

  // Checks a count of things, of so many numbers each, against the rest of the file and the limit.
  [[nodiscard]] size_t checked(std::int64_t count, const char* things, size_t numbers) const;

 private:
  [[noreturn]] void fail_cut_short() const;
  [[noreturn]] void fail_at_word(std::string_view found, std::string_view wanted) const;
  std::int64_t whole_number();
  template <class Number>
  Number raw();

  const std::string& bytes_;
  std::string file_;
  size_t at_ = 0;
  int size_bytes_ = 0;
  bool has_binary_ = false;
};

}  // namespace rarefy
