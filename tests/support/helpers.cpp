#include "support/helpers.hpp"

#include "crdt/limits.hpp"
#include "io/file_system.hpp"

namespace fugue::test {

std::optional<Error::Code> refusal(const std::function<void()>& job) {
  try {
    job();
  } catch (const Error& error) {
    return error.code();
  }
  return {};
}

bool has(std::string_view text, std::string_view part) {
  return text.find(part) != std::string_view::npos;
}

std::size_t occurrences(std::string_view text, std::string_view part) {
  std::size_t count = 0;
  for (std::size_t at = 0; (at = text.find(part, at)) != std::string_view::npos; at += part.size())
    ++count;
  return count;
}

std::string replaced(std::string text, std::string_view old_part, std::string_view new_part) {
  return text.replace(text.find(old_part), old_part.size(), new_part);
}

std::string bytes_of(const std::string& path) {
  return real_file_system().read(path, max_file_bytes);
}

std::string fixture(const std::string& name) {
  return FUGUE_SOURCE_DIR "/fixtures/" + name;
}

MergedText merged_states(std::string_view base, std::string_view ours, std::string_view theirs) {
  Document mine = Document::from_text(base);
  Document yours = mine;
  mine.record(ours);
  yours.record(theirs);
  std::vector<Overlap> overlaps = mine.overlaps(yours);
  mine.join(yours);
  return {mine.file_bytes(), std::move(overlaps)};
}

}  // namespace fugue::test
