#include "command.hpp"

int main(int count, char** words) {
  fugue::cli::Context context(fugue::real_file_system(), fugue::real_terminal());
  return fugue::cli::run(context, {words + (count > 0 ? 1 : 0), words + count});
}
