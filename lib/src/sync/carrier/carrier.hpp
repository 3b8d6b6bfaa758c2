#pragma once

// A carrier is what the manual calls FOLDER: the immutable files that travel between devices. Paths
// count from its top; a name has no folder.

#include <array>
#include <cstdint>
#include <memory>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "io/scan.hpp"
#include "sync/model/carrier_names.hpp"

namespace fugue {

struct Listing {
  std::vector<FolderEntry> states;
  std::vector<FolderEntry> pieces;       // Of attachments.
  std::vector<std::string> temporaries;  // Of writes that will never end.
  std::set<std::string> not_downloaded;  // The paths that placeholders stand for.
  std::vector<std::string> folders;      // Whole paths.
  std::vector<Tree::Failure> failures;
  bool is_crowded = false;  // New states go into sub-folders.
  std::vector<FolderEntry> cards{};
};

class Carrier {
 public:
  using CutKey = std::array<std::uint8_t, 32>;

  Carrier() = default;
  Carrier(const Carrier&) = delete;
  Carrier& operator=(const Carrier&) = delete;
  virtual ~Carrier() = default;

  // As messages name it.
  virtual const std::string& top() const = 0;
  virtual Listing list() = 0;
  virtual FileStatus status(const std::string& path) = 0;
  virtual std::string get(const std::string& path, std::size_t limit) = 0;
  // Where a new file of this stored name goes.
  virtual std::string path_for(const std::string& stored_name) const = 0;
  // Takes the lock, and writes a file that appears at the next commit.
  virtual Stamp put(const std::string& path, std::string_view bytes) = 0;
  // Makes all that was put appear and last, then removes these files, and gives up the lock.
  virtual void commit(const std::vector<std::string>& obsolete) = 0;
  // Removes what was put and has not appeared, and gives up the lock.
  virtual void abandon() = 0;

  // The names under which a file may be stored. A new one gets the first.
  virtual std::vector<std::string> stored_names(const std::string& name) const { return {name}; }
  // Of a piece or a list, whatever the carrier has added to it; empty for a stranger's file.
  virtual std::string original_piece_name(std::string_view path) const {
    return original_name(path, 64);
  }
  // That of the file which holds so many bytes.
  virtual std::uint64_t stored_size(std::uint64_t size) const { return size; }
  // What decides, with their content, where attachments are cut.
  virtual CutKey cut_key() const { return {}; }
};

// Passes all on to another carrier.
class CarrierWrapper : public Carrier {
 public:
  explicit CarrierWrapper(std::unique_ptr<Carrier> inner) : inner_(std::move(inner)) {}

  const std::string& top() const override { return inner_->top(); }
  Listing list() override { return inner_->list(); }
  FileStatus status(const std::string& path) override { return inner_->status(path); }
  std::string get(const std::string& path, std::size_t limit) override {
    return inner_->get(path, limit);
  }
  std::string path_for(const std::string& name) const override { return inner_->path_for(name); }
  Stamp put(const std::string& path, std::string_view bytes) override {
    return inner_->put(path, bytes);
  }
  void commit(const std::vector<std::string>& obsolete) override { inner_->commit(obsolete); }
  void abandon() override { inner_->abandon(); }

 private:
  std::unique_ptr<Carrier> inner_;
};

}  // namespace fugue
