#pragma once

#include "command.hpp"

namespace fugue::cli {

Command init_command();
Command record_command();
Command insert_command();
Command delete_command();
Command merge_command();
Command diff_command();
Command export_command();
Command import_command();
Command info_command();
Command verify_command();
Command merge_driver_command();
Command git_install_command();
Command git_uninstall_command();
Command git_status_command();
Command git_resolve_command();
Command sync_command();
Command status_command();
Command restore_command();
Command completions_command();

}  // namespace fugue::cli
