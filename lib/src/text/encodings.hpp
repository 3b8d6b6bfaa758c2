#pragma once

#include <string>
#include <string_view>

#include "text/form.hpp"

namespace fugue {

struct Unicode {
  std::string text;
  Encoding encoding = Encoding::utf8;
};

// Detects the encoding and decodes, so that from_unicode gives the same bytes back.
// Throws for binary data.
Unicode to_unicode(std::string bytes, Encoding previous);

// Whether bytes that may pass for text are likelier to be data, which a merge would ruin.
bool is_likely_data(std::string_view bytes);

// The text must fit the encoding.
std::string from_unicode(std::string text, Encoding encoding);

}  // namespace fugue
