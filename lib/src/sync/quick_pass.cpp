#include "sync/quick_pass.hpp"

#include <algorithm>
#include <deque>
#include <utility>

#include "crdt/limits.hpp"
#include "format/codec.hpp"
#include "io/paths.hpp"
#include "sync/carrier/exchange.hpp"
#include "sync/carrier/open.hpp"
#include "sync/local/checkout.hpp"
#include "sync/local/local_edits.hpp"
#include "sync/local/modes.hpp"
#include "sync/local/steps.hpp"
#include "sync/overlaps.hpp"

namespace fugue {
namespace {

// Each pass looks at all the notes of the excerpt, until a whole pass takes that in.
constexpr std::size_t most_in_excerpt = 64;

class QuickPass {
 public:
  QuickPass(Device& device, const Catalogue& catalogue, const std::set<std::string>& changes)
      : device_(device), catalogue_(catalogue), changes_(changes) {}

  bool run() {
    device_.ignored = read_ignore_rules(device_.files, device_.place.root);
    if (!find_saves() || !find_arrivals() || !list_carriers() || !record()) return false;
    for (Exchange& exchange : exchanges_) exchange.receive();
    if (!std::ranges::all_of(device_.index().documents, [](const auto& entry) {
          return is_plain_note(entry.second) && entry.second.path != attributes_file_name;
        })) {
      return false;
    }
    note_opened_overlaps(device_);
    note_close_merges(device_);
    plan_checkout(device_);
    take_steps(device_);
    apply_modes(device_);
    if (!device_.changed.empty()) device_.store.commit();
    for (Exchange& exchange : exchanges_) {
      exchange.publish();
      exchange.finish();
    }
    device_.store.finish();
    return true;
  }

 private:
  struct Source {
    std::unique_ptr<CarrierFiles> files;
    std::map<std::string, FileStatus> states;
  };

  bool include(std::uint64_t document) {
    return device_.store.include(document) && device_.index().documents.size() <= most_in_excerpt;
  }

  bool find_saves() {
    return std::ranges::all_of(changes_, [&](const std::string& whole) {
      const std::string path = device_.place.inner_path(whole);
      if (path == ignore_file_name || path == attributes_file_name) return false;
      if (path.empty() || device_.is_passed_over(path)) return true;
      const std::optional<std::uint64_t> note = catalogue_.note_at(path);
      // Such a name is often one that a save has used on its way.
      return note
                 ? include(*note)
                 : !catalogue_.knows(path) && device_.files.status(whole).kind == FileKind::missing;
    });
  }

  bool find_arrivals() {
    const std::vector<Carrier*> carriers = carriers_at_hand(device_);
    if (carriers.size() != device_.index().carriers.size()) return false;
    for (Carrier* carrier : carriers) {
      Source& source = sources_.emplace_back();
      source.files = open_carrier(device_, *carrier);
      for (const std::string& whole : changes_) {
        if (is_within(whole, carrier->path) && !note_arrival(*carrier, source, whole)) return false;
      }
    }
    return true;
  }

  bool note_arrival(const Carrier& carrier, Source& source, const std::string& whole) {
    const std::string name = relative_path(whole, carrier.path);
    if (name_of_path(whole).starts_with('.') ||
        std::ranges::count(carrier.files, name, &Carried::name) > 0) {
      return true;
    }
    const FileStatus status = device_.files.status(whole);
    if (status.kind == FileKind::missing) return true;
    if (status.kind != FileKind::file ||
        source.files->role_of(name_of_path(whole)) != CarrierFiles::Role::state) {
      return false;
    }
    source.states[name] = status;
    try {
      return include(decode(source.files->read(name, max_file_bytes)).state.identity.document);
    } catch (const Error&) {
      return false;
    }
  }

  bool list_carriers() {
    for (std::size_t at = 0; at < sources_.size(); ++at) {
      Carrier& carrier = device_.index().carriers[at];
      auto& [files, states] = sources_[at];
      for (const Carried& known : carrier.files) {
        const FileStatus status = device_.files.status(join_path(carrier.path, known.name));
        if (status.kind == FileKind::file) {
          states[known.name] = status;
        } else if (known.spent == 0) {
          return false;  // Only a scan tells a loss from a join or a placeholder.
        }
      }
      Listing listing;
      for (const auto& [name, status] : states) listing.states.push_back({name, status});
      files->assume_at_top(catalogue_.files_at_top(at));
      exchanges_.emplace_back(device_, carrier, std::move(files)).take_listing(std::move(listing));
    }
    return true;
  }

  bool record() {
    Tree tree;
    tree.mounts = device_.index().mounts;
    for (const auto& [id, tracked] : device_.index().documents) {
      const std::string& path = tracked.file.path;
      const FileStatus status = device_.files.status(device_.whole_path(path));
      if (status.kind != FileKind::file || status.is_executable != tracked.file.mode.is_shown ||
          device_.is_passed_over(path) ||
          !obstacle_above(device_.files, device_.place.root, path).empty()) {
        return false;
      }
      tree.entries.push_back({path, status});
    }
    return record_local_edits(device_, tree).empty() && device_.held.empty();
  }

  Device& device_;
  const Catalogue& catalogue_;
  const std::set<std::string>& changes_;
  std::vector<Source> sources_;  // For each carrier.
  std::deque<Exchange> exchanges_;
};

}  // namespace

bool run_quick_pass(Device& device, const Catalogue& catalogue,
                    const std::set<std::string>& changes) {
  return QuickPass(device, catalogue, changes).run();
}

}  // namespace fugue
