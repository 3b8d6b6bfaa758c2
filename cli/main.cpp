#include "command.hpp"
#include "format/parallel.hpp"
#include "io/system.hpp"

int main(int count, char** words) {
  fugue::cli::Context context(fugue::real_file_system(), fugue::real_terminal());
  const std::vector<std::string> line = fugue::command_line(count, words);
  if (!line.empty() && (line[0].starts_with("merge") || line[0] == "record")) {
    fugue::prepare_second_thread();
    fugue::expect_short_run();
  }
  return fugue::cli::run(context, line);
}
