#pragma once

// The layer between a sync and a FOLDER's files. Nothing above it knows if they are encrypted.
// No name is ever decrypted, so a sync with nothing to do costs what a clear one does.

#include <set>
#include <string>
#include <utility>

#include "sync/carrier/carrier_files.hpp"
#include "sync/sealed/key.hpp"

namespace fugue {

// An encrypted FOLDER. Clear files in it are reported, and never listed.
class SealedFiles : public CarrierFiles {
 public:
  SealedFiles(FileSystem& files, std::string top, std::set<SecretKey> keys)
      : CarrierFiles(files, std::move(top)), keys_(std::move(keys)) {}

  Role role_of(std::string_view stored_name) const override;
  std::vector<std::string> stored_names(const std::string& name) const override;
  std::string original_piece_name(std::string_view path) const override;
  std::uint64_t stored_size(std::uint64_t size) const override;
  CutKey cut_key() const override;
  Listing scan() override;
  std::string read(const std::string& path, std::size_t limit) override;
  Stamp put(const std::string& path, std::string_view bytes) override;

 private:
  std::set<SecretKey> keys_;
};

// A clear FOLDER. A scan throws where it finds sealed files, before anything is written beside
// them.
class ClearFiles : public CarrierFiles {
 public:
  // `warning` ends the message of that error.
  ClearFiles(FileSystem& files, std::string top, std::string warning = {})
      : CarrierFiles(files, std::move(top)), warning_(std::move(warning)) {}

  Role role_of(std::string_view stored_name) const override;
  Listing scan() override;

 private:
  std::string warning_;
};

// Whether a name is just like those that sealed files get.
bool is_just_as_sealed(std::string_view path);

[[noreturn]] void throw_key_is_late(const std::string& folder, const std::string& warning = {});
[[noreturn]] void throw_passphrase_is_needed(const std::string& folder,
                                             const std::string& warning = {});

// For a device that has synced through a FOLDER in the clear, and now finds it encrypted.
std::string clear_use_warning();

}  // namespace fugue
