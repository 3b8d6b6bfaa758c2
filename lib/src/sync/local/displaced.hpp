#pragma once

// A program that opened a file before a step replaced or removed it goes on writing to the old
// one. So that file stays on the stage until nobody has it open, and what it gains is a save.

#include <string>

#include "sync/device.hpp"

namespace fugue {

// Keeps the old file of a step that has happened, in the step's slot.
void keep_displaced(Device& device, const Step& step);

bool is_displaced(const Device& device, const std::string& slot_name);
std::string path_of(const Device& device, const Displaced& displaced);

// Records the late writes, and lets go of the files that can get no more.
void take_in_displaced(Device& device);

}  // namespace fugue
