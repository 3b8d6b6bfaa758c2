#pragma once

// The part of `export` and `restore` that gives out more than one text: a tree, or an attachment.

#include <string>

#include "command.hpp"
#include "fugue/sync.hpp"

namespace fugue::cli {

// Whether `export` is asked for all the files of a FOLDER, rather than for one document's text.
bool asks_for_tree(Context& context, const Arguments& arguments);
int export_folder(Context& context, const Arguments& arguments);

// To a file, or to standard output for "-". `name` is the attachment's, for messages.
void write_attachment(Context& context, const std::string& name, const FileContent& content,
                      const std::string& output);

}  // namespace fugue::cli
