// Fills a program from files: all of them are read before any fact is added.
#include <cstdio>
#include <utility>

#include "kernel/internal/programs.hpp"
#include "solver/src/storage/data_file.hpp"
#include "solver/src/storage/disk.hpp"
#include "solver/src/storage/file_text.hpp"
#include "udl/solver/files.hpp"

namespace udl {
namespace storage {
namespace {

void add_rows(Database& facts, Symbol predicate, Rows rows) {
  Rows& kept = facts.try_emplace(predicate, rows.arity()).first->second;
  if (kept.empty()) {
    kept = std::move(rows);
  } else {
    kept.add(rows);
  }
}

Source source_of(const std::string& name, Buffer<char> bytes, const std::string& encoding,
                 std::vector<Diagnostic>* warnings) {
  std::vector<Diagnostic> unwanted;
  const FileText text(name, std::move(bytes), encoding, {},
                      warnings != nullptr ? *warnings : unwanted, 1);
  return {name, std::string(text.view())};
}

}  // namespace

void load(Store& store, Program& program, std::span<const DataFile> files, const Limits& limits,
          std::vector<Diagnostic>& warnings, std::size_t threads) {
  Database loaded;
  for (DataFile file : files) {
    if (const auto earlier = loaded.find(file.predicate); earlier != loaded.end()) {
      file.arity = earlier->second.arity();
    }
    if (file.arity && !file.columns.empty() && file.columns.size() != *file.arity) {
      throw InputError(second_arity(store.text(file.predicate), file.columns.size(), *file.arity),
                       file.asked_at);
    }
    if (auto rows = read_rows(store, file, program.universe, limits, warnings, threads)) {
      add_rows(loaded, file.predicate, std::move(*rows));
    }
  }
  for (auto& [predicate, rows] : loaded) {
    add_rows(program.facts, predicate, std::move(rows));
  }
}

}  // namespace storage

Source read_source(const std::string& path, std::vector<Diagnostic>* warnings,
                   const std::string& encoding) {
  return storage::source_of(path, storage::read_file(path, {}, 1), encoding, warnings);
}

Source read_standard_input(std::vector<Diagnostic>* warnings, const std::string& encoding) {
  const std::string name = "<stdin>";
  Buffer<char> bytes;
  storage::read_rest(stdin, bytes, name);
  return storage::source_of(name, std::move(bytes), encoding, warnings);
}

std::vector<Diagnostic> load_facts(Store& store, Program& program,
                                   const std::vector<std::string>& folders, const Limits& limits,
                                   std::size_t threads, const std::string& encoding) {
  std::vector<Diagnostic> warnings;
  const auto files = storage::data_files(store, program, folders, warnings, encoding);
  storage::load(store, program, files, limits, warnings, threads);
  return warnings;
}

}  // namespace udl
