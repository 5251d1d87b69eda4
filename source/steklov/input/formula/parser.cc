// Recursive descent, from the loosest binding to the tightest:
//   ? :    || |    && &    == !=    < <= > >=    + −    * /    a sign    ^    numbers, names, calls, ( )
// A chain of comparisons holds if each link does. A number or a ')' that is followed by i is multiplied by
// it.
#include <steklov/error.h>

#include <algorithm>
#include <cctype>
#include <cmath>

#include "steklov/base/text.h"
#include "steklov/input/constants.h"
#include "steklov/input/formula/program.h"

namespace steklov {
namespace {

using Value = Program::Value;
using Signs = std::initializer_list<std::string_view>;

bool is_digit(char c) {
  return c >= '0' && c <= '9';
}

bool is_word_character(char c) {
  return std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '_';
}

bool is_imaginary_unit(std::string_view word) {
  return word == "i" || word == "j" || word == "I" || word == "J";
}

bool is_pi(std::string_view word) {
  return word == "pi" || word == "Pi" || word == "PI" || word == "_pi";
}

bool is_discontinuous(std::string_view operation) {
  const Signs steps{"<", "<=", ">", ">=", "==", "!=", "sign", "floor", "ceil", "rint", "int"};
  return std::find(steps.begin(), steps.end(), operation) != steps.end();
}

class Parser {
 public:
  Parser(std::string_view formula, const std::vector<std::string>& variables, Program& program)
      : formula_(formula), rest_(formula), variables_(variables), program_(program) {
    advance();
  }

  Value parse() {
    const Value value = conditional();
    if (!token_.empty()) {
      fail_at_token();
    }
    return value;
  }

 private:
  [[noreturn]] void fail(const std::string& cause) const {
    throw InputError("cannot read the formula " + quote(formula_) + ": " + cause);
  }

  [[noreturn]] void fail_at_token() const {
    if (token_ == ",") {
      throw InputError(quote(formula_) +
                       " has a decimal comma, or a comma outside a function; write 0.5, not 0,5");
    }
    if (token_ == "=") {
      throw InputError(quote(formula_) + " has a '='; compare with '=='");
    }
    if (token_.empty()) {
      fail("it ends too early");
    }
    const bool is_operand = is_word_character(token_[0]) || token_ == "(";
    fail(quote(std::string(token_) + std::string(rest_)) + " is out of place" +
         (is_operand ? "; is a '*' missing?" : ""));
  }

  std::size_t length_of_number() const {
    std::size_t end = std::min(rest_.find_first_not_of("0123456789."), rest_.size());
    if (end + 1 < rest_.size() && std::string_view("eEdD").find(rest_[end]) != std::string_view::npos) {
      const std::size_t digits = end + (rest_[end + 1] == '+' || rest_[end + 1] == '-' ? 2 : 1);
      if (digits < rest_.size() && is_digit(rest_[digits])) {
        end = std::min(rest_.find_first_not_of("0123456789", digits), rest_.size());
      }
    }
    return end;
  }

  void advance() {
    is_after_operand_ = !token_.empty() && (token_ == ")" || is_digit(token_[0]) || token_[0] == '.');
    is_after_blank_ = !rest_.empty() && rest_[0] == ' ';
    rest_ = trim(rest_);
    std::size_t length = std::min<std::size_t>(1, rest_.size());
    const std::string_view pair = rest_.substr(0, 2);
    if (length > 0 && (is_digit(rest_[0]) || rest_[0] == '.')) {
      length = length_of_number();
    } else if (length > 0 && is_word_character(rest_[0])) {
      length = std::find_if_not(rest_.begin(), rest_.end(), is_word_character) - rest_.begin();
    } else if (pair == "<=" || pair == ">=" || pair == "==" || pair == "!=" || pair == "&&" || pair == "||") {
      length = 2;
    }
    token_ = rest_.substr(0, length);
    rest_.remove_prefix(length);
  }

  /// Takes the token if it is one of these. Empty if not.
  std::string_view accept(Signs signs) {
    const std::string_view token = token_;
    if (std::find(signs.begin(), signs.end(), token) == signs.end()) {
      return {};
    }
    advance();
    return token;
  }

  void expect(std::string_view sign) {
    if (accept({sign}).empty()) {
      fail_at_token();
    }
  }

  Value apply(std::string_view name, const std::vector<Value>& operands) {
    const Operation& operation = *find_operation(name);
    const std::size_t real_operands = operation.complex == nullptr ? operands.size()
                                      : operation.arity == 3       ? 1
                                                                   : 0;
    if (std::any_of(operands.begin(), operands.begin() + real_operands,
                    [](const Value& value) { return value.is_complex; })) {
      fail(quote(name) + " needs real numbers; take re(), im() or abs() first");
    }
    Value value = program_.apply(operation, operands);
    value.constants = 0;
    for (const Value& operand : operands) {
      value.constants |= operand.constants;
    }
    const bool is_in_space = !variables_.empty() && variables_[0] == "x";
    if (value.constants != 0 && !value.constant && is_in_space && is_discontinuous(name)) {
      Constants::in_scope()->note_jump(value.constants);
    }
    return value;
  }

  Value left_to_right(Signs signs, Value (Parser::*operand)()) {
    Value value = (this->*operand)();
    for (std::string_view sign; !(sign = accept(signs)).empty();) {
      value = apply(sign, {value, (this->*operand)()});
    }
    return value;
  }

  Value chain(Signs signs, Value (Parser::*operand)()) {
    Value left = (this->*operand)();
    std::optional<Value> all;
    for (std::string_view sign; !(sign = accept(signs)).empty();) {
      const Value right = (this->*operand)();
      const Value link = apply(sign, {left, right});
      all = all ? apply("&&", {*all, link}) : link;
      left = right;
    }
    return all.value_or(left);
  }

  /// Bounds the recursion, so that no formula can overflow the stack.
  Value nested(Value (Parser::*operand)()) {
    constexpr int deepest = 500;
    if (++depth_ > deepest) {
      fail(text("it is nested more than ", deepest, " deep"));
    }
    const Value value = (this->*operand)();
    --depth_;
    return value;
  }

  Value conditional() {
    const Value condition = left_to_right({"||", "|"}, &Parser::conjunction);
    if (accept({"?"}).empty()) {
      return condition;
    }
    const Value yes = nested(&Parser::conditional);
    expect(":");
    return apply("?", {condition, yes, nested(&Parser::conditional)});
  }

  Value conjunction() { return left_to_right({"&&", "&"}, &Parser::equality); }
  Value equality() { return chain({"==", "!="}, &Parser::inequality); }
  Value inequality() { return chain({"<", "<=", ">", ">="}, &Parser::sum); }
  Value sum() { return left_to_right({"+", "-"}, &Parser::product); }

  bool is_at_unit() const { return is_after_operand_ && is_imaginary_unit(token_); }

  /// In 1/2i and 2^3i, as in 2i^2, some readers take the number and the unit for one thing, and some do not.
  [[noreturn]] void refuse_unit() const {
    throw InputError(
        quote(formula_) +
        " is ambiguous where an imaginary number meets '/' or '^'; write (1/2)*i or 1/(2i), not 1/2i");
  }

  Value product() {
    Value value = signed_factor();
    for (bool is_divisor = false;;) {
      if (is_at_unit()) {
        const bool is_attached = !is_after_blank_;
        advance();
        if ((is_divisor && is_attached) || token_ == "^") {
          refuse_unit();
        }
        value = apply("*", {value, program_.constant({0, 1})});
      }
      const std::string_view sign = accept({"*", "/"});
      if (sign.empty()) {
        return value;
      }
      is_divisor = sign == "/";
      value = apply(sign, {value, signed_factor()});
    }
  }

  Value signed_factor() {
    if (const std::string_view sign = accept({"+", "-"}); !sign.empty()) {
      const Value operand = nested(&Parser::signed_factor);
      return sign == "+" ? operand : apply("*", {program_.constant(-1), operand});
    }
    const Value base = primary();
    if (accept({"^"}).empty()) {
      return base;
    }
    const Value exponent = nested(&Parser::signed_factor);
    if (is_at_unit() && !is_after_blank_) {
      refuse_unit();
    }
    return apply("^", {base, exponent});
  }

  Value primary() {
    const std::string_view word = token_;
    if (!accept({"("}).empty()) {
      const Value value = nested(&Parser::conditional);
      expect(")");
      return value;
    }
    if (word.empty() || !(is_word_character(word[0]) || word[0] == '.')) {
      fail_at_token();
    }
    advance();
    if (is_digit(word[0]) || word[0] == '.') {
      const std::optional<double> number = rim::parse_real(word);
      if (!number) {
        fail(quote(word) + " is not a finite number");
      }
      return program_.constant(*number);
    }
    if (const auto place = std::find(variables_.begin(), variables_.end(), word); place != variables_.end()) {
      return program_.variable(place - variables_.begin());
    }
    if (is_imaginary_unit(word)) {
      return program_.constant({0, 1});
    }
    if (is_pi(word)) {
      return program_.constant(M_PI);
    }
    Constants* constants = Constants::in_scope();
    if (const Constants::Entry* entry = constants != nullptr ? constants->find(word) : nullptr) {
      constants->note_use(entry->sources);
      Value value = program_.constant(entry->value);
      value.constants = entry->sources;
      return value;
    }
    return word == "_e" ? program_.constant(M_E) : call(word);
  }

  Value call(std::string_view name) {
    const bool adds = name == "sum" || name == "avg";
    const Operation* operation = find_operation(adds ? "+" : name);
    if (name == "rand" || name == "rand_seed") {
      fail(quote(name) + " gives another value at each call, so it defines no medium or shape");
    }
    if (operation == nullptr) {
      std::vector<std::string> known{
          variables_.empty() ? "" : "the variables are " + join(variables_),
          Constants::in_scope() != nullptr ? Constants::in_scope()->listing() : ""};
      known.erase(std::remove(known.begin(), known.end(), ""), known.end());
      fail(quote(name) + " is not known" + (known.empty() ? "" : " (" + join(known, "; ") + ")"));
    }
    if (accept({"("}).empty()) {
      fail(quote(name) + " needs its arguments in parentheses");
    }
    std::vector<Value> operands;
    do {
      operands.push_back(nested(&Parser::conditional));
    } while (!accept({","}).empty());
    expect(")");
    if (adds || name == "min" || name == "max") {  // of any number of operands
      Value value = operands[0];
      for (std::size_t i = 1; i < operands.size(); ++i) {
        value = apply(operation->name, {value, operands[i]});
      }
      return name == "avg" ? apply("/", {value, program_.constant(static_cast<double>(operands.size()))})
                           : value;
    }
    if (operands.size() != operation->arity) {
      fail(text(quote(name), " takes ", operation->arity, operation->arity == 1 ? " argument" : " arguments",
                operands.size() > operation->arity ? "; if it has a decimal comma, write a point" : ""));
    }
    return apply(name, operands);
  }

  std::string_view formula_;
  /// The token that is next to be taken, and the text after it.
  std::string_view token_;
  std::string_view rest_;
  /// Whether that token follows a number or a ')', and whether a blank stands before it.
  bool is_after_operand_ = false;
  bool is_after_blank_ = false;
  int depth_ = 0;
  const std::vector<std::string>& variables_;
  Program& program_;
};

}  // namespace

bool is_word_of_formulas(std::string_view word) {
  return is_imaginary_unit(word) || is_pi(word) || find_operation(word) != nullptr || word == "sum" ||
         word == "avg";
}

Value parse_formula(std::string_view formula, const std::vector<std::string>& variables, Program& program) {
  const Value value = Parser(formula, variables, program).parse();
  program.set_result(value);
  return value;
}

}  // namespace steklov
