#pragma once

// A file and the index cannot change at one instant. So each change is first committed as a step,
// and then made by one rename into or out of the stage. What the stage holds afterwards tells
// whether it happened, whatever the person has done to the file since. No rename leaves a
// mount, so each mount below the place has a stage of its own while it needs one.

#include <optional>
#include <string>
#include <string_view>

#include "sync/device.hpp"

namespace fugue {

// Adds a step that removes a document's file, or one that writes it. Removals come first. An
// attachment is written from its part, which must be whole.
void plan_removal(Device& device, std::uint64_t document);
void plan_write(Device& device, std::uint64_t document, const std::string& path,
                std::string_view bytes);
// Adds one that moves an attachment to its document's path. It counts as a removal.
void plan_rename(Device& device, std::uint64_t document);

// The stage for the files of a mount, which is empty for that of the place.
std::string stage_on(const Device& device, const std::string& mount);

// Removes what a crashed run left there, and the stage itself once it is empty.
void clear_mount_stage(Device& device, const std::string& mount);

// Commits the index with its steps, takes them, and commits what came of them.
void take_steps(Device& device);

// Judges the steps that a crashed run left.
void recover_steps(Device& device);

// The folder above a path that is a link or a file instead; empty where there is none.
std::string obstacle_above(FileSystem& files, const std::string& root, const std::string& path);

}  // namespace fugue
