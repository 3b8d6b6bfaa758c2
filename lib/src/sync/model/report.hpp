#pragma once

// What a sync finds to tell, before any of it is put into words.

#include <string>
#include <vector>

#include "fugue/sync_types.hpp"
#include "sync/model/notice.hpp"

namespace fugue {

// Either path is empty where there was, or is, no file.
inline FileEvent event_between(const std::string& old_path, const std::string& path,
                               bool is_local) {
  using Kind = FileEvent::Kind;
  if (path.empty()) return {Kind::removed, is_local, old_path, {}};
  if (old_path.empty()) return {Kind::added, is_local, path, {}};
  if (old_path == path) return {Kind::changed, is_local, path, {}};
  return {Kind::renamed, is_local, path, old_path};
}

struct Report : SyncReport {
  std::vector<Notice> found;         // They become the `notices`.
  std::vector<std::string> watched;  // Every folder that a whole pass looked into.
  bool wants_another_pass = false;   // Something changed under this one.
  bool wants_look_soon = false;      // A watch is waiting for a program to finish a save.
  std::function<void(const SyncProgress&)> progress;

  void tell(Notice::Kind kind, std::string path, Reason reason,
            std::vector<std::string> details = {}) {
    found.push_back({kind, std::move(path), reason, std::move(details)});
  }
  void quote(Notice::Kind kind, std::string path, std::string words) {
    tell(kind, std::move(path), Reason::quoted, {std::move(words)});
  }
  void show_progress(std::string_view work, std::size_t done, std::size_t total) const {
    if (progress) progress({work, done, total});
  }
};

}  // namespace fugue
