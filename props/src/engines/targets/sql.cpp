// SQLite and PostgreSQL, through their shells, which both print a row as its cells between `|`.
#include "props/src/engines/sql/script.hpp"
#include "props/src/engines/targets/targets.hpp"

namespace udl::engines {

const Target sqlite_target{
    .name = "sqlite",
    .program = "sqlite3",
    .installation = "on Debian or Ubuntu: apt-get install sqlite3",
    .extension = ".sql",
    .translate = [](const Request& request) { return sql_script(request, Dialect::Sqlite); },
    .arguments =
        [](const std::string& file) {
          return std::vector<std::string>{"-batch",    "-bail",    "-init",
                                          "/dev/null", ":memory:", ".read " + file};
        },
    .claim = refusal_unless_zero,
    .results = printed_lines,
    .is_sql = true,
};

const Target postgres_target{
    .name = "postgres",
    .program = "psql",
    .installation = "on Debian or Ubuntu: apt-get install postgresql",
    .extension = ".sql",
    .translate = [](const Request& request) { return sql_script(request, Dialect::Postgres); },
    .arguments =
        [](const std::string& file) {
          return std::vector<std::string>{"-XqAt", "-v", "ON_ERROR_STOP=1", "-f", file};
        },
    // psql exits with 2 when the server goes away.
    .claim =
        [](const props::Finished& run) {
          return run.code == 2 ? Verdict::Crash : refusal_unless_zero(run);
        },
    .results = printed_lines,
    .is_sql = true,
    .needs_server = true,
};

}  // namespace udl::engines
