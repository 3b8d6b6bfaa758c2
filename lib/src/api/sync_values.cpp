#include "api/sync_values.hpp"

#include "sync/model/messages.hpp"
#include "sync/sealed/sealed_carrier.hpp"
#include "sync/sealed/unlock.hpp"

namespace fugue {

FileSystem& or_the_systems(FileSystem* files) {
  return files != nullptr ? *files : real_file_system();
}

SyncReport worded(Report report) {
  for (const Notice& it : report.found)
    report.notices.push_back({it.kind, it.path, message_of(it), it.is_old, it.is_news});
  return std::move(static_cast<SyncReport&>(report));
}

std::string normal_passphrase(std::string_view bytes) {
  return passphrase_in(bytes);
}

AskPassphrase checked_asker(AskPassphrase ask) {
  return [ask = std::move(ask)](const std::string& folder, bool is_new) {
    const std::string given = ask ? ask(folder, is_new) : "";
    if (given.empty() && !is_new) throw_passphrase_is_needed(folder);
    return normal_passphrase(given);
  };
}

FileContent attachment_content(FileSystem& files, std::string path, Supply supply) {
  FileContent content{
      std::move(path), true, supply.blob.size, supply.is_at_hand() ? 0 : supply.missing, {}};
  content.read = [&files, path = content.path, supply = std::move(supply)](const Sink& sink) {
    if (!supply.is_at_hand())
      throw Error(Error::Code::bad_argument,
                  path + ": it is neither on this device nor in a FOLDER at hand");
    pour(files, supply, sink);
  };
  return content;
}

}  // namespace fugue
