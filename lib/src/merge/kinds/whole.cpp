// Armoured or encoded text, in which no part means anything by itself. Nothing in it merges.

#include "merge/policy/overlap.hpp"

namespace fugue::policy::kinds {
namespace {

std::optional<Decision> merge_whole(std::span<const Version> versions, const Rules& /*rules*/) {
  return whole_overlap(versions);
}

bool is_armoured(std::string_view text) {
  return text.starts_with("-----BEGIN ") || text.starts_with("$ANSIBLE_VAULT;");
}

}  // namespace

extern const Kind whole{
    .name = "whole",
    .suffixes = ".asc .gpg .pgp .age .pem .crt .cer .csr .sig .b64 .base64 .uue .enc .hex ",
    .merge = merge_whole,
    .recognises = is_armoured};

}  // namespace fugue::policy::kinds
