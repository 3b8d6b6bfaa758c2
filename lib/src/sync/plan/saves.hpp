#pragma once

// A save is held against the bytes that its file had, never against what its state gives now.

#include <optional>
#include <string_view>

#include "merge/policy/kind.hpp"
#include "sync/store/file_bytes.hpp"
#include "sync/tree/view.hpp"

namespace fugue {

// Empty for an attachment.
inline std::string_view text_in(Objects& objects, const LocalFile& file) {
  return file.blob ? std::string_view() : objects.text(file.content);
}

// Each gives the base with a change and its tag joined, or the base itself for no change.
Digest record_delta(Objects& objects, const Digest& base, const State& delta, const Saver& saver);
Digest record_bytes(Objects& objects, const Digest& base, std::string_view saved,
                    const Saver& saver);
// Lines that the save left as they were are no edit, however the base draws them now. The note
// merges by `rules` from then on.
Digest record_save(Objects& objects, const Checkout& file, std::string_view saved,
                   const Saver& saver, const std::optional<policy::Rules>& rules = {});

}  // namespace fugue
