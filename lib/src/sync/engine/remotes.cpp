#include "sync/engine/remotes.hpp"

#include <algorithm>
#include <map>

#include "crdt/hash.hpp"
#include "git/url.hpp"
#include "io/safe_write.hpp"
#include "sync/store/folder.hpp"

namespace fugue {
namespace {

// By name.
std::map<std::string, std::string> remembered_urls(FileSystem& files, const Place& place) {
  std::map<std::string, std::string> urls;
  for (const KnownCarrier& it : read_carriers(files, place.store())) {
    if (it.is_remote()) urls[it.path] = it.url;
  }
  return urls;
}

}  // namespace

std::string folder_name(FileSystem& files, const std::string& given) {
  return is_url(files, given) ? shown_url(given) : files.resolve(given);
}

std::string clone_of(const Place& place, const std::string& name) {
  return join_path(place.store(), "remotes/" + hex(hash64(name)));
}

std::string files_of(const Place& place, const KnownCarrier& carrier) {
  return carrier.is_remote() ? files_of_clone(clone_of(place, carrier.path)) : carrier.path;
}

std::shared_ptr<void> pull_named(FileSystem& files, const Place& place, const std::string& url) {
  const std::string name = shown_url(url);
  const std::string top = clone_of(place, name);
  std::string outermost_made = top;
  while (files.status(parent_of(outermost_made)).kind == FileKind::missing)
    outermost_made = parent_of(outermost_made);
  std::shared_ptr<void> guard(nullptr, [&files, place, name, top, outermost_made](void*) {
    try {
      if (remembered_urls(files, place).contains(name)) return;
      remove_tree(files, top);
      for (std::string at = top; at != outermost_made;) files.remove_folder(at = parent_of(at));
    } catch (const Error&) {
      // A clone that stays does no harm.
    }
  });
  try {
    Clone(files, top, url, has_terminal()).pull();
  } catch (const Error&) {
    // The sync tells of it, and keeps the edits for later.
    if (!remembered_urls(files, place).contains(name)) throw;
  }
  return guard;
}

void tell_unpushed(FileSystem& files, const Place& place, const Bookkeeping& books,
                   Report& report) {
  for (const KnownCarrier& it : books.carriers) {
    if (!it.is_remote() || !Clone(files, clone_of(place, it.path), it.url, false).has_unpushed())
      continue;
    report.tell(Notice::Kind::waiting, it.path, Reason::not_pushed);
    ++report.published;
  }
}

Remotes::Remotes(FileSystem& files, const Place& place, const SyncJob& job, Offline& offline)
    : files_(files), offline_(offline) {
  if (job.request) return;
  std::map<std::string, std::string> urls = remembered_urls(files, place);
  if (!job.url.empty()) urls[job.folder] = job.url;
  const bool may_ask = !job.missing && has_terminal();
  for (const auto& [name, url] : urls)
    all_.push_back({name, Clone(files, clone_of(place, name), url, may_ask)});
}

bool Remotes::pull() {
  bool has_news = false;
  for (auto& [name, clone] : all_) {
    if (offline_.contains(name)) continue;
    try {
      has_news = clone.pull() || has_news;
    } catch (const Error& error) {
      offline_[name] = error.what();
      has_news = true;
    }
  }
  return has_news;
}

bool Remotes::push() {
  constexpr int most_rejections = 10;
  bool needs_pass = false;
  for (auto& [name, clone] : all_) {
    if (offline_.contains(name)) continue;
    try {
      if (clone.push()) continue;
      if (++rejections_ >= most_rejections) offline_[name] = name + ": others keep pushing first";
      // Two devices that collide again and again must fall out of step.
      if (rejections_ > 1) files_.sleep(static_cast<Time>(random_number() % (one_second / 2)));
    } catch (const Error& error) {
      offline_[name] = error.what();
    }
    needs_pass = true;
  }
  return needs_pass;
}

}  // namespace fugue
