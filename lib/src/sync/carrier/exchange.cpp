#include "sync/carrier/exchange.hpp"

#include <algorithm>
#include <iterator>
#include <new>
#include <tuple>
#include <unordered_map>
#include <utility>

#include "crdt/limits.hpp"
#include "format/codec.hpp"
#include "io/calendar.hpp"
#include "io/paths.hpp"
#include "sync/attachments/editions.hpp"
#include "sync/carrier/tiers.hpp"
#include "sync/overlaps.hpp"
#include "sync/synced_document.hpp"

namespace fugue {
namespace {

// A carrier complains of a file that goes while it is still sending it. So a spent file stays for
// a while, as long as its document has few of them.
constexpr Time spent_grace = 2 * one_minute;
constexpr std::size_t most_spent = 32;

// It stands for the bytes, which differ between versions of zstd where the state does not.
// Earlier releases pass over an attachment's suffix.
std::string file_name(const State& state, std::string_view bytes) {
  return hex(state.identity.document) + "-" + hex(hash64(bytes)) +
         (is_attachment(state) ? ".att" : ".fst");
}

}  // namespace

Exchange::Exchange(Device& device, Carrier& carrier, std::unique_ptr<CarrierFiles> files)
    : device_(device), carrier_(carrier), files_(std::move(files)) {}

void Exchange::take_listing(Listing listing) {
  listing_ = std::move(listing);
  for (const Tree::Failure& failure : listing_.failures)
    unreadable_[failure.path] = failure.message;
  obsolete_ = listing_.temporaries;
}

std::optional<State> Exchange::read(const std::string& path) {
  try {
    State state = decode(files_->read(path, max_file_bytes)).state;
    require_synced_kind(state);
    // One that is left out has a notice, and is read again next time.
    if (!device_.admits(
            {state.values.size(), std::string(path_of(state.registers)), state.identity.document}))
      return {};
    return state;
  } catch (const std::bad_alloc&) {
    unreadable_[path] = "there is not enough memory to read it; close other programs";
    return {};
  } catch (const Error& error) {
    const bool may_be_partial =
        error.code() == Error::Code::damaged || error.code() == Error::Code::not_a_state;
    unreadable_[path] =
        may_be_partial ? "it is empty, partial or damaged, and will be tried again" : error.what();
    return {};
  }
}

// Forgets the files that are gone or `changed`, and gives those that are not known, by name.
std::vector<const FolderEntry*> Exchange::sort_out(std::vector<Carried>& changed) {
  std::unordered_map<std::string_view, const FolderEntry*> unknown(2 * listing_.states.size());
  for (const FolderEntry& entry : listing_.states) unknown.emplace(entry.name, &entry);
  std::erase_if(carrier_.files, [&](const Carried& known) {
    const auto found = unknown.find(known.name);
    const FolderEntry* entry = found == unknown.end() ? nullptr : found->second;
    if (entry != nullptr && entry->status.stamp.size == known.size &&
        entry->status.stamp.modified == known.modified) {
      found->second = nullptr;
      return false;
    }
    // The drive has only freed its space.
    if (listing_.not_downloaded.erase(known.name) > 0) return false;
    changed.push_back(known);
    return true;
  });
  std::vector<const FolderEntry*> fresh;
  for (const auto& [name, entry] : unknown) {
    if (entry != nullptr) fresh.push_back(entry);
  }
  std::ranges::sort(fresh, {}, &FolderEntry::name);
  return fresh;
}

void Exchange::receive() {
  std::vector<Carried> changed;
  const std::vector<const FolderEntry*> fresh = sort_out(changed);
  for (std::size_t at = 0; at < fresh.size(); ++at) {
    device_.show_progress("receiving", at, fresh.size());
    const auto& [name, status] = *fresh[at];
    if (status.kind != FileKind::file) {
      unreadable_[name] = "it is a link or a placeholder, and will be tried again";
    } else if (auto state = read(name)) {
      const std::uint64_t document = state->identity.document;
      open_[document].files.push_back(
          {{name, status.stamp.size, status.stamp.modified, document, {}}, std::move(state)});
    }
  }
  for (auto& [document, holding] : open_) take_in(document, holding);
  for (const Carried& known : changed) {
    Holding& holding = open_[known.document];
    if (unreadable_.contains(known.name) && is_usual_place(known.name))
      holding.superseded.push_back(known.name);
  }
  // What was lost from the carrier must be remembered as lost, should this run end early.
  for (Carried& known : carrier_.files) {
    if (open_.contains(known.document)) known.published = {};
  }
  pieces_ = std::make_shared<Pieces>(files_, listing_);
}

void Exchange::take_in(std::uint64_t document, Holding& holding) {
  const auto& documents = device_.index().documents;
  const State* before = documents.contains(document) ? &device_.state_of(document) : nullptr;
  State theirs;
  try {
    std::vector<State> states;
    for (const HeldFile& held : holding.files) states.push_back(*held.state);
    theirs = join_all(std::move(states));
    device_.absorb(theirs);
  } catch (const Error&) {
    // One by one, so that a file which does not fit the rest stops only itself.
    std::erase_if(holding.files, [&](const HeldFile& held) {
      try {
        device_.absorb(*held.state);
        return false;
      } catch (const Error& error) {
        unreadable_[held.file.name] = error.what();
        return true;
      }
    });
    return;
  }
  if (before != nullptr && before != &device_.state_of(document))
    note_unsighted_overlaps(device_, *before, theirs);
}

// Moves every document that the carrier may not hold whole, with its files, into `open_`.
void Exchange::open_unsettled() {
  std::unordered_map<std::uint64_t, Digest> published(2 * carrier_.files.size());
  for (const Carried& known : carrier_.files) {
    const auto [entry, is_first] = published.emplace(known.document, known.published);
    if (entry->second != known.published) entry->second = {};
  }
  for (const auto& [id, tracked] : device_.index().documents) {
    const auto found = published.find(id);
    if (found == published.end() || found->second != tracked.state) open_[id];
  }
  for (const Load& load : device_.left_out) open_.erase(load.document);
  if (open_.empty()) return;
  std::erase_if(carrier_.files, [&](const Carried& known) {
    const auto holding = open_.find(known.document);
    if (holding != open_.end()) holding->second.files.push_back({known, {}});
    return holding != open_.end();
  });
}

void Exchange::write(const State& state, Holding& holding) {
  const std::string bytes = encode(state);
  const std::vector<std::string> names = files_->stored_names(file_name(state, bytes));
  for (auto& [file, content] : holding.files) {
    if (is_usual_place(file.name) && std::ranges::count(names, name_of_path(file.name)) > 0) {
      file.spent = 0;
      return;
    }
  }
  ++device_.report.published;
  if (device_.dry_run) return;
  const std::string path = unreadable_.contains(names[0]) ? names[0] : files_->path_for(names[0]);
  const Stamp stamp = files_->put(path, bytes);
  holding.files.push_back({{path, stamp.size, stamp.modified, state.identity.document, {}}, {}});
  unreadable_.erase(path);
}

void Exchange::publish(std::uint64_t document, Holding& holding) {
  const State& state = device_.state_of(document);
  const auto counts = [](const Carried& file) {
    return file.spent == 0 && is_usual_place(file.name);
  };
  std::erase_if(holding.files, [&](HeldFile& held) {
    if (held.state || !counts(held.file)) return false;
    held.state = read(held.file.name);
    return !held.state || !contains(state, *held.state);
  });
  // Every device keeps the same one of equal files, and no conflicted copy.
  std::ranges::sort(holding.files, {}, [](const HeldFile& held) {
    return std::pair(held.file.name.size(), std::string_view(held.file.name));
  });
  std::vector<Tier> tiers;
  for (const auto& [file, content] : holding.files) {
    if (counts(file)) tiers.push_back({&*content, file.size});
  }
  const std::optional<State> next = next_tier(state, tiers);
  auto tier = tiers.begin();
  for (auto& [file, content] : holding.files) {
    if (counts(file) && (tier++)->is_spent) file.spent = device_.files.now();
  }
  if (next) write(*next, holding);
  for (const std::string& name : holding.superseded) {
    if (!device_.dry_run && unreadable_.erase(name) > 0) obsolete_.push_back(name);
  }
  for (HeldFile& held : holding.files) {
    held.file.published = device_.document(document).state;
    held.state.reset();
  }
}

void Exchange::clear_spent() {
  const Time now = device_.files.now();
  const auto is_recent = [&](Time time) { return time <= now && now - time < spent_grace; };
  std::vector<Carried>& files = carrier_.files;
  const auto spent = std::stable_partition(files.begin(), files.end(),
                                           [](const Carried& file) { return file.spent == 0; });
  std::ranges::stable_sort(spent, files.end(), std::greater(), &Carried::spent);
  std::map<std::uint64_t, std::size_t> staying;
  const auto gone = std::remove_if(spent, files.end(), [&](const Carried& file) {
    const bool is_fresh = is_recent(file.spent) && now - file.modified < spent_grace;
    if (is_fresh && ++staying[file.document] <= most_spent) return false;
    obsolete_.push_back(file.name);
    return true;
  });
  files.erase(gone, files.end());
}

void Exchange::publish() {
  open_unsettled();
  const std::size_t settled = carrier_.files.size();
  try {
    std::size_t done = 0;
    for (auto& [document, holding] : open_) {
      device_.show_progress("publishing", done++, open_.size());
      if (!device_.index().documents.contains(document)) continue;
      publish(document, holding);
      for (HeldFile& held : holding.files) carrier_.files.push_back(std::move(held.file));
    }
    if (!device_.dry_run) {
      files_->commit();
      clear_spent();
      files_->commit(obsolete_);
    }
  } catch (const Error& error) {
    if (error.code() != Error::Code::system) throw;
    files_->abandon();
    device_.notice(Notice::Kind::failed, carrier_.path, error.what());
    // Their files are read again next time.
    carrier_.files.resize(std::min(settled, carrier_.files.size()));
    std::erase_if(carrier_.files, [&](const Carried& it) { return open_.contains(it.document); });
  }
}

std::vector<std::uint64_t> Exchange::documents_once_at(std::string_view path) const {
  std::vector<std::uint64_t> documents;
  for (const auto& [document, holding] : open_) {
    if (std::ranges::any_of(holding.files, [&](const HeldFile& held) {
          return held.state && path_of(held.state->registers) == path;
        })) {
      documents.push_back(document);
    }
  }
  return documents;
}

bool Exchange::finish() {
  std::ranges::move(listing_.folders, std::back_inserter(device_.report.watched));
  for (const auto& [name, cause] : unreadable_) {
    device_.notice(Notice::Kind::unreadable, join_path(carrier_.path, name), cause);
  }
  const auto missing = std::ranges::count_if(listing_.not_downloaded, [&](const std::string& path) {
    return files_->role_of(name_of_path(path)) == CarrierFiles::Role::state;
  });
  if (missing == 0) return unreadable_.empty() && device_.left_out.empty();
  device_.notice(Notice::Kind::unreadable, carrier_.path,
                 "placeholders stand for " + std::to_string(missing) +
                     " of its files; have the drive download them, and keep this folder on the "
                     "device");
  return false;
}

}  // namespace fugue
