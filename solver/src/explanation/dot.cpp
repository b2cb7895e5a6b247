// Draws an outline in Graphviz's language, with an edge from each entry to its reasons.
#include <fmt/format.h>

#include <array>

#include "kernel/internal/spelling.hpp"
#include "solver/src/explanation/outline.hpp"

namespace udl::explanation {
namespace {

/// In the order of Role.
constexpr std::array<std::string_view, 6> looks{
    "shape=plaintext",         "shape=box, style=rounded", "shape=box",
    "shape=box, style=dotted", "shape=box, style=dashed",  "shape=box, style=dashed, color=red"};

/// Within quotes Graphviz still reads backslashes and HTML's entities, and it limits the length.
std::string label_of(const std::vector<std::string>& lines, std::string_view line_end) {
  constexpr std::size_t longest_piece = 4000;
  std::string label = "\"";
  std::size_t piece = 0;
  for (const std::string& line : lines) {
    for (const char byte : line) {
      if (label.size() - piece > longest_piece && !continues_character(byte)) {
        piece = label.append("\" + \"").size();
      }
      if (byte == '&') {
        label += "&amp;";
      } else {
        label.append(byte == '"' || byte == '\\' ? "\\" : "") +=
            static_cast<unsigned char>(byte) < ' ' ? ' ' : byte;
      }
    }
    label += line.empty() ? "" : line_end;
  }
  return label + "\"";
}

std::string dot_of(const Outline& outline) {
  std::string dot = fmt::format("digraph explanation {{\n  label={};\n  labeljust=l;\n",
                                label_of(outline.footing, "\\l"));
  dot +=
      fmt::format("  goal [shape=box, style=bold, label={}];\n", label_of(outline.heading, "\\n"));
  std::vector<std::size_t> order;
  std::vector<std::size_t> numbers(outline.entries.size());
  const auto link = [&](const std::string& from, const std::vector<std::size_t>& reasons) {
    for (const std::size_t reason : reasons) {
      if (numbers[reason] == 0) {
        order.push_back(reason);
        numbers[reason] = order.size();
      }
      dot += fmt::format("  {} -> n{};\n", from, numbers[reason]);
    }
  };
  link("goal", outline.roots);
  for (std::size_t done = 0; done < order.size(); ++done) {
    const Entry& entry = outline.entries[order[done]];
    dot += fmt::format("  n{} [{}{}, label={}];\n", done + 1,
                       looks.at(static_cast<std::size_t>(entry.role)),
                       entry.at_fault ? ", color=red, fontcolor=red" : "",
                       label_of({entry.text, entry.note}, "\\n"));
    link(fmt::format("n{}", done + 1), entry.reasons);
  }
  return dot + "}\n";
}

}  // namespace
}  // namespace udl::explanation

std::string udl::Explanation::dot() const {
  return explanation::dot_of(outline_of(*store_, *graph_));
}
