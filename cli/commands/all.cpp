#include "commands/all.hpp"

namespace fugue::cli {

std::vector<Command> all_commands() {
  return {
      init_command(),          record_command(),     insert_command(),       delete_command(),
      merge_command(),         diff_command(),       export_command(),       import_command(),
      info_command(),          verify_command(),     merge_driver_command(), git_install_command(),
      git_uninstall_command(), git_status_command(), git_resolve_command(),  sync_command(),
      status_command(),        restore_command(),    completions_command()};
}

}  // namespace fugue::cli
