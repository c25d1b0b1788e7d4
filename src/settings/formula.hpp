// A number, or an expression in up to four variables.
#pragma once

#include <functional>
#include <map>
#include <memory>
#include <string>
#include <vector>

namespace rarefy {

using Parameters = std::map<std::string, double>;

inline constexpr size_t max_formula_length = 4096;
inline constexpr int max_formula_nesting = 64;

// Copies share one parser, so evaluate them from one thread.
class Formula {
 public:
  explicit Formula(double constant = 0) : constant_(constant) {}

  // Throws InputError with what is wrong in the text.
  Formula(const std::string& text, const std::vector<std::string>& variables, const Parameters& parameters);

  double operator()(double first = 0, double second = 0, double third = 0, double fourth = 0) const;
  [[nodiscard]] bool is_constant() const { return !parser_; }
  [[nodiscard]] bool uses(const std::string& variable) const;
  [[nodiscard]] std::vector<double> numbers() const;  // that its text holds, or names
  [[nodiscard]] bool is_zero() const { return is_constant() && constant_ == 0; }

 private:
  struct Parser;
  std::shared_ptr<Parser> parser_;
  double constant_ = 0;
};

// The names of variables, parameters and functions in a formula, as they are written.
std::vector<std::string> names_in(const std::string& text);

// The text, with rename(name) in place of each of those.
using Rename = std::function<std::string(const std::string&)>;
std::string renamed(const std::string& text, const Rename& rename);

// Whether formulas can call a parameter by this name.
bool is_free_name(const std::string& name);

}  // namespace rarefy
