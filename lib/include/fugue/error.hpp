#pragma once

#include <stdexcept>
#include <string>

namespace fugue {

/// What the library throws, besides std::bad_alloc. A call that throws Error has changed nothing,
/// except as fugue/sync.hpp says.
/// what() gives the cause and the way out, for a person; programs switch on code().
class Error : public std::runtime_error {
 public:
  /// Later releases may add codes at the end.
  enum class Code {
    bad_argument,    ///< An index out of range, text that is not UTF-8, a malformed trace.
    not_a_state,     ///< The bytes are no .fst file.
    damaged,         ///< An .fst file that is cut short, altered or senseless.
    newer_format,    ///< An .fst file from a later release.
    wrong_kind,      ///< A list where text belongs, or the reverse.
    other_document,  ///< States of different documents.
    replica_reused,  ///< One ID names two different nodes.
    binary,          ///< Binary data where text belongs.
    too_large,       ///< Past one of the limits in fugue(1).
    system,          ///< The operating system refused.
  };

  Error(Code code, const std::string& message) : std::runtime_error(message), code_(code) {}

  Code code() const noexcept { return code_; }

 private:
  Code code_;
};

}  // namespace fugue
