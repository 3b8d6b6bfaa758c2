#pragma once

#include <string>
#include <vector>

#include "io/file_system.hpp"

namespace fugue {

struct SetupChange {
  std::string attributes_file;
  bool changed_attributes = false;
  bool changed_config = false;
};

// Sets the driver and the textconv in the clone's or the user's config, and adds the attributes.
// A pattern with a slash counts from the current folder.
SetupChange install_driver(FileSystem& files, std::vector<std::string> patterns, bool global);
SetupChange uninstall_driver(FileSystem& files, bool global);

struct SetupStatus {
  bool has_driver = false;
  bool has_textconv = false;
  std::vector<std::string> patterns;  // From the top's, the clone's own and the user's attributes.
};

SetupStatus driver_status(FileSystem& files);

}  // namespace fugue
