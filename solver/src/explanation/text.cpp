// Draws an outline as an indented tree. What is shared is shown once, under a number, and what
// would be indented too far goes on at the margin, so the text is linear in the explanation.
#include <fmt/format.h>

#include <deque>
#include <map>

#include "solver/src/explanation/outline.hpp"

namespace udl::explanation {
namespace {

constexpr std::size_t deepest_indent = 20;

class TreeWriter {
 public:
  explicit TreeWriter(const Outline& outline)
      : outline_(outline), mentions_(outline.entries.size()) {
    count_mentions();
  }

  std::string run() && {
    for (const std::string& line : outline_.heading) {
      text_ += line + "\n";
    }
    for (const std::size_t root : outline_.roots) {
      for (write_tree(root); !postponed_.empty(); postponed_.pop_front()) {
        write_tree(postponed_.front());
      }
    }
    text_ += outline_.footing.empty() ? "" : "\n";
    for (const std::string& line : outline_.footing) {
      text_ += line + "\n";
    }
    return std::move(text_);
  }

 private:
  void count_mentions() {
    for (std::vector pending = outline_.roots; !pending.empty();) {
      const std::size_t entry = pending.back();
      pending.pop_back();
      if (mentions_[entry]++ == 0) {
        const std::vector<std::size_t>& reasons = outline_.entries[entry].reasons;
        pending.insert(pending.end(), reasons.begin(), reasons.end());
      }
    }
  }

  std::size_t number_of(std::size_t entry) {
    return numbers_.try_emplace(entry, numbers_.size() + 1).first->second;
  }

  void write_line(std::size_t depth, const std::string& text, const std::string& note) {
    text_.append(2 * depth, ' ').append(text).append(note.empty() ? "" : "  % ").append(note) +=
        '\n';
  }

  void write_tree(std::size_t root) {
    text_ += '\n';
    for (std::vector<std::pair<std::size_t, std::size_t>> pending{{root, 0}}; !pending.empty();) {
      const auto [index, depth] = pending.back();
      pending.pop_back();
      const Entry& entry = outline_.entries[index];
      const bool is_numbered = numbers_.contains(index);
      if (entry.reasons.empty()) {
        write_line(depth, entry.text, entry.note);
      } else if (depth > 0 &&
                 (is_numbered || (depth >= deepest_indent && entry.role != Role::Remark))) {
        write_line(depth, entry.text, fmt::format("see [{}]", number_of(index)));
        if (!is_numbered) {
          postponed_.push_back(index);
        }
      } else {
        const bool needs_number = is_numbered || mentions_[index] > 1;
        write_line(depth, (needs_number ? fmt::format("[{}] ", number_of(index)) : "") + entry.text,
                   entry.note);
        for (std::size_t left = entry.reasons.size(); left > 0; --left) {
          pending.emplace_back(entry.reasons[left - 1], depth + 1);
        }
      }
    }
  }

  const Outline& outline_;
  std::vector<std::size_t> mentions_;
  std::map<std::size_t, std::size_t> numbers_;
  std::deque<std::size_t> postponed_;
  std::string text_;
};

}  // namespace
}  // namespace udl::explanation

std::string udl::Explanation::text() const {
  return explanation::TreeWriter(outline_of(*store_, *graph_)).run();
}
