#pragma once

// When a file's stamp can stand for its content.

#include "io/file_system.hpp"

namespace fugue {

// As in git, a stamp is racy, and proves nothing, until the file system's clock has moved on from
// it.
bool is_racy(const Stamp& stamp, Time now);
// Waits for that, which takes three seconds at most. False where it is not to be had so soon.
bool outwait_tick(FileSystem& files, const Stamp& stamp);

// Whether two stamps are of one file with one content, which may have been moved since.
bool is_same_writing(const Stamp& a, const Stamp& b);

}  // namespace fugue
