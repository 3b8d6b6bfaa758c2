#include "commands/files/edit.hpp"

#include "io/process.hpp"
#include "merge/record/record.hpp"
#include "outputs.hpp"

namespace fugue::cli {

int edit_state(Context& context, const Arguments& arguments,
               const std::function<void(Replica&)>& edit) {
  const std::string path = arguments.get("STATE");
  const std::string delta_path = arguments.get("--delta");
  Outputs outputs(context, {delta_path, path});
  Decoded decoded = outputs.load(path);
  Replica replica(std::move(decoded.state), random_number, std::move(decoded.layout));
  std::string bytes = naming(input_name(path), [&] {
    // Indexes count in what `export` shows.
    const Layout& layout = replica.layout();
    Recording settled = settle_as_shown(replica.state(), layout);
    if (!settled.delta.empty()) {
      replica.commit(std::move(settled.delta), std::move(settled.state), std::move(settled.layout));
    }
    edit(replica);
    return encode(replica);
  });
  const State delta = replica.take_delta();
  if (!delta_path.empty()) outputs.write_state(delta_path, encode(delta));
  if (!delta.empty() || path == "-") outputs.write_state(path, std::move(bytes));
  outputs.commit();
  return done;
}

}  // namespace fugue::cli
