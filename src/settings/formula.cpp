#include "settings/formula.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <muParser.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "base/errors.hpp"
#include "settings/text.hpp"

namespace rarefy {
namespace {

void define_functions(mu::Parser& parser) {
  parser.ClearConst();
  parser.DefineConst("pi", M_PI);
  parser.DefineFun(
      "log", +[](double x) { return std::log(x); });
  parser.DefineFun(
      "erf", +[](double x) { return std::erf(x); });
  parser.DefineFun(
      "erfc", +[](double x) { return std::erfc(x); });
  parser.DefineFun(
      "floor", +[](double x) { return std::floor(x); });
  parser.DefineFun(
      "ceil", +[](double x) { return std::ceil(x); });
  parser.DefineFun(
      "pow", +[](double x, double y) { return std::pow(x, y); });
  parser.DefineFun(
      "mod", +[](double x, double y) { return x - y * std::floor(x / y); });
}

std::vector<std::string> known_names(const mu::Parser& parser) {
  std::vector<std::string> names;
  for (const auto& entry : parser.GetVar()) names.push_back(entry.first);
  for (const auto& entry : parser.GetConst()) names.push_back(entry.first);
  for (const auto& entry : parser.GetFunDef()) names.push_back(entry.first);
  return names;
}

bool starts_name(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_'; }
bool continues_name(char c) { return starts_name(c) || is_digit(c); }

// The names, numbers and ** of a text, and its other characters one by one.
std::vector<std::string> words_of(const std::string& text) {
  std::vector<std::string> words;
  for (size_t start = 0, end = 0; start < text.size(); start = end) {
    const auto skip = [&](bool (*belongs)(char)) {
      while (belongs(text[end])) ++end;
    };
    if (starts_name(text[start])) {
      skip(continues_name);
    } else if (is_digit(text[start]) || text[start] == '.') {
      skip([](char c) { return is_digit(c) || c == '.'; });
      const bool marked = std::string("dDeE").find(text[end]) != std::string::npos;
      const size_t digits = marked && (text[end + 1] == '+' || text[end + 1] == '-') ? end + 2 : end + 1;
      if (marked && is_digit(text[digits])) end = digits;
      skip(is_digit);
    } else {
      end += text.compare(start, 2, "**") == 0 ? 2 : 1;
    }
    words.push_back(text.substr(start, end - start));
  }
  return words;
}

// Spells the text as the parser wants it: ^ for **, e for Fortran's d, and no space before a call's (.
std::string respelled(const std::string& text) {
  std::string result;
  size_t end_of_name = std::string::npos;  // while only spaces have followed it
  for (std::string word : words_of(text)) {
    const char first = word[0];
    if (first == '(' && end_of_name != std::string::npos) result.resize(end_of_name);
    if (word == "**") word = "^";
    if (is_digit(first) || first == '.') {
      std::replace_if(
          word.begin(), word.end(), [](char c) { return c == 'd' || c == 'D'; }, 'e');
    }
    result += word;
    if (!trimmed(word).empty()) end_of_name = starts_name(first) ? result.size() : std::string::npos;
  }
  return result;
}

// Refuses what the parser would take in silence, with a meaning that nobody intends.
void check_syntax(const std::string& text) {
  std::vector<bool> compared{false};  // for each open bracket: whether a comparison is under way
  for (size_t i = 0; i < text.size(); ++i) {
    const char c = text[i];
    if (c == '(') compared.push_back(false);
    if (c == ')' && compared.size() > 1) compared.pop_back();
    if (c == '?' || c == ':' || c == '&' || c == '|' || c == ',') compared.back() = false;
    if ((c == '<' || c == '>') && compared.back()) throw InputError("comparisons do not chain. Write a < x && x < b");
    if (c == '<' || c == '>') compared.back() = true;
    if (c == ',' && compared.size() == 1) throw InputError("it seems to have a decimal comma. Write 0.5 for 0,5");
    if (c == '=' && text[i + 1] != '=' && (i == 0 || std::string("<>=!").find(text[i - 1]) == std::string::npos)) {
      throw InputError("a single = has no meaning. Compare with ==");
    }
    if (compared.size() > max_formula_nesting + 1) {
      throw InputError(fmt::format("its brackets nest more than {} deep. Simplify it", max_formula_nesting));
    }
  }
}

}  // namespace

std::vector<std::string> names_in(const std::string& text) {
  std::vector<std::string> names = words_of(text.substr(0, max_formula_length));
  const auto is_other = [](const std::string& word) { return !starts_name(word[0]); };
  names.erase(std::remove_if(names.begin(), names.end(), is_other), names.end());
  return names;
}

std::string renamed(const std::string& text, const Rename& rename) {
  std::string result;
  for (const std::string& word : words_of(text)) result += starts_name(word[0]) ? rename(word) : word;
  return result;
}

struct Formula::Parser {
  mu::Parser parser;
  std::array<double, 4> variables{};
};

Formula::Formula(const std::string& text, const std::vector<std::string>& variables, const Parameters& parameters)
    : parser_(std::make_shared<Parser>()) {
  if (text.size() > max_formula_length) {
    throw InputError(
        fmt::format("it is longer than the {} characters that a formula may have. Name its parts under "
                    "[parameters]",
                    max_formula_length));
  }
  check_syntax(text);
  mu::Parser& parser = parser_->parser;
  parser.EnableOptimizer(false);  // it reorders arithmetic
  define_functions(parser);
  for (size_t i = 0; i < variables.size(); ++i) parser.DefineVar(variables[i], &parser_->variables.at(i));
  std::vector<std::string> names = known_names(parser);
  // Functions, pi and the variables may have any letter case, but T is never the time.
  const auto meaning = [&](const std::string& name) {
    const bool is_built_in = std::find(names.begin(), names.end(), lower_case(name)) != names.end();
    return is_built_in && parameters.count(name) == 0 && name != "T" ? lower_case(name) : name;
  };
  try {
    for (const std::string& name : names_in(text)) {
      const auto parameter = parameters.find(name);
      if (parameter != parameters.end()) parser.DefineConst(parameter->first, parameter->second);
    }
    parser.SetExpr(respelled(renamed(text, meaning)));
    constant_ = parser.Eval();
    if (parser.GetUsedVar().empty()) parser_.reset();
  } catch (const mu::ParserError& error) {
    const std::string token = trimmed(error.GetToken());
    if (error.GetCode() != mu::ecUNASSIGNABLE_TOKEN) {
      throw InputError(error.GetMsg() +
                       ". Check its brackets and operators; a product needs *, and a choice is c ? a : b");
    }
    for (const auto& parameter : parameters) names.push_back(parameter.first);
    const auto differs_in_case = [&](const std::string& name) { return lower_case(name) == lower_case(token); };
    const std::string allowed = variables.empty() ? "" : fmt::format("{}, ", fmt::join(variables, ", "));
    throw InputError(fmt::format(
        "'{}' is unknown. It may use {}pi, the usual functions and the names under [parameters].{}", token, allowed,
        token.size() > 2 || std::any_of(names.begin(), names.end(), differs_in_case) ? did_you_mean(token, names)
                                                                                     : ""));
  }
}

double Formula::operator()(double first, double second, double third, double fourth) const {
  if (!parser_) return constant_;
  parser_->variables = {first, second, third, fourth};
  return parser_->parser.Eval();
}

bool Formula::uses(const std::string& variable) const {
  return parser_ && parser_->parser.GetUsedVar().count(variable) > 0;
}

std::vector<double> Formula::numbers() const {
  std::vector<double> found;
  if (!parser_) return found;
  const mu::valmap_type& named = parser_->parser.GetConst();
  for (const std::string& word : words_of(parser_->parser.GetExpr())) {
    if (named.count(word) > 0) found.push_back(named.at(word));
    if (is_digit(word[0]) || word[0] == '.') found.push_back(Formula(word, {}, {})());
  }
  return found;
}

bool is_free_name(const std::string& name) {
  static const std::vector<std::string> taken = [] {
    mu::Parser parser;
    define_functions(parser);
    std::vector<std::string> names = known_names(parser);
    names.insert(names.end(), {"x", "y", "v", "t"});
    return names;
  }();
  return name.size() < 64 && starts_name(name[0]) && std::all_of(name.begin(), name.end(), continues_name) &&
         std::find(taken.begin(), taken.end(), name) == taken.end();
}

}  // namespace rarefy
