#include "io/paths.hpp"

#include <algorithm>

namespace fugue {
namespace {

std::string_view without_final_slashes(std::string_view path) {
  while (path.size() > 1 && path.back() == '/') path.remove_suffix(1);
  return path;
}

}  // namespace

std::string parent_of(std::string_view path) {
  path = without_final_slashes(path);
  const std::size_t slash = path.rfind('/');
  if (slash == std::string_view::npos) return ".";
  return std::string(without_final_slashes(path.substr(0, slash + 1)));
}

std::string_view name_of_path(std::string_view path) {
  path = without_final_slashes(path);
  return path.substr(path.rfind('/') + 1);
}

std::string join_path(std::string_view head, std::string_view tail) {
  if (head.empty() || tail.starts_with('/')) return std::string(tail);
  std::string path;
  path.reserve(head.size() + 1 + tail.size());
  path += head;
  if (!head.ends_with('/') && !tail.empty()) path += '/';
  path += tail;
  return path;
}

std::vector<std::string_view> parts_of(std::string_view path) {
  std::vector<std::string_view> parts;
  while (!path.empty()) {
    const std::string_view part = path.substr(0, path.find('/'));
    if (!part.empty()) parts.push_back(part);
    path.remove_prefix(std::min(part.size() + 1, path.size()));
  }
  return parts;
}

bool is_descriptor_name(std::string_view path) {
  return path.starts_with("/dev/fd/") || path.starts_with("/dev/std") ||
         path.starts_with("/proc/self/fd/");
}

bool is_within(std::string_view path, std::string_view folder) {
  return path.starts_with(folder) &&
         (path.size() == folder.size() || folder.ends_with('/') || path[folder.size()] == '/');
}

std::string relative_path(std::string_view path, std::string_view folder) {
  const auto to = parts_of(path);
  const auto from = parts_of(folder);
  auto [down, up] = std::ranges::mismatch(to, from);
  std::string result;
  for (; up != from.end(); ++up) result = join_path(result, "..");
  for (; down != to.end(); ++down) result = join_path(result, *down);
  return result;
}

}  // namespace fugue
