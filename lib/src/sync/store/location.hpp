#pragma once

// Where a tree's store lies: in the tree, or where a carrier takes the tree itself, in the user's
// state folder. Each `root` is resolved.

#include <string>

#include "io/file_system.hpp"
#include "sync/model/bookkeeping.hpp"
#include "sync/model/place.hpp"

namespace fugue {

Site site_of(FileSystem& files, const std::string& store);

// A carried place where the root has such a store, and else a plain one.
Place tree_place(FileSystem& files, const std::string& root);
Place carried_place(FileSystem& files, const std::string& root);
// The same place with the store that it has for now, which `move_store_out` has yet to move.
Place before_move(FileSystem& files, Place carried);

// Moves a carried place's .fugue/ to its store's place, or finishes that after a crash. Does
// nothing where it has none, or has a store already.
void move_store_out(FileSystem& files, const Place& carried);

}  // namespace fugue
