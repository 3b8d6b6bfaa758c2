#pragma once

// A private clone of one branch of a remote, kept through the person's own git. It is only a cache:
// a pull may drop whatever has not been pushed, and a damaged clone is made anew.

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "io/file_system.hpp"
#include "io/process.hpp"

namespace fugue {

// The folder in which a clone at `top` has the branch's files.
std::string files_of_clone(const std::string& top);

// It is locked from its first pull or push on. Each call throws Error (system) with git's words.
class Clone {
 public:
  // Unless it `may_ask`, git never waits for a password.
  Clone(FileSystem& files, std::string top, std::string url, bool may_ask);

  // Gives whether the files have changed.
  bool pull();
  // Commits the files that were added and removed, if any, and pushes. False where the remote has
  // moved on; the files are then the remote's.
  bool push();
  // It neither locks nor changes anything.
  bool has_unpushed();

 private:
  struct Changes {
    std::string paths;  // Each ends with a zero byte.
    bool has_damage = false;
  };

  Finished try_git(std::vector<std::string> arguments, Surroundings surroundings = {}) const;
  std::string git(std::vector<std::string> arguments, Surroundings surroundings = {}) const;
  [[noreturn]] void fail(const Finished& git) const;
  Surroundings for_network(Time patience) const;
  Finished transfer(std::vector<std::string> arguments);
  std::string path_of(std::string_view name) const;

  void take_lock();
  std::optional<std::string> base() const;
  void set_base(const std::optional<std::string>& commit);
  std::string remote_tip() const;
  void check_out(const std::string& tip);
  void make_anew();
  Changes changes() const;
  std::string commit(const std::string& paths, const std::string& parent);

  FileSystem& files_;
  std::string top_;
  std::string url_;
  bool may_ask_;
  bool was_checked_out_ = false;
  std::unique_ptr<Lock> lock_;
};

}  // namespace fugue
