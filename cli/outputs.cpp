#include "outputs.hpp"

#include <cerrno>

#include "format/envelope.hpp"
#include "inputs.hpp"
#include "io/paths.hpp"

namespace fugue::cli {
namespace {

std::vector<std::string> files_among(std::vector<std::string> paths) {
  std::erase_if(paths, [](const std::string& path) { return path.empty() || path == "-"; });
  return paths;
}

}  // namespace

Outputs::Outputs(Context& context, std::vector<std::string> paths)
    : context_(context), transaction_(context.files, files_among(std::move(paths))) {}

const std::optional<std::string>& Outputs::current(const std::string& path) {
  static const std::optional<std::string> nothing;
  return path == "-" ? nothing : transaction_.current(path);
}

Decoded Outputs::load(const std::string& path) {
  return path == "-" ? read_state(context_, path) : decode_state(path, existing(path));
}

const std::string& Outputs::existing(const std::string& path) {
  const auto& bytes = current(path);
  if (bytes) return *bytes;
  if (context_.files.status(path).kind == FileKind::missing)
    throw_system_error(path, "read", ENOENT);
  refuse("{}: it is no regular file, so it cannot be changed in place; name one that is", path);
}

void Outputs::write_state(const std::string& path, std::string bytes) {
  const auto& old = current(path);
  if (old && !old->empty() && !looks_like_state(*old)) {
    refuse("{}: it exists and is no state, so it is not replaced; choose another name", path);
  }
  write(path, std::move(bytes));
}

void Outputs::write_delta(const std::string& path, const State& delta, const State& whole) {
  const auto& old = current(path);
  try {
    if (delta.empty() && old && contains(whole, decode(*old).state)) return;
  } catch (const Error&) {
    // It is no earlier delta of this state.
  }
  write_state(path, encode(delta));
}

void Outputs::write_text(const std::string& path, std::string bytes) {
  const auto& old = current(path);
  if (old && looks_like_state(*old)) {
    refuse("{}: it is a state, so it is not replaced with text; choose another name", path);
  }
  write(path, std::move(bytes));
}

void Outputs::create_state(const std::string& path, std::string bytes, const Arguments& arguments) {
  const auto& old = current(path);
  if (old && !old->empty() && !arguments.has("--force")) {
    refuse("{}: it exists already; choose another name with -o, {}or replace it with --force", path,
           looks_like_state(*old) ? "bring it up to date with `fugue record`, " : "");
  }
  write(path, std::move(bytes));
}

void Outputs::write(const std::string& path, std::string bytes) {
  if (path != "-") {
    transaction_.write(path, std::move(bytes));
    return;
  }
  if (printed_) refuse("standard output is named twice; give one of the two a file");
  if (looks_like_state(bytes) && context_.terminal.is_interactive(Terminal::Stream::output)) {
    refuse("a state is binary, and standard output is a terminal; name a file, or use a pipe");
  }
  printed_ = std::move(bytes);
}

void Outputs::commit() {
  // A stream cannot be taken back, but a failure there still leaves every file as it was.
  if (printed_) context_.terminal.write_output(*printed_);
  transaction_.commit();
}

bool is_same_file(const Context& context, const std::string& a, const std::string& b) {
  // The names of streams lead to no path.
  const auto is_file = [](const std::string& path) {
    return !path.empty() && path != "-" && !is_descriptor_name(path);
  };
  if (!is_file(a) || !is_file(b)) return false;
  return a == b || context.files.resolve(a) == context.files.resolve(b);
}

void require_other_file(const Context& context, const std::string& delta,
                        const std::string& input) {
  if (is_same_file(context, delta, input)) {
    refuse("{}: the delta would replace a state that it comes from; choose another name", delta);
  }
}

Option force_option() {
  return {"--force", "", "Replace the file where it exists"};
}

Option delta_option() {
  return {"--delta", "FILE", "Also write this change alone, as a delta"};
}

}  // namespace fugue::cli
