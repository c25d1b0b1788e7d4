#include "case/formula.hpp"

#include <fmt/format.h>
#include <muParser.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <regex>

#include "case/text.hpp"
#include "model/errors.hpp"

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

// Spells the text as the parser wants it: ^ for **, e for Fortran's d, and built-in names in lower case.
std::string respelled(const std::string& text, const std::vector<std::string>& names) {
  static const std::regex token(R"(\*\*|[A-Za-z_]\w*\s*|(?:\d+\.?\d*|\.\d+)(?:[dDeE][+-]?\d+)?|[\s\S])");
  const auto known = [&](const std::string& name) {
    return std::find(names.begin(), names.end(), name) != names.end();
  };
  std::string result;
  for (auto match = std::sregex_iterator(text.begin(), text.end(), token); match != std::sregex_iterator(); ++match) {
    std::string word = match->str();
    const bool call = text[match->position() + word.size()] == '(';
    if (word == "**") {
      word = "^";
    } else if (word[0] == '.' || (word[0] >= '0' && word[0] <= '9')) {
      std::replace_if(
          word.begin(), word.end(), [](char c) { return c == 'd' || c == 'D'; }, 'e');
    } else if (const std::string name = trimmed(word); !name.empty()) {
      // T is never read as the time.
      word = !known(name) && known(lower_case(name)) && name != "T" ? lower_case(name) : name;
      if (!call && match->str() != name) word += ' ';
    }
    result += word;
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

struct Formula::Parser {
  mu::Parser parser;
  std::array<double, 3> variables{};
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
  for (const auto& [name, value] : parameters) parser.DefineConst(name, value);
  for (size_t i = 0; i < variables.size(); ++i) parser.DefineVar(variables[i], &parser_->variables.at(i));
  const std::vector<std::string> names = known_names(parser);
  try {
    parser.SetExpr(respelled(text, names));
    constant_ = parser.Eval();
    if (parser.GetUsedVar().empty()) parser_.reset();
  } catch (const mu::ParserError& error) {
    const std::string token = trimmed(error.GetToken());
    if (error.GetCode() != mu::ecUNASSIGNABLE_TOKEN) {
      throw InputError(error.GetMsg() +
                       ". Check its brackets and operators; a product needs *, and a choice is c ? a : b");
    }
    const std::string allowed = variables.empty() ? "" : fmt::format("{}, ", fmt::join(variables, ", "));
    throw InputError(
        fmt::format("'{}' is unknown. It may use {}pi, the usual functions and the names under [parameters].{}", token,
                    allowed, token.size() > 2 ? did_you_mean(token, names) : ""));
  }
}

double Formula::operator()(double first, double second, double third) const {
  if (!parser_) return constant_;
  parser_->variables = {first, second, third};
  return parser_->parser.Eval();
}

bool Formula::uses(const std::string& variable) const {
  return parser_ && parser_->parser.GetUsedVar().count(variable) > 0;
}

bool is_free_name(const std::string& name) {
  static const std::regex identifier(R"([A-Za-z_]\w*)");
  mu::Parser parser;
  define_functions(parser);
  std::vector<std::string> taken = known_names(parser);
  taken.insert(taken.end(), {"x", "y", "v", "t"});
  return name.size() < 64 && std::regex_match(name, identifier) &&
         std::find(taken.begin(), taken.end(), name) == taken.end();
}

}  // namespace rarefy
