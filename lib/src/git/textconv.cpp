#include "git/textconv.hpp"

#include "format/codec.hpp"
#include "format/envelope.hpp"
#include "fugue/error.hpp"
#include "merge/record/record.hpp"

namespace fugue {

std::string text_for_diffs(std::string bytes) {
  std::string what = "binary data";
  if (looks_like_state(bytes)) {
    try {
      const Decoded decoded = decode(bytes);
      require_text(decoded.state.identity);
      return file_bytes(Text{text_of(decoded.state, decoded.layout).content, {}});
    } catch (const Error& error) {
      what = error.what();
    }
  } else if (bytes.find('\0') == std::string::npos) {
    return bytes;
  }
  return "[fugue: " + std::to_string(bytes.size()) + " bytes, hash " + hex(hash64(bytes)) + ": " +
         what + "]\n";
}

}  // namespace fugue
