#pragma once

#include <memory>

#include "io/file_system.hpp"

namespace fugue {

// A file whose changes stay in memory. It starts as `base`, which it only reads, or else empty.
std::unique_ptr<OpenFile> shadow_of(std::unique_ptr<OpenFile> base);

}  // namespace fugue
