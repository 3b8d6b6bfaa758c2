#include "sync/model/carrier_names.hpp"

#include <algorithm>

#include "io/names.hpp"
#include "io/paths.hpp"

namespace fugue {
namespace {

std::size_t leading_digits(std::string_view name) {
  return std::min(name.find_first_not_of("0123456789abcdefABCDEF"), name.size());
}

}  // namespace

Role role_of(std::string_view name) {
  const auto ends_in = [&](std::string_view suffix) { return has_suffix(name, suffix); };
  if (ends_in(".fst") || ends_in(".att") || ends_in(sealed_state_suffix)) return Role::state;
  if (ends_in(card_suffix) || ends_in(sealed_card_suffix)) return Role::card;
  return ends_in(".piece") || ends_in(".list") || ends_in(sealed_piece_suffix) ? Role::piece
                                                                               : Role::other;
}

bool has_sealed_suffix(std::string_view name) {
  return has_suffix(name, sealed_state_suffix) || has_suffix(name, sealed_piece_suffix);
}

bool is_just_as_sealed(std::string_view path) {
  return has_sealed_suffix(path) && name_of_path(path).size() == 36 &&
         leading_digits(name_of_path(path)) == 32;
}

std::string original_name(std::string_view path, std::size_t digits) {
  const std::string_view name = name_of_path(path);
  const std::size_t dot = name.rfind('.');
  if (leading_digits(name) < digits || dot == std::string_view::npos) return {};
  std::string original = std::string(name.substr(0, digits)).append(name.substr(dot));
  for (char& c : original) c = ascii_lower_case(c);
  return original;
}

bool is_published_name(std::string_view name) {
  return name.size() == 37 && leading_digits(name) == 16 && name[16] == '-' &&
         leading_digits(name.substr(17)) == 16 && name[33] == '.';
}

bool is_usual_place(std::string_view path) {
  const std::size_t slash = path.find('/');
  if (slash == std::string_view::npos) return true;
  const bool is_among_pieces =
      std::ranges::equal(path.substr(0, pieces_folder.size()), pieces_folder, {}, ascii_lower_case);
  if (is_among_pieces) path.remove_prefix(slash + 1);
  const std::size_t last = path.rfind('/');
  return last == std::string_view::npos ||
         (leading_digits(path) == 2 && (is_among_pieces ? path.find('/') : 2) == last);
}

}  // namespace fugue
