#include "tests/support/formulas.hpp"

#include <rapidcheck.h>
#include <rapidcheck/detail/TestListenerAdapter.h>

#include <cstdint>
#include <limits>
#include <sstream>
#include <utility>
#include <vector>

#include "props/src/generators/random.hpp"
#include "tests/support/scale.hpp"

namespace udl::test {
namespace {

using props::Random;

/// Source text as a tree: `before`, the children with `between` them, and `after`.
struct Phrase {
  std::string before;
  std::vector<Phrase> children{};
  std::string between{};
  std::string after{};

  [[nodiscard]] std::string text() const {
    std::string result = before;
    for (const Phrase& child : children) {
      result += (&child == children.data() ? "" : between) + child.text();
    }
    return result + after;
  }

  /// With one child in its place, one child fewer, or one child simpler.
  [[nodiscard]] std::vector<Phrase> simpler() const {
    std::vector<Phrase> found = children;
    for (std::size_t i = 0; i < children.size(); ++i) {
      if (children.size() > 1) {
        auto& rest = found.emplace_back(*this).children;
        rest.erase(rest.begin() + static_cast<std::ptrdiff_t>(i));
      }
      for (Phrase& child : children[i].simpler()) {
        found.emplace_back(*this).children[i] = std::move(child);
      }
    }
    return found;
  }
};

struct Sample {
  Phrase phrase;
  /// Empty for the open universe.
  std::string universe;
};

std::ostream& operator<<(std::ostream& out, const Sample& sample) {
  return out << "'" << sample.phrase.text() << "'"
             << (sample.universe.empty() ? "" : " --universe " + sample.universe);
}

class PhraseMaker {
 public:
  explicit PhraseMaker(const rc::Random& random)
      : random_(random),
        is_finite_(random_.chance(50)),
        constants_(1 + random_.weighted({1, 4, 4, 2})),
        variables_(random_.between(2, 5)) {}

  [[nodiscard]] std::string universe() const {
    std::string text;
    for (std::size_t i = 0; is_finite_ && i < constants_; ++i) {
      text += (i == 0 ? "" : ",") + names_[i];
    }
    return text;
  }

  Phrase of_shape(const FormulaShape& shape) {
    if (shape.sets) {
      draw_sets(shape.atoms);
    }
    return shape.depth == 1 ? conjunction() : formula(shape.depth, shape.atoms);
  }

  /// The formula, and on the next line what is given.
  Phrase conditional(const FormulaShape& shape) {
    Phrase both{"", {of_shape(shape)}, "\n"};
    sets_ = true;
    std::size_t next = 0;
    const auto domain = [&] {
      const std::string own{"XYZVW"[next++]};
      return random_.chance(80) ? Phrase{own + " in " + set(2)} : formula(1, false);
    };
    both.children.push_back(list("", ", ", "", random_.between(1, variables_), domain));
    return both;
  }

  Phrase formula(std::size_t depth, bool atoms) {
    if (depth == 0) {
      return {atoms && random_.chance(50) ? (random_.chance(40) ? "not " : "") + atom()
                                          : literal()};
    }
    const auto part = [&] { return formula(random_.chance(70) ? depth - 1 : 0, atoms); };
    switch (random_.weighted({5, 5, 2, 2, 2})) {
      case 0:
        return list("(", ", ", ")", random_.between(2, 3), part);
      case 1:
        return list("(", " ; ", ")", random_.between(2, 3), part);
      case 2:
        return list("not (", "", ")", 1, part);
      case 3:
        return list("exists " + variable() + " (", "", ")", 1, part);
      default:
        return list("forall " + variable() + " (", "", ")", 1, part);
    }
  }

  Phrase conjunction() {
    return list("", ", ", "", random_.between(1, 8), [&] { return Phrase{literal()}; });
  }

  Phrase disjunction() {
    variables_ = 5;
    // Mostly equalities, or so many disjuncts would cover everything.
    const auto narrow = [&] {
      const std::string first = variable();
      const char* const sign = random_.chance(75) ? " = " : " != ";
      return Phrase{first + sign + term()};
    };
    return list("", " ; ", "", random_.between(16, 150),
                [&] { return list("", ", ", "", random_.between(4, 6), narrow); });
  }

  Phrase updates() {
    return list("", ", ", "", random_.between(2, 6), [&] { return Phrase{update()}; });
  }

  /// As goals, one a line.
  Phrase answers() {
    const std::size_t updating = random_.pick({0, 30, 60});
    const auto item = [&] { return Phrase{random_.chance(updating) ? update() : literal()}; };
    return list("", "\n", "", random_.between(1, 5),
                [&] { return list("", ", ", "", random_.between(2, 5), item); });
  }

 private:
  static Phrase list(std::string before, std::string between, std::string after, std::size_t count,
                     const std::function<Phrase()>& make) {
    Phrase phrase{std::move(before), {}, std::move(between), std::move(after)};
    while (phrase.children.size() < count) {
      phrase.children.push_back(make());
    }
    return phrase;
  }

  /// The integers lie around 0 or at one end of the 64-bit range, so that the sets meet often.
  void draw_sets(bool short_ranges) {
    sets_ = true;
    short_ranges_ = short_ranges;
    first_integer_ = random_.pick(std::vector<std::int64_t>{-2, 0, least, greatest - (nearby - 1)});
    const auto integer = [&](int step) { return std::to_string(first_integer_ + step); };
    names_ = {integer(0), "a", integer(1), integer(3), integer(nearby - 1), "b", "01"};
    constants_ = random_.between(2, names_.size());
    variables_ = random_.between(2, 4);
  }

  std::string range() {
    const auto near = [&] { return first_integer_ + static_cast<int>(random_.below(nearby)); };
    std::int64_t low = near();
    std::int64_t high = near();
    if (low > high && random_.chance(85)) {
      std::swap(low, high);
    }
    if (!short_ranges_) {
      low = random_.chance(15) ? least : low;
      high = random_.chance(15) ? greatest : high;
    }
    return std::to_string(low) + ".." + std::to_string(high);
  }

  std::string set(std::size_t fewest) {
    if (random_.chance(35)) {
      return range();
    }
    const auto member = [&] { return Phrase{random_.chance(50) ? range() : constant()}; };
    return list("{", ", ", "}", fewest + random_.weighted({1, 4, 6, 3}), member).text();
  }

  std::string variable() { return {"XYZVW"[random_.below(variables_)]}; }
  std::string constant() { return names_[random_.below(constants_)]; }
  std::string term() { return random_.chance(60) ? variable() : constant(); }

  std::string literal() {
    std::string text = random_.chance(95) ? variable() : constant();
    if (sets_ && random_.chance(55)) {
      text += random_.chance(55) ? " in " : " not in ";
      return text + set(0);
    }
    text += random_.chance(45) ? " = " : " != ";
    return text + term();
  }

  std::string atom() {
    const std::size_t arity = random_.weighted({1, 6, 6});
    if (arity == 0) {
      return "p";
    }
    const std::string first = term();
    return arity == 1 ? "q(" + first + ")" : "r(" + first + ", " + term() + ")";
  }

  std::string update() {
    const std::string sign = random_.chance(50) ? "+" : "-";
    return sign + atom();
  }

  static constexpr int nearby = 6;
  static constexpr std::int64_t least = std::numeric_limits<std::int64_t>::min();
  static constexpr std::int64_t greatest = std::numeric_limits<std::int64_t>::max();

  Random random_;
  bool is_finite_;
  std::size_t constants_;
  std::size_t variables_;
  std::vector<std::string> names_{"a", "b", "c", "d"};
  bool sets_ = false;
  bool short_ranges_ = false;
  std::int64_t first_integer_ = 0;
};

rc::Seq<Sample> simpler_samples(const Sample& sample) {
  std::vector<Sample> samples;
  for (Phrase& phrase : sample.phrase.simpler()) {
    samples.push_back({std::move(phrase), sample.universe});
  }
  return rc::seq::fromContainer(std::move(samples));
}

std::string check_phrases(std::size_t cases, const std::function<Phrase(PhraseMaker&)>& make,
                          const Property<const std::string&>& property) {
  const rc::Gen<Sample> samples = [&](const rc::Random& random, int) {
    PhraseMaker maker(random);
    return rc::shrinkable::shrinkRecur(Sample{make(maker), maker.universe()}, &simpler_samples);
  };
  rc::detail::TestParams parameters;
  parameters.seed = 2001;
  parameters.maxSuccess = static_cast<int>(scaled(cases));
  rc::detail::TestListenerAdapter silent;
  const auto result = rc::detail::checkProperty(
      rc::detail::toProperty([&] {
        const Sample sample = *samples;
        Store store;
        const Universe universe =
            sample.universe.empty() ? Universe() : parse_universe(store, sample.universe);
        if (const auto fault = property(store, sample.phrase.text(), universe); !fault.empty()) {
          RC_FAIL(fault);
        }
      }),
      rc::detail::TestMetadata(), parameters, silent, {});
  std::ostringstream report;
  if (!result.is<rc::detail::SuccessResult>()) {
    rc::detail::printResultMessage(result, report);
  }
  return report.str();
}

Property<const std::string&> on_parsed(const Property<Term>& property) {
  return [&](Store& store, const std::string& text, const Universe& universe) {
    return property(store, parse_formula(store, text), universe);
  };
}

}  // namespace

std::string check_formulas(const FormulaShape& shape, std::size_t cases,
                           const Property<Term>& property) {
  return check_phrases(
      cases, [&](PhraseMaker& maker) { return maker.of_shape(shape); }, on_parsed(property));
}

std::string check_conditionals(const FormulaShape& shape, std::size_t cases,
                               const Property<Conditional>& property) {
  return check_phrases(
      cases, [&](PhraseMaker& maker) { return maker.conditional(shape); },
      [&](Store& store, const std::string& text, const Universe& universe) {
        const std::size_t end = text.find('\n');
        const Term formula = parse_formula(store, text.substr(0, end));
        const Term given =
            end == std::string::npos ? truth : parse_formula(store, text.substr(end));
        return property(store, {formula, given}, universe);
      });
}

std::string check_disjunctions(std::size_t cases, const Property<Term>& property) {
  return check_phrases(cases, &PhraseMaker::disjunction, on_parsed(property));
}

std::string check_updates(std::size_t cases, const Property<std::span<const Term>>& property) {
  return check_phrases(cases, &PhraseMaker::updates,
                       [&](Store& store, const std::string& text, const Universe& universe) {
                         return property(store, parse_updates(store, text), universe);
                       });
}

std::string check_answers(std::size_t cases, const Property<std::span<const Answer>>& property) {
  return check_phrases(cases, &PhraseMaker::answers,
                       [&](Store& store, const std::string& text, const Universe& universe) {
                         std::vector<Answer> answers;
                         std::istringstream lines(text);
                         for (std::string line; std::getline(lines, line);) {
                           const Body body = parse_goal(store, line).body;
                           answers.push_back({body.test, body.updates});
                         }
                         return property(store, answers, universe);
                       });
}

}  // namespace udl::test
