#pragma once

#include <optional>
#include <string>

#include "merge/merge.hpp"
#include "merge/record/record.hpp"
#include "outputs.hpp"

namespace fugue::cli {

// The text file of a merge. Recording one that is older than its state deletes other people's
// edits, so this also watches for that.
class TextFile {
 public:
  // The path is empty where --text is not given.
  TextFile(Context& context, Outputs& outputs, std::string path);

  void record_on(const std::string& state_name, Decoded& ours);

  // Throws where the file is another state's text, and would delete edits that only ours has.
  void require_not_of(const std::string& state_name, const std::string& other_name,
                      const Decoded& other);

  void rewrite(const Merged& merged);

  // Tells a person at a terminal what was recorded, or which text file is now out of date.
  void tell(const std::string& out, const Merged& merged, bool has_changed) const;

 private:
  Context& context_;
  Outputs& outputs_;
  std::string path_;
  std::optional<Recording> recording_;
};

}  // namespace fugue::cli
