#pragma once

// The names of a carrier's files. A carrier may give one back in capitals, or as a conflict copy
// with words of its own before the suffix. So the leading hex digits and the suffix say which file
// is meant, and its hash or its seal whether it is that.

#include <cstdint>
#include <string>
#include <string_view>

namespace fugue {

inline constexpr std::string_view pieces_folder = "pieces";

inline constexpr std::string_view sealed_state_suffix = ".fss";
inline constexpr std::string_view sealed_piece_suffix = ".fsp";
inline constexpr std::string_view card_suffix = ".dev";
inline constexpr std::string_view sealed_card_suffix = ".fsd";

// What a file is, by its suffix. A list counts as a piece.
enum class Role : std::uint8_t { state, piece, card, other };
Role role_of(std::string_view name);
bool has_sealed_suffix(std::string_view name);
// Whether a name is just like those that sealed files get. Other programs use their suffixes too.
bool is_just_as_sealed(std::string_view path);

// The first `digits` hex digits of a path's name, and its suffix, in lower case. Empty where it has
// fewer digits.
std::string original_name(std::string_view path, std::size_t digits);

// Whether a name is one that a sync gives to a state's file.
bool is_published_name(std::string_view name);

// Whether a path lies where a sync puts files, or in a carrier's copy of the pieces' folder, such
// as "pieces 2". Elsewhere, a file is a person's or the carrier's own: a state there is read, but
// neither relied on nor removed.
bool is_usual_place(std::string_view path);

}  // namespace fugue
