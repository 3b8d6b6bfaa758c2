#include "git/url.hpp"

#include <algorithm>

#include "io/system.hpp"

namespace fugue {
namespace {

constexpr std::size_t nowhere = std::string_view::npos;

// Where the user's name would begin; `nowhere` for a word without a scheme.
std::size_t after_scheme(std::string_view word) {
  const std::size_t end = word.find("://");
  return end == nowhere || end < 2 || word.find('/') < end ? nowhere : end + 3;
}

// A part of the URL; empty where it has no secret.
std::string_view secret_in(std::string_view url) {
  const std::size_t begin = after_scheme(url);
  if (begin == nowhere) return {};
  const std::string_view rest = url.substr(begin);
  const std::string_view host = rest.substr(0, rest.find('/'));
  const std::size_t colon = host.find(':');
  // A password may have a slash that nobody has escaped.
  const bool is_cut = colon != nowhere && host.find_first_of("@[") == nowhere &&
                      host.find_first_not_of("0123456789", colon + 1) != nowhere;
  const std::size_t end = (is_cut ? rest : host).rfind('@');
  if (end == nowhere) return {};
  if (url.substr(0, begin).find("http") != nowhere) return rest.substr(0, end + 1);
  return colon < end ? rest.substr(colon, end - colon) : std::string_view();
}

// With its question mark. It may hold a token.
std::string_view query_in(std::string_view url) {
  if (!url.starts_with("http") || after_scheme(url) == nowhere) return {};
  const std::string_view secret = secret_in(url);
  const std::size_t host =
      secret.empty() ? 0 : static_cast<std::size_t>(secret.data() - url.data()) + secret.size();
  return url.substr(std::min(url.find('?', host), url.size()));
}

void replace_all(std::string& text, std::string_view part, std::string_view other) {
  for (std::size_t at = 0; !part.empty() && (at = text.find(part, at)) != nowhere;
       at += other.size())
    text.replace(at, part.size(), other);
}

}  // namespace

bool has_scheme(std::string_view word) {
  return after_scheme(word) != nowhere;
}

bool names_user_and_host(std::string_view word) {
  return word.find('@') < word.find(':') && word.find(':') < word.find_first_of(path_separators());
}

bool is_url(FileSystem& files, const std::string& word) {
  if (has_scheme(word)) return true;
  const std::size_t colon = word.find(':');
  const bool is_drive =
      colon == 1 && (this_system() == System::windows || word.find_first_of("/\\") == 2);
  return colon != nowhere && colon > 0 && !is_drive &&
         word.find_first_of(path_separators()) > colon &&
         files.status(word).kind == FileKind::missing;
}

std::string shown_url(std::string_view url) {
  std::string shown(url.substr(0, url.size() - query_in(url).size()));
  if (const std::string_view secret = secret_in(url); !secret.empty())
    shown.erase(static_cast<std::size_t>(secret.data() - url.data()), secret.size());
  return shown;
}

std::string without_secrets(std::string text, std::string_view url) {
  std::string_view secret = secret_in(url);
  replace_all(text, secret, "");
  replace_all(text, query_in(url), "");
  // Git quotes parts of it. A shorter one is no secret, and stands in many words.
  constexpr std::size_t shortest = 4;
  while (!secret.empty()) {
    const std::string_view part = secret.substr(0, secret.find_first_of(":/@"));
    if (part.size() >= shortest) replace_all(text, part, "***");
    secret.remove_prefix(std::min(part.size() + 1, secret.size()));
  }
  return text;
}

}  // namespace fugue
