#pragma once

// A carrier that is a folder on a disk, which something else carries between devices.

#include "sync/carrier/carrier.hpp"

namespace fugue {

class DirectoryCarrier : public Carrier {
 public:
  // `writer` sets this device's temporary files apart from those of others, which may be at work
  // here too. `is_crowded` is as in a listing, and holds until there is one.
  DirectoryCarrier(FileSystem& files, std::string top, std::uint64_t writer = 0,
                   bool is_crowded = false);
  ~DirectoryCarrier() override { DirectoryCarrier::abandon(); }

  const std::string& top() const override { return top_; }
  Listing list() override;
  FileStatus status(const std::string& path) override;
  std::string get(const std::string& path, std::size_t limit) override;
  std::string path_for(const std::string& stored_name) const override;
  Stamp put(const std::string& path, std::string_view bytes) override;
  void commit(const std::vector<std::string>& obsolete) override;
  void abandon() override;

 private:
  std::string draft_for(const std::string& path) const;

  FileSystem& files_;
  std::string top_;
  std::string draft_prefix_;
  std::size_t at_top_;  // How many states lie there.
  std::unique_ptr<Lock> lock_;
  std::set<std::string> drafts_;
  std::set<std::string> made_folders_;
};

}  // namespace fugue
