#pragma once

#include <string>
#include <string_view>

#include "io/process.hpp"

namespace fugue::test {

// A new folder on the real disk, where shell commands find the built fugue and a git of their own.
class Sandbox {
 public:
  Sandbox();
  Sandbox(const Sandbox&) = delete;
  Sandbox& operator=(const Sandbox&) = delete;
  ~Sandbox();

  Finished run(const std::string& script) const;
  // Throws unless the status is 0. Gives the output.
  std::string ok(const std::string& script) const;

  std::string path(const std::string& name) const;
  void put(const std::string& name, std::string_view bytes) const;
  std::string get(const std::string& name) const;

  std::string folder = ".";  // Where commands run and names start, from the top.

 private:
  std::string top_;
};

}  // namespace fugue::test
