#pragma once

#include <optional>
#include <string>
#include <vector>

#include "command.hpp"
#include "format/codec.hpp"
#include "io/transaction.hpp"

namespace fugue::cli {

// The one or two files that a command replaces, locked for as long as this lives. "-" is standard
// output, and an empty name is an output that was not asked for.
class Outputs {
 public:
  Outputs(Context& context, std::vector<std::string> paths);

  // A file's bytes; nothing where it is missing or a stream.
  const std::optional<std::string>& current(const std::string& path);
  const std::string& existing(const std::string& path);
  // The state that the command changes, read under the lock.
  Decoded load(const std::string& path);

  void write(const std::string& path, std::string bytes);
  // A state never replaces a text file, nor text a state: that is a slip in the names.
  void write_state(const std::string& path, std::string bytes);
  void write_text(const std::string& path, std::string bytes);
  // An empty delta leaves an earlier one of `whole` alone: after a crash, that is the one to send.
  void write_delta(const std::string& path, const State& delta, const State& whole);
  // Only with --force does it replace anything.
  void create_state(const std::string& path, std::string bytes, const Arguments& arguments);

  void guard(const std::string& path) { transaction_.guard(path); }
  void allow_loss() { transaction_.allow_loss(); }
  void commit();

 private:
  Context& context_;
  Transaction transaction_;
  std::optional<std::string> printed_;
};

bool is_same_file(const Context& context, const std::string& a, const std::string& b);

// Throws where a delta would replace a state that it was made from.
void require_other_file(const Context& context, const std::string& delta, const std::string& input);

Option force_option();
Option delta_option();

}  // namespace fugue::cli
