#include "sync/tree/stamps.hpp"

#include <algorithm>

namespace fugue {
namespace {

// FAT's ticks last two seconds, and show no fraction.
Time tick_of(const Stamp& stamp) {
  return stamp.modified % one_second == 0 ? 3 * one_second : one_second / 10;
}

}  // namespace

bool is_racy(const Stamp& stamp, Time now) {
  const Time tick = tick_of(stamp);
  return now - stamp.changed <= tick ||
         (now - stamp.modified <= tick && stamp.modified - now <= tick);
}

bool outwait_tick(FileSystem& files, const Stamp& stamp) {
  const Time now = files.now();
  if (!is_racy(stamp, now)) return true;
  const Time latest = std::max(stamp.changed, stamp.modified);
  if (latest <= now) files.sleep(latest + tick_of(stamp) - now + one_second / 1000);
  return !is_racy(stamp, files.now());
}

bool is_same_writing(const Stamp& a, const Stamp& b) {
  return a.size > 0 && a.size == b.size && a.inode == b.inode && a.modified == b.modified;
}

}  // namespace fugue
