// The default. It merges by words and items, and its front matter by keys.

#include "merge/policy/kind.hpp"

namespace fugue::policy::kinds {

extern const Kind prose{.name = "prose", .is_prose = true, .shows_one = false};

}  // namespace fugue::policy::kinds
