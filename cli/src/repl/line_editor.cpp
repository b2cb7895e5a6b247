// The only file that knows libedit.
#include "cli/src/repl/line_editor.hpp"

#include <histedit.h>
#include <langinfo.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <clocale>
#include <cstdio>
#include <cstdlib>
#include <utility>

namespace udl::cli {
namespace {

/// libedit drops every character that the locale lacks, and programs are UTF-8 in any locale.
void use_utf8_locale() {
  std::setlocale(LC_CTYPE, "");
  if (std::string_view(nl_langinfo(CODESET)) != "UTF-8") {
    std::setlocale(LC_CTYPE, "C.UTF-8");
  }
}

LineEditor::Read read_piped_line(std::string& line) {
  line.clear();
  int byte = 0;
  while ((byte = std::getchar()) != EOF && byte != '\n') {
    line += static_cast<char>(byte);
  }
  return byte == EOF && line.empty() ? LineEditor::Read::End : LineEditor::Read::Line;
}

/// Where the last word starts. A command's colon belongs to it.
std::size_t last_word(std::string_view typed) {
  std::size_t start = typed.size();
  while (start > 0 && is_word_byte(typed[start - 1])) {
    --start;
  }
  return start == 1 && typed.front() == ':' ? 0 : start;
}

}  // namespace

LineEditor::LineEditor(Completer completer)
    : completer_(std::move(completer)), history_(nullptr, history_end), editor_(nullptr, el_end) {
  if (isatty(STDIN_FILENO) == 0 || isatty(STDOUT_FILENO) == 0) {
    return;
  }
  use_utf8_locale();
  history_.reset(history_init());
  editor_.reset(el_init("udl", stdin, stdout, stderr));
  if (!history_ || !editor_) {
    throw std::bad_alloc();
  }
  constexpr int most_entries = 1000;
  HistEvent event{};
  history(history_.get(), &event, H_SETSIZE, most_entries);
  history(history_.get(), &event, H_SETUNIQUE, 1);
  if (const char* const home = std::getenv("HOME")) {
    history_path_ = std::string(home) + "/.udl_history";
    history(history_.get(), &event, H_LOAD, history_path_.c_str());
  }
  EditLine* const editor = editor_.get();
  el_set(editor, EL_CLIENTDATA, this);
  el_set(editor, EL_PROMPT, show_prompt);
  el_set(editor, EL_EDITOR, "emacs");
  el_set(editor, EL_SIGNAL, 1);
  el_set(editor, EL_HIST, history, history_.get());
  el_set(editor, EL_ADDFN, "udl-complete", "Complete a name", on_tab);
  el_set(editor, EL_BIND, "^I", "udl-complete", nullptr);
  el_set(editor, EL_BIND, "^R", "em-inc-search-prev", nullptr);
  el_set(editor, EL_BIND, "^W", "ed-delete-prev-word", nullptr);
  el_set(editor, EL_BIND, "\\e[3~", "ed-delete-next-char", nullptr);
  el_source(editor, nullptr);
}

LineEditor::~LineEditor() = default;

LineEditor::Read LineEditor::read(std::string prompt, std::string& line) {
  if (!on_terminal()) {
    return read_piped_line(line);
  }
  prompt_ = std::move(prompt);
  int count = 0;
  const char* const typed = el_gets(editor_.get(), &count);
  if (typed == nullptr) {
    const bool interrupted = count < 0 && errno == EINTR;
    std::fputs("\n", stdout);
    return interrupted ? Read::Interrupted : Read::End;
  }
  line = typed;
  if (line.ends_with('\n')) {
    line.pop_back();
  }
  return Read::Line;
}

void LineEditor::remember(std::string entry) {
  if (!on_terminal() || entry.find_first_not_of(" \t\n") == std::string::npos) {
    return;
  }
  // One line is easier to edit, but a comment needs its line break.
  if (entry.find('%') == std::string::npos) {
    std::ranges::replace(entry, '\n', ' ');
  }
  HistEvent event{};
  history(history_.get(), &event, H_ENTER, entry.c_str());
  if (!history_path_.empty()) {
    history(history_.get(), &event, H_SAVE, history_path_.c_str());
  }
}

LineEditor& LineEditor::owner_of(editline* editor) {
  void* owner = nullptr;
  el_get(editor, EL_CLIENTDATA, &owner);
  return *static_cast<LineEditor*>(owner);
}

char* LineEditor::show_prompt(editline* editor) { return owner_of(editor).prompt_.data(); }

unsigned char LineEditor::on_tab(editline* editor, int key) {
  return owner_of(editor).complete(key);
}

unsigned char LineEditor::complete(int key) {
  const LineInfo* const line = el_line(editor_.get());
  const std::string typed(line->buffer, line->cursor);
  const std::string word = typed.substr(last_word(typed));
  // A tab that indents, as in pasted text, is a blank.
  if (typed.find_first_not_of(' ') == std::string::npos) {
    el_insertstr(editor_.get(), "  ");
    return CC_REFRESH;
  }
  auto words = completer_(typed);
  if (!words) {
    return _el_fn_complete(editor_.get(), key);
  }
  std::vector<std::string>& matches = *words;
  std::erase_if(matches, [&](const std::string& match) { return !match.starts_with(word); });
  if (matches.empty()) {
    return CC_ERROR;
  }
  std::ranges::sort(matches);
  const std::string& first = matches.front();
  const std::string shared(first.begin(), std::ranges::mismatch(first, matches.back()).in1);
  if (shared.size() > word.size() || matches.size() == 1) {
    const bool whole_command = matches.size() == 1 && word.starts_with(':');
    el_insertstr(editor_.get(), (shared.substr(word.size()) + (whole_command ? " " : "")).c_str());
    return CC_REFRESH;
  }
  std::string list;
  for (const std::string& match : matches) {
    list += (list.empty() ? "\n" : "  ") + match;
  }
  std::puts(list.c_str());
  return CC_REDISPLAY;
}

}  // namespace udl::cli
