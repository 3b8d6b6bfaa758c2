#pragma once

// The English for notices.

#include <string>

#include "sync/model/notice.hpp"

namespace fugue {

std::string message_of(const Notice& notice);
// For a device that has synced through a FOLDER in the clear, and now finds it encrypted.
std::string clear_use_warning();

}  // namespace fugue
