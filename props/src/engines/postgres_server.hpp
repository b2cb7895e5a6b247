// A PostgreSQL server of our own, in a temporary folder, on a Unix socket in that folder alone.
#pragma once

#include <chrono>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "props/src/process.hpp"

namespace udl::engines {

/// What a connection creates is temporary, so connections never see each other.
class PostgresServer {
 public:
  /// Takes the server's programs from beside `client` if they are there. Throws InputError.
  PostgresServer(const std::filesystem::path& client, std::chrono::milliseconds statement_limit);

  /// Makes a psql command connect to this server, whatever the environment says.
  void direct(props::Invocation& client) const;
  /// Waits while it starts, or recovers from a crash. Throws InputError if it does not.
  void wait_until_ready() const;
  [[nodiscard]] const std::filesystem::path& program() const { return program_; }

 private:
  std::filesystem::path program_;
  props::ScratchFolder folder_;
  std::optional<props::Service> service_;
};

}  // namespace udl::engines
