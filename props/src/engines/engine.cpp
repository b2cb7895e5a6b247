// The list of engines, and the files of their test cases.
#include "props/src/engines/engine.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <set>

#include "kernel/internal/terms.hpp"
#include "props/src/engines/targets/targets.hpp"

namespace udl::engines {
namespace {

constexpr std::array all_engines{&clingo_engine, &souffle_engine, &prolog_engine,
                                 &z3_engine,     &sqlite_engine,  &postgres_engine};

}  // namespace

const char* to_string(Verdict verdict) {
  constexpr std::array names{"agrees", "wrong-result", "crash", "time-out", "refusal"};
  return names.at(static_cast<std::size_t>(verdict));
}

std::vector<std::string> engine_names() {
  std::vector<std::string> names;
  names.reserve(all_engines.size());
  for (const Engine* engine : all_engines) {
    names.emplace_back(engine->name);
  }
  return names;
}

const Engine& engine_named(std::string_view name) {
  for (const Engine* engine : all_engines) {
    if (engine->name == name) {
      return *engine;
    }
  }
  throw InputError(fmt::format("there is no engine named `{}`", name));
}

Database state_after(Store& store, const Database& facts, const props::Expected& expected) {
  if (expected.status != props::Status::Commit) {
    return facts;
  }
  const auto before = facts_of(store, facts);
  std::set<Term> state(before.begin(), before.end());
  for (const auto& answer : expected.answers) {
    for (const Term update : answer.updates) {
      if (store.kind(update) == Kind::Insert) {
        state.insert(updated_atom(store, update));
      } else {
        state.erase(updated_atom(store, update));
      }
    }
  }
  Database after;
  for (const Term fact : state) {
    add_fact(store, after, fact);
  }
  return after;
}

Lines lines_of(std::string_view text) {
  Lines lines;
  while (!text.empty()) {
    lines.emplace_back(text.substr(0, text.find('\n')));
    text.remove_prefix(std::min(text.size(), lines.back().size() + 1));
  }
  return lines;
}

std::string text_of(const Lines& lines) {
  std::string text;
  for (const auto& line : lines) {
    text += line + '\n';
  }
  return text;
}

Files input_files(const Engine& engine, const std::string& name, const Translation& translation) {
  Files files = translation.data;
  files.emplace(name + std::string(engine.extension), translation.text);
  return files;
}

Files test_files(const Engine& engine, const std::string& name, const Translation& translation) {
  Files files = input_files(engine, name, translation);
  if (!translation.expected_files.empty()) {
    files.insert(translation.expected_files.begin(), translation.expected_files.end());
    // Souffle's test suite also compares what is printed, which is nothing.
    files.insert({{name + ".out", ""}, {name + ".err", ""}});
  } else {
    Lines expected = translation.expected;
    std::ranges::sort(expected);
    files.emplace("expected.txt", text_of(expected));
  }
  return files;
}

}  // namespace udl::engines
