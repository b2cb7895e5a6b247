// Checks a certificate line by line. Each step states an equivalence and gives all that is needed
// to compute it again, so nothing is searched for, and what is not recognised is rejected.
#include <boost/unordered/unordered_flat_map.hpp>
#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <stdexcept>
#include <string>
#include <vector>

#include "kernel/internal/checker/format.hpp"
#include "kernel/internal/checker/instance.hpp"
#include "kernel/internal/sets.hpp"
#include "kernel/internal/terms.hpp"
#include "kernel/src/checker/lines.hpp"
#include "udl/kernel/certificate.hpp"
#include "udl/kernel/syntax.hpp"

namespace udl::checker {
namespace {

struct Equivalence {
  Term left;
  Term right;
};

void require(bool condition, const char* fault) {
  if (!condition) {
    throw std::invalid_argument(fault);
  }
}

std::optional<Kind> kind_named(std::string_view word) {
  const auto* const found = std::ranges::find(kind_words, word, [](auto& at) { return at.first; });
  return found == kind_words.end() ? std::nullopt : std::optional(found->second);
}

/// What a word such as `1..9` says. Nothing for any other word.
std::optional<Range> range_named(std::string_view word) {
  const std::size_t dots = word.find("..");
  if (dots == std::string_view::npos) {
    return std::nullopt;
  }
  const auto low = integer_value(word.substr(0, dots));
  const auto high = integer_value(word.substr(dots + 2));
  return low && high ? std::optional(Range{*low, *high}) : std::nullopt;
}

/// What a word such as `#12` or `@7` refers to. Numbers count from 1.
template <class Item>
Item earlier(const std::vector<Item>& items, char sign, std::string_view word) {
  std::size_t number = 0;
  const char* const end = word.data() + word.size();
  if (!word.starts_with(sign) || std::from_chars(word.data() + 1, end, number).ptr != end ||
      number == 0 || number > items.size()) {
    throw std::invalid_argument(sign == '#' ? "expected the number of an earlier formula"
                                            : "expected the number of an earlier step");
  }
  return items[number - 1];
}

class Checker {
 public:
  Checker(Store& store, Source certificate)
      : store_(store),
        budget_(Limits{}.max_size + certificate.text.size()),
        lines_(std::make_shared<const Source>(std::move(certificate))) {}

  Claim check(const Limits& limits) {
    read_header();
    for (next_line(); lines_.peek() != "end"; next_line()) {
      limits.check_time("checking the certificate");
      if (lines_.peek().starts_with('#')) {
        define_formula();
      } else {
        check_step();
      }
    }
    lines_.word();
    require(!steps_.empty(), "there is no step");
    require(steps_.back().left == store_.conjunction({claim_.given, claim_.left}) &&
                steps_.back().right == store_.conjunction({claim_.given, claim_.right}),
            "the last step is not the claim");
    require(!lines_.next_line(), "there is more after `end`");
    return claim_;
  }

  [[nodiscard]] Diagnostic fault(std::string_view message) const {
    const std::string step = in_step_
                                 ? fmt::format("step @{}{}: ", steps_.size() + 1,
                                               reason_.empty() ? "" : fmt::format(" ({})", reason_))
                                 : "";
    return {.location = lines_.location(), .message = step + std::string(message)};
  }

 private:
  void next_line() { require(lines_.next_line(), "the certificate is cut off before `end`"); }

  void read_header() {
    next_line();
    lines_.expect(format_name);
    require(lines_.word() == format_kind, "this is not a certificate of an equivalence");
    const std::string_view version = lines_.word();
    has_sets_ = version == version_with_sets;
    require(has_sets_ || version == plain_version,
            "this release reads only versions 1 and 2 of the format");
    next_line();
    lines_.expect("universe");
    if (lines_.peek() == "finite") {
      lines_.word();
      claim_.universe = parse_universe(store_, lines_.rest());
    } else {
      lines_.expect("open");
    }
    next_line();
    if (has_sets_ && lines_.peek() == "given") {
      lines_.word();
      claim_.given = parse_formula(store_, lines_.rest());
      next_line();
    }
    lines_.expect("left");
    claim_.left = parse_formula(store_, lines_.rest());
    next_line();
    lines_.expect("right");
    claim_.right = parse_formula(store_, lines_.rest());
  }

  /// Every term of a step comes through here, so no step has a constant outside the universe.
  Term term(std::string_view word) {
    if (word.starts_with('#')) {
      return earlier(formulas_, '#', word);
    }
    const auto [place, is_new] = leaves_.try_emplace(word);
    if (is_new) {
      const Term equation = parse_formula(store_, fmt::format("{0} = {0}", word));
      const auto sides = store_.children(equation);
      require(store_.kind(equation) == Kind::Equal && sides[0] == sides[1],
              "expected a variable or a constant");
      const Term leaf = sides[0];
      require(is_variable(leaf) || claim_.universe.contains(symbol_of(leaf)),
              "a constant is outside the universe");
      place->second = leaf;
    }
    return place->second;
  }

  Term formula() {
    const Term named = earlier(formulas_, '#', lines_.word());
    require(store_.kind(named) != Kind::Set, "expected a formula, not a set");
    return named;
  }

  /// A range may reach outside the universe, where no variable has a value.
  Term set() {
    require(has_sets_, "a set needs version 2 of the format");
    std::vector<Term> constants;
    std::vector<Range> ranges;
    while (!lines_.line_is_done()) {
      const std::string_view word = lines_.word();
      if (const auto range = range_named(word)) {
        ranges.push_back(*range);
      } else {
        constants.push_back(term(word));
      }
    }
    return store_.set(constants, ranges);
  }

  void define_formula() {
    lines_.expect(fmt::format("#{}", formulas_.size() + 1));
    const auto kind = kind_named(lines_.word());
    require(kind.has_value(), "unknown kind of formula");
    if (kind == Kind::Set) {
      formulas_.push_back(set());
      return;
    }
    const Symbol predicate = kind == Kind::Atom ? store_.intern(lines_.word()) : Symbol{};
    std::vector<Term> children;
    while (!lines_.line_is_done()) {
      const Term child = term(lines_.word());
      // Flattening would let a short line stand for a long formula.
      require((kind != Kind::And && kind != Kind::Or) || store_.kind(child) != kind,
              "an `and` or `or` must be written flat");
      children.push_back(child);
    }
    formulas_.push_back(kind == Kind::Atom ? store_.atom(predicate, children)
                                           : build(store_, *kind, children));
  }

  void check_step() {
    in_step_ = true;
    reason_ = {};
    lines_.expect(fmt::format("@{}", steps_.size() + 1));
    const Equivalence stated{formula(), formula()};
    const Equivalence shown = justify(stated.left);
    require(shown.left == stated.left, "it does not apply to the left formula");
    require(shown.right == stated.right, "it does not give the right formula");
    require(lines_.line_is_done(), "the line has too many words");
    steps_.push_back(stated);
    in_step_ = false;
  }

  Equivalence justify(Term start) {
    const std::string_view word = lines_.word();
    const auto kind = kind_named(word);
    const RewriteRule* const rule = find_rule(word);
    require(kind || rule != nullptr || word == "chain" || word == "reverse", "unknown rule");
    reason_ = word;
    if (rule != nullptr) {
      return instance_of(*rule);
    }
    if (kind) {
      return inside(*kind);
    }
    if (word == "chain") {
      return chain_from(start);
    }
    const Equivalence reversed = earlier(steps_, '@', lines_.word());
    return {reversed.right, reversed.left};
  }

  Equivalence chain_from(Term start) {
    Term reached = start;
    while (!lines_.line_is_done()) {
      const Equivalence link = earlier(steps_, '@', lines_.word());
      require(link.left == reached, "a link does not start where the one before it ends");
      reached = link.right;
    }
    return {start, reached};
  }

  /// Equivalent operands give equivalent formulas. No step rests on an assumption about a variable,
  /// so this holds under a quantifier too.
  Equivalence inside(Kind kind) {
    std::vector<Term> before;
    std::vector<Term> after;
    std::size_t operands = 0;
    while (!lines_.line_is_done()) {
      const std::string_view word = lines_.word();
      const Equivalence part =
          word.starts_with('@') ? earlier(steps_, '@', word) : Equivalence{term(word), term(word)};
      before.push_back(part.left);
      after.push_back(part.right);
      operands += store_.children(part.left).size() + store_.children(part.right).size();
    }
    require(operands <= 2 * budget_, "the instance is larger than the certificate");
    return {build(store_, kind, before), build(store_, kind, after)};
  }

  Equivalence instance_of(const RewriteRule& rule) {
    Bindings bindings;
    for (const Meta meta : rule.variables) {
      lines_.expect(fmt::format("{}:", letter_of(meta)));
      if (!is_list(meta)) {
        bind_next(bindings, meta);
      }
      while (is_list(meta) && !lines_.line_is_done() && !lines_.peek().ends_with(':')) {
        bind_next(bindings, meta);
      }
    }
    if (const Condition* unmet = unmet_condition(store_, rule, bindings, claim_.universe)) {
      throw std::invalid_argument("it holds only if " + to_string(*unmet));
    }
    return {instantiate(store_, rule.left, bindings, budget_),
            instantiate(store_, rule.right, bindings, budget_)};
  }

  void bind_next(Bindings& bindings, Meta meta) {
    const Term value = term(lines_.word());
    if (!fits(store_, meta, value)) {
      throw std::invalid_argument(
          fmt::format("{} is given the wrong sort of term", letter_of(meta)));
    }
    bindings.bind(meta, value);
  }

  Store& store_;
  /// The two sides of a true step are written out, so neither has more operands than this.
  std::size_t budget_;
  Lines lines_;
  Claim claim_;
  boost::unordered_flat_map<std::string_view, Term> leaves_;
  std::vector<Term> formulas_;
  std::vector<Equivalence> steps_;
  bool has_sets_ = false;
  bool in_step_ = false;
  std::string_view reason_;
};

}  // namespace
}  // namespace udl::checker

namespace udl {

Verdict verify(Store& store, Source certificate, const Limits& limits) {
  checker::Checker checker(store, std::move(certificate));
  try {
    return {.claim = checker.check(limits)};
  } catch (const std::invalid_argument& fault) {
    return {.reason = checker.fault(fault.what())};
  } catch (const InputError& fault) {
    return {.reason = checker.fault(fault.diagnostics().front().message)};
  } catch (const LimitReached& fault) {
    if (fault.limit() != Limit::Nesting) {
      throw;
    }
    return {.reason = checker.fault(fault.diagnostics().front().message)};
  }
}

}  // namespace udl
