#pragma once

// A carrier is what the manual calls FOLDER: the folder that something else carries between
// devices. All access to its files goes through here, so that a subclass can change how they are
// named and what they hold. Paths count from the carrier's top; a name has no folder.

#include <array>
#include <cstdint>
#include <memory>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "sync/carrier/names.hpp"
#include "sync/scan.hpp"

namespace fugue {

struct Listing {
  std::vector<FolderEntry> states;
  std::vector<FolderEntry> pieces;       // Of attachments.
  std::vector<std::string> temporaries;  // Of writes that will never end.
  std::set<std::string> not_downloaded;  // The paths that placeholders stand for.
  std::vector<std::string> folders;      // Whole paths.
  std::vector<Tree::Failure> failures;
};

class CarrierFiles {
 public:
  enum class Role : std::uint8_t { state, piece, other };
  using CutKey = std::array<std::uint8_t, 32>;

  CarrierFiles(FileSystem& files, std::string top) : files_(files), top_(std::move(top)) {}
  CarrierFiles(const CarrierFiles&) = delete;
  CarrierFiles& operator=(const CarrierFiles&) = delete;
  virtual ~CarrierFiles();

  virtual Role role_of(std::string_view stored_name) const;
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

  virtual Listing scan();
  virtual std::string read(const std::string& path, std::size_t limit);
  // Takes the lock, and writes a file that appears at the next commit.
  virtual Stamp put(const std::string& path, std::string_view bytes);

  // Sets this device's temporary files apart from those of others, which may be at work here too.
  void write_as(std::uint64_t writer) { writer_ = writer; }
  // In place of a scan, which counts the states that lie at the top.
  void assume_at_top(std::size_t count) { at_top_ = count; }
  // Where a new file of this stored name goes.
  std::string path_for(const std::string& stored_name) const;
  // Makes all that was put appear and last, then removes these files, and gives up the lock.
  void commit(const std::vector<std::string>& obsolete = {});
  // Removes what was put and has not appeared, and gives up the lock.
  void abandon();

  const std::string& top() const { return top_; }

 protected:
  FileSystem& files() const { return files_; }

 private:
  std::string draft_prefix() const;
  std::string draft_for(const std::string& path) const;

  FileSystem& files_;
  std::uint64_t writer_ = 0;
  std::string top_;
  std::size_t at_top_ = 0;  // How many states lie there.
  std::unique_ptr<Lock> lock_;
  std::set<std::string> drafts_;
  std::set<std::string> made_folders_;
};

}  // namespace fugue
