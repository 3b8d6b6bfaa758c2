#pragma once

// Merges two sides' changes to prose or code. Changes with an unchanged line between them are
// apart, as in git. Within a run of changed lines, each set of lines that both sides changed is
// ruled on by itself, and then the run gets a last look.

#include "merge/policy/changes.hpp"

namespace fugue::policy {

Decision merge_lines(Changed changed, const Rules& rules);

}  // namespace fugue::policy
