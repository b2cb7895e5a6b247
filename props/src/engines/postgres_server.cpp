// Makes a cluster with initdb, and runs it until the end of the scope.
#include "props/src/engines/postgres_server.hpp"

#include <fmt/format.h>
#include <pwd.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <cstdlib>
#include <thread>

#include "props/src/engines/targets/targets.hpp"

namespace udl::engines {
namespace {

namespace fs = std::filesystem;

// With no TCP listener, the port only names the socket.
constexpr const char* socket_number = "5432";

/// Debian keeps the server off PATH, in one folder for each version. The newest comes first.
std::vector<fs::path> debian_folders() {
  std::vector<fs::path> folders;
  std::error_code ignored;
  for (const auto& version : fs::directory_iterator("/usr/lib/postgresql", ignored)) {
    folders.push_back(version.path() / "bin");
  }
  std::ranges::sort(folders, std::greater{}, [](const fs::path& folder) {
    return std::strtol(folder.parent_path().filename().c_str(), nullptr, 10);
  });
  return folders;
}

fs::path find_server(const fs::path& client) {
  std::vector<fs::path> folders{fs::weakly_canonical(client).parent_path()};
  if (const auto on_path = props::find_program("postgres")) {
    folders.push_back(fs::canonical(*on_path).parent_path());
  }
  std::ranges::copy(debian_folders(), std::back_inserter(folders));
  for (const fs::path& folder : folders) {
    if (props::find_program(folder / "initdb") && props::find_program(folder / "postgres")) {
      return folder / "postgres";
    }
  }
  throw InputError(fmt::format("the PostgreSQL server, `postgres`, was not found; {}",
                               postgres_target.installation));
}

/// Ours, without the variables that would send a client elsewhere.
std::vector<std::string> environment_without_postgres() {
  std::vector<std::string> variables;
  for (char** variable = environ; *variable != nullptr; ++variable) {
    if (!std::string_view(*variable).starts_with("PG")) {
      variables.emplace_back(*variable);
    }
  }
  return variables;
}

/// PostgreSQL does not run as root, so root hands the folder to `nobody`.
std::optional<props::Account> owner_for(const fs::path& folder) {
  if (geteuid() != 0) {
    return std::nullopt;
  }
  const passwd* const nobody = getpwnam("nobody");
  if (nobody == nullptr || chown(folder.c_str(), nobody->pw_uid, nobody->pw_gid) != 0) {
    throw InputError("PostgreSQL does not run as root, and cannot be run as `nobody` here");
  }
  return props::Account{nobody->pw_uid, nobody->pw_gid};
}

}  // namespace

PostgresServer::PostgresServer(const fs::path& client, std::chrono::milliseconds statement_limit)
    : program_(find_server(client)) {
  props::Invocation invocation{
      .command = {program_.parent_path() / "initdb", "--pgdata=data", "--username=udl",
                  "--auth-local=trust", "--auth-host=reject", "--encoding=UTF8", "--locale=C",
                  "--no-sync"},
      .folder = folder_.path(),
      .environment = environment_without_postgres(),
      .account = owner_for(folder_.path())};
  if (const auto made = props::run_process(invocation);
      made.ending != props::Ending::Exited || made.code != 0) {
    throw InputError(fmt::format("initdb failed in {}\n{}", folder_.path().string(), made.errors));
  }
  invocation.command = {program_, "-D", "data", "-k", folder_.path(), "-p", socket_number};
  for (const std::string& setting :
       {fmt::format("statement_timeout={}", std::min<long>(statement_limit.count(), 1L << 30U)),
        {"listen_addresses="},
        {"search_path=pg_temp"},
        {"max_connections=200"},
        {"shared_buffers=32MB"},
        {"dynamic_shared_memory_type=mmap"},
        {"fsync=off"},
        {"log_min_messages=log"},
        {"log_min_error_statement=panic"}}) {
    invocation.command.insert(invocation.command.end(), {"-c", setting});
  }
  service_.emplace(invocation, SIGQUIT);
  wait_until_ready();
}

void PostgresServer::direct(props::Invocation& client) const {
  client.command.insert(client.command.end(),
                        {"-h", folder_.path(), "-p", socket_number, "-U", "udl", "-d", "postgres"});
  client.environment = environment_without_postgres();
}

void PostgresServer::wait_until_ready() const {
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::minutes(2);
  while (service_->is_running() && std::chrono::steady_clock::now() < deadline) {
    std::this_thread::sleep_for(std::chrono::milliseconds(50));
    const std::string log = service_->log();
    const auto ready = log.rfind("ready to accept connections");
    if (ready != std::string::npos &&
        log.find("terminating any other", ready) == std::string::npos) {
      return;
    }
  }
  throw InputError("the temporary PostgreSQL server did not start\n" + service_->log());
}

}  // namespace udl::engines
