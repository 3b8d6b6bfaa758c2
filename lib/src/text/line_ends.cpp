#include "text/line_ends.hpp"

#include <algorithm>

namespace fugue {
namespace {

// Rebuilds a text, letting `finish` append each line that ends in LF, given without that LF.
template <class Finish>
std::string rewrite_lines(std::string_view text, Finish finish) {
  std::string result;
  result.reserve(text.size() + text.size() / 16);
  for (std::size_t end = 0; (end = text.find('\n')) != std::string_view::npos;) {
    finish(result, text.substr(0, end));
    text.remove_prefix(end + 1);
  }
  return result.append(text);
}

}  // namespace

LineEnds detect_line_ends(std::string_view text, LineEnds previous) {
  const bool has_cr = text.find('\r') != std::string_view::npos;
  if (text.find('\n') == std::string_view::npos) return has_cr ? LineEnds::cr : previous;
  if (!has_cr) return LineEnds::lf;
  std::size_t lf = 0;
  std::size_t crlf = 0;
  std::size_t cr = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text[at] == '\n') ++(at > 0 && text[at - 1] == '\r' ? crlf : lf);
    if (text[at] == '\r' && !text.substr(at + 1).starts_with('\n')) ++cr;
  }
  if (cr > lf + crlf) return LineEnds::cr;
  if (crlf == lf) return previous == LineEnds::crlf ? previous : LineEnds::lf;
  return crlf > lf ? LineEnds::crlf : LineEnds::lf;
}

std::string to_lf(std::string text, LineEnds line_ends) {
  if (line_ends == LineEnds::lf) return text;
  const bool is_cr = line_ends == LineEnds::cr;
  const auto add = [&](std::string& result, std::string_view part) {
    const auto start = static_cast<std::ptrdiff_t>(result.size());
    result += part;
    if (is_cr) std::replace(result.begin() + start, result.end(), '\r', '\n');
  };
  const std::size_t tail = text.rfind('\n') + 1;
  std::string result = rewrite_lines(std::string_view(text).substr(0, tail),
                                     [&](std::string& out, std::string_view line) {
                                       if (!line.ends_with('\r')) {
                                         add(out, line);
                                         out += bare_lf_bytes;
                                       } else {
                                         const bool stays = is_cr || line.ends_with("\r\r");
                                         add(out, line.substr(0, line.size() - 1));
                                         if (stays) out += '\r';
                                       }
                                       out += '\n';
                                     });
  add(result, std::string_view(text).substr(tail));
  return result;
}

std::string from_lf(std::string text, LineEnds line_ends) {
  if (line_ends == LineEnds::lf && text.find(bare_lf_bytes) == std::string::npos) return text;
  const std::string_view usual = line_ends == LineEnds::crlf ? "\r\n"
                                 : line_ends == LineEnds::cr ? "\r"
                                                             : "\n";
  std::string result = rewrite_lines(text, [&](std::string& out, std::string_view line) {
    out += line;
    out += line.ends_with('\r') || line.ends_with(bare_lf_bytes) ? "\n" : usual;
  });
  // A merge can part a mark from its LF, so all marks go, wherever they stand.
  std::size_t size = 0;
  for (std::size_t at = 0; at < result.size(); ++at) {
    if (result[at] == bare_lf_bytes[0] && result.compare(at, 3, bare_lf_bytes) == 0) {
      at += 2;
    } else {
      result[size++] = result[at];
    }
  }
  result.resize(size);
  return result;
}

}  // namespace fugue
