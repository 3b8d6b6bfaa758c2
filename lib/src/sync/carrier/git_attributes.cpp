#include "sync/carrier/git_attributes.hpp"

#include <algorithm>

#include "crdt/limits.hpp"
#include "git/attributes.hpp"
#include "io/paths.hpp"
#include "sync/carrier/carrier_files.hpp"

namespace fugue {

void keep_git_from_converting(Device& device, Carrier& carrier) {
  constexpr const char* name = ".gitattributes";
  const std::string path = join_path(carrier.path, name);
  try {
    if (device.files.status(path).kind == FileKind::missing) {
      if (device.dry_run) return;
      CarrierFiles files(device.files, carrier.path);
      files.put(
          name,
          "# fugue checks these files byte for byte, so git must not convert their line ends.\n"
          "*.fst -text\n*.att -text\n*.piece -text\n*.list -text\n*.fs[spk] -text\n");
      files.commit();
      return;
    }
    // Every other file starts with a zero byte, by which git knows it for binary.
    if (carrier.is_encrypted) return;
    const std::string present = device.files.read(path, max_value_bytes);
    if (keeps_line_ends(present, "*.piece")) return;
    const bool is_old = std::exchange(carrier.told_attributes, hash64(present)) == hash64(present);
    device.report.notices.push_back({Notice::Kind::git_attributes, path,
                                     "add the line `*.piece -text` to it, or git may change the "
                                     "line ends of attachments, which then never arrive",
                                     is_old});
  } catch (const Error&) {
    // A folder that cannot be written to is told of where that holds up a note.
  }
}

}  // namespace fugue
