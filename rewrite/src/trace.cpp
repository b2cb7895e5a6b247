// Replays a proof from left to right, keeping the formula around the step at hand.
#include "udl/rewrite/trace.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "rewrite/internal/strategies.hpp"
#include "rewrite/src/certificate_writer.hpp"
#include "udl/kernel/syntax.hpp"

namespace udl {
namespace rewrite {
namespace {

class Replay {
 public:
  Replay(Rewriter& rewriter, const Proof& proof)
      : rewriter_(rewriter), store_(rewriter.store()), proof_(proof) {}

  std::vector<Rewrite> of(StepId last) {
    open(last, false);
    while (!frames_.empty()) {
      advance();
    }
    return std::move(rewrites_);
  }

 private:
  /// A step whose parts are being replayed. Proofs are too deep for the call stack.
  struct Frame {
    const Step* step;
    bool backwards;
    std::size_t opened = 0;
  };

  void open(StepId id, bool backwards) {
    if (id == StepId::None) {
      return;
    }
    const Step& step = proof_[id];
    if (step.reason != Reason::Rule) {
      frames_.push_back({&step, backwards != (step.reason == Reason::Reverse)});
      return;
    }
    const Term before = backwards ? step.right : step.left;
    const Term after = backwards ? step.left : step.right;
    rewrites_.push_back({step.rule->name, backwards, place_of(before), before, after,
                         layers_around(after).front()});
    effort_ += frames_.size() + rewriter_.size_of(before) + rewriter_.size_of(after);
    check_effort(rewriter_.limits(), effort_, "the trace");
    rewriter_.limits().check_time("the trace");
  }

  void advance() {
    Frame& frame = frames_.back();
    const auto& parts = frame.step->parts;
    if (frame.opened == parts.size()) {
      frames_.pop_back();
      return;
    }
    const bool from_the_end = frame.backwards && frame.step->reason == Reason::Chain;
    const std::size_t next = frame.opened++;
    open(parts[from_the_end ? parts.size() - 1 - next : next].step, frame.backwards);
  }

  /// The formula of an Inside step, with `focus` for the part at hand and the earlier parts done.
  Term around(const Frame& frame, Term focus) {
    std::vector<Term> operands;
    for (const Derivation part : frame.step->parts) {
      const bool done = operands.size() < frame.opened;
      operands.push_back(done != frame.backwards ? part.result : proof_.origin(part));
    }
    operands[frame.opened - 1] = focus;
    effort_ += operands.size();
    return checker::build(store_, frame.step->kind, operands);
  }

  /// From the whole formula in to the focus.
  std::vector<Term> layers_around(Term focus) {
    std::vector<Term> layers{focus};
    std::for_each(frames_.rbegin(), frames_.rend(), [&](const Frame& frame) {
      if (frame.step->reason == Reason::Inside) {
        layers.push_back(around(frame, layers.back()));
      }
    });
    std::ranges::reverse(layers);
    return layers;
  }

  std::vector<std::string> place_of(Term focus) {
    const std::vector<Term> layers = layers_around(focus);
    // A layer that is not a child of the one above was flattened into it, and is no turn of the
    // way.
    std::vector<std::string> place;
    Term at = layers.front();
    for (const Term layer : layers) {
      const auto children = store_.children(at);
      if (const auto child = std::ranges::find(children, layer); child != children.end()) {
        place.push_back(turn(at, child - children.begin() + 1));
        at = layer;
      }
    }
    return place;
  }

  [[nodiscard]] std::string turn(Term formula, std::ptrdiff_t position) const {
    switch (store_.kind(formula)) {
      case Kind::And:
        return fmt::format("conjunct {}", position);
      case Kind::Or:
        return fmt::format("disjunct {}", position);
      case Kind::Exists:
        return "exists " + to_string(store_, store_.children(formula)[0]);
      case Kind::Forall:
        return "forall " + to_string(store_, store_.children(formula)[0]);
      default:
        return "not";
    }
  }

  Rewriter& rewriter_;
  Store& store_;
  const Proof& proof_;
  std::vector<Frame> frames_;
  std::vector<Rewrite> rewrites_;
  std::size_t effort_ = 0;
};

}  // namespace
}  // namespace rewrite

struct Normalization::Record {
  Record(Store& store, const Universe& universe, Limits bounds)
      : limits(std::move(bounds)), rewriter(store, universe, limits, &proof) {}

  Limits limits;
  rewrite::Proof proof;
  rewrite::Rewriter rewriter;
  rewrite::Derivation derivation{};
  Claim claim{};
};

Normalization::Normalization(Store& store, Term formula, const Universe& universe,
                             const Limits& limits, Term given)
    : record_(std::make_unique<Record>(store, universe, limits)) {
  rewrite::check_formula(store, formula, universe);
  rewrite::check_given(store, given, universe);
  const auto [derivation, normal] = rewrite::normal_form_given(record_->rewriter, formula, given);
  record_->derivation = derivation;
  record_->claim = {formula, normal, universe, given};
}

Normalization::Normalization(Normalization&& other) noexcept = default;
Normalization& Normalization::operator=(Normalization&& other) noexcept = default;
Normalization::~Normalization() = default;

Term Normalization::result() const { return record_->claim.right; }

std::vector<Rewrite> Normalization::trace() {
  std::vector<Rewrite> rewrites =
      rewrite::Replay(record_->rewriter, record_->proof).of(record_->derivation.step);
  for (Rewrite& rewrite : rewrites) {
    rewrite.literals = record_->rewriter.size_of(rewrite.whole);
  }
  return rewrites;
}

std::string Normalization::certificate() {
  return rewrite::write_certificate(record_->rewriter.store(), record_->claim, record_->proof,
                                    record_->derivation);
}

}  // namespace udl
