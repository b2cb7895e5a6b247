// Numbers the formulas and the steps in the order in which they are first needed.
#include "rewrite/src/certificate_writer.hpp"

#include <boost/unordered/unordered_flat_map.hpp>
#include <fmt/format.h>

#include <algorithm>
#include <vector>

#include "kernel/internal/checker/format.hpp"
#include "kernel/internal/terms.hpp"
#include "udl/kernel/syntax.hpp"

namespace udl::rewrite {
namespace {

std::string_view word_for(Kind kind) {
  return std::ranges::find(checker::kind_words, kind, [](auto& at) { return at.second; })->first;
}

class CertificateWriter {
 public:
  CertificateWriter(Store& store, const Proof& proof)
      : store_(store), proof_(proof), uses_(proof.size() + 1), numbers_(proof.size() + 1) {}

  std::string write(const Claim& claim, Derivation conclusion) {
    write_header(claim);
    count_uses(conclusion.step);
    for (std::uint32_t id = 1; id < uses_.size(); ++id) {
      if (uses_[id].count > 0 && !is_inlined(StepId{id})) {
        write_step(StepId{id});
      }
    }
    if (conclusion.step == StepId::None) {
      const std::string formula = name_of(conclusion.result);
      text_ += fmt::format("@1 {0} {0} chain\n", formula);
    }
    text_ += "end\n";
    return std::move(text_);
  }

 private:
  struct Uses {
    std::uint32_t count = 0;
    bool by_chain = false;
  };

  static std::size_t index(StepId id) { return static_cast<std::size_t>(id); }

  /// Sets come into a proof only from its claim.
  void write_header(const Claim& claim) {
    const Universe& universe = claim.universe;
    const bool plain = claim.given == truth &&
                       subterms(store_, std::vector{claim.left, claim.right}, Kind::In).empty();
    text_ = fmt::format("{} {} {}\nuniverse {}", checker::format_name, checker::format_kind,
                        plain ? checker::plain_version : checker::version_with_sets,
                        universe.is_finite() ? "finite" : "open");
    const char* separator = " ";
    for (const Symbol constant : universe.constants()) {
      text_ += std::exchange(separator, ", ") + to_string(store_, as_constant(constant));
    }
    if (claim.given != truth) {
      text_ += "\ngiven " + readable(claim.given);
    }
    text_ += fmt::format("\nleft {}\nright {}\n", readable(claim.left), readable(claim.right));
  }

  /// Throws LimitReached now for a claim that is nested too deeply for the checker to parse.
  std::string readable(Term formula) {
    std::string text = to_string(store_, formula);
    parse_formula(store_, text, "<claim>");
    return text;
  }

  void count_uses(StepId last) {
    uses_[index(last)].count = 1;
    for (auto id = static_cast<std::uint32_t>(last); id > 0; --id) {
      if (uses_[id].count > 0) {
        const Step& step = proof_[StepId{id}];
        for (const Derivation part : step.parts) {
          ++uses_[index(part.step)].count;
          uses_[index(part.step)].by_chain = step.reason == Reason::Chain;
        }
      }
    }
  }

  /// A chain that only one other chain uses becomes a stretch of that one.
  [[nodiscard]] bool is_inlined(StepId id) const {
    const Uses uses = uses_[index(id)];
    return proof_[id].reason == Reason::Chain && uses.count == 1 && uses.by_chain;
  }

  void write_step(StepId id) {
    const Step& step = proof_[id];
    numbers_[index(id)] = ++steps_written_;
    std::string line = fmt::format("@{}", steps_written_);
    append(line, step.left);
    append(line, step.right);
    line += ' ';
    if (step.reason == Reason::Rule) {
      append_instance(line, step);
    } else {
      line += step.reason == Reason::Inside  ? word_for(step.kind)
              : step.reason == Reason::Chain ? "chain"
                                             : "reverse";
      append_parts(line, step);
    }
    text_ += line;
    text_ += '\n';
  }

  void append_instance(std::string& line, const Step& step) {
    line += step.rule->name;
    for (const checker::Meta meta : step.rule->variables) {
      line += {' ', letter_of(meta), ':'};
      for (const Term value : step.bindings->of(meta)) {
        append(line, value);
      }
    }
  }

  void append_parts(std::string& line, const Step& step) {
    std::vector<Derivation> pending(step.parts.rbegin(), step.parts.rend());
    while (!pending.empty()) {
      const Derivation part = pending.back();
      pending.pop_back();
      if (part.step == StepId::None) {
        append(line, part.result);
      } else if (is_inlined(part.step)) {
        const auto& links = proof_[part.step].parts;
        pending.insert(pending.end(), links.rbegin(), links.rend());
      } else {
        line += " @" + std::to_string(numbers_[index(part.step)]);
      }
    }
  }

  void append(std::string& line, Term term) {
    line += ' ';
    line += name_of(term);
  }

  const std::string& name_of(Term term) {
    if (const auto found = names_.find(term); found != names_.end()) {
      return found->second;
    }
    std::string name = store_.kind(term) == Kind::Range ? word_for_range(term)
                       : is_leaf(term)                  ? word_for_leaf(term)
                                                        : define(term);
    return names_.emplace(term, std::move(name)).first->second;
  }

  [[nodiscard]] std::string word_for_range(Term range) const {
    const auto ends = store_.children(range);
    return fmt::format("{}..{}", store_.text(symbol_of(ends[0])), store_.text(symbol_of(ends[1])));
  }

  /// A space in a quoted constant is escaped, so that the constant is one word.
  [[nodiscard]] std::string word_for_leaf(Term leaf) const {
    std::string word;
    for (const char character : to_string(store_, leaf)) {
      word += character == ' ' ? std::string_view("\\u0020") : std::string_view(&character, 1);
    }
    return word;
  }

  std::string define(Term formula) {
    const Kind kind = store_.kind(formula);
    std::string line(word_for(kind));
    if (kind == Kind::Atom) {
      line += ' ';
      line += store_.text(store_.predicate(formula));
    }
    for (const Term child : store_.children(formula)) {
      append(line, child);
    }
    std::string name = fmt::format("#{}", ++formulas_written_);
    text_ += fmt::format("{} {}\n", name, line);
    return name;
  }

  Store& store_;
  const Proof& proof_;
  std::vector<Uses> uses_;
  std::vector<std::size_t> numbers_;
  boost::unordered_flat_map<Term, std::string> names_;
  std::size_t formulas_written_ = 0;
  std::size_t steps_written_ = 0;
  std::string text_;
};

}  // namespace

std::string write_certificate(Store& store, const Claim& claim, const Proof& proof,
                              Derivation conclusion) {
  return CertificateWriter(store, proof).write(claim, conclusion);
}

}  // namespace udl::rewrite
