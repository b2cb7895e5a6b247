#include "tests/support/formulas.hpp"

#include <rapidcheck.h>
#include <rapidcheck/detail/TestListenerAdapter.h>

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
    return is_finite_ ? std::string("a,b,c,d").substr(0, 2 * constants_ - 1) : "";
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

  std::string variable() { return {"XYZVW"[random_.below(variables_)]}; }
  std::string constant() { return {"abcd"[random_.below(constants_)]}; }
  std::string term() { return random_.chance(60) ? variable() : constant(); }

  std::string literal() {
    std::string text = random_.chance(95) ? variable() : constant();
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

  Random random_;
  bool is_finite_;
  std::size_t constants_;
  std::size_t variables_;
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
      cases,
      [&](PhraseMaker& maker) {
        return shape.depth == 1 ? maker.conjunction() : maker.formula(shape.depth, shape.atoms);
      },
      on_parsed(property));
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
