// Lines from a terminal, with editing, history and completion, or plain ones from a pipe.
#pragma once

#include <cctype>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

struct editline;
struct history;

namespace udl::cli {

inline bool is_word_byte(char byte) {
  return std::isalnum(static_cast<unsigned char>(byte)) != 0 || byte == '_';
}

class LineEditor {
 public:
  /// Gives all the words that may stand at the end of `typed`, or nothing if a file name does.
  using Completer = std::function<std::optional<std::vector<std::string>>(std::string_view typed)>;
  enum class Read : std::uint8_t { Line, Interrupted, End };

  explicit LineEditor(Completer completer);
  LineEditor(const LineEditor&) = delete;
  LineEditor& operator=(const LineEditor&) = delete;
  ~LineEditor();

  [[nodiscard]] bool on_terminal() const { return editor_ != nullptr; }
  /// `line` is given without its line break.
  Read read(std::string prompt, std::string& line);
  /// Adds to the history, which is kept in `~/.udl_history`.
  void remember(std::string entry);

 private:
  static LineEditor& owner_of(editline* editor);
  static char* show_prompt(editline* editor);
  static unsigned char on_tab(editline* editor, int key);
  unsigned char complete(int key);

  Completer completer_;
  std::string prompt_;
  std::string history_path_;
  std::unique_ptr<struct history, void (*)(struct history*)> history_;
  std::unique_ptr<editline, void (*)(editline*)> editor_;
};

}  // namespace udl::cli
