#include "sync/concerns.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include "io/paths.hpp"

namespace fugue {
namespace {

using Topic = std::pair<Notice::Kind, std::string>;

// It holds until its cause is gone, and each sync finds it anew.
bool is_condition(const Notice& notice) {
  return notice.kind == Notice::Kind::failed || notice.kind == Notice::Kind::blocked ||
         notice.kind == Notice::Kind::held_removals || notice.kind == Notice::Kind::two_versions ||
         notice.kind == Notice::Kind::other_key;
}

std::set<Topic> topics_of(const std::vector<Notice>& notices) {
  std::set<Topic> topics;
  for (const Notice& notice : notices) topics.emplace(notice.kind, notice.path);
  return topics;
}

}  // namespace

void raise_concern(Device& device, Notice notice) {
  std::erase_if(device.index().concerns, [&](const Notice& old) {
    return old.kind == notice.kind && old.path == notice.path;
  });
  device.index().concerns.push_back(notice);
  device.report.news.push_back(notice);
  device.report.notices.push_back(std::move(notice));
}

void dismiss_concerns(Index& index, const std::string& path) {
  std::erase_if(index.concerns, [&](const Notice& notice) {
    return !is_condition(notice) && (path.empty() || is_within(notice.path, path));
  });
}

void review_concerns(Device& device) {
  std::vector<Notice>& concerns = device.index().concerns;
  std::vector<Notice>& notices = device.report.notices;
  if (!device.dry_run) {
    std::erase_if(concerns, is_condition);
    std::ranges::copy_if(notices, std::back_inserter(concerns), is_condition);
    return;
  }
  const std::set<Topic> told = topics_of(notices);
  for (Notice concern : concerns) {
    // Only a write shows whether a write fails.
    if (is_condition(concern) && concern.kind != Notice::Kind::failed) continue;
    concern.is_old = true;
    if (!told.contains({concern.kind, concern.path})) notices.push_back(std::move(concern));
  }
}

void find_news(SyncReport& report, const std::vector<Notice>& earlier) {
  const std::set<Topic> known = topics_of(earlier);
  for (Notice& notice : report.notices) {
    if (!is_condition(notice)) continue;
    if (!known.contains({notice.kind, notice.path})) {
      report.news.push_back(notice);
    } else if (notice.kind == Notice::Kind::two_versions) {
      notice.is_old = true;  // It holds nothing up.
    }
  }
}

}  // namespace fugue
