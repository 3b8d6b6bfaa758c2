#include "sync/store/filler.hpp"

#include <set>

#include "format/codec.hpp"

namespace fugue {

std::optional<std::string> StoreFiller::sound_state(const Digest& digest) const {
  try {
    std::string bytes = source_(digest);
    decode(bytes);
    return bytes;
  } catch (const DamagedDatabase&) {
    return {};
  } catch (const Error& error) {
    if (error.code() == Error::Code::system || error.code() == Error::Code::newer_format) throw;
    return {};
  }
}

bool StoreFiller::copy_state(const Digest& digest) {
  if (!digest || store_.has_object(digest)) return true;
  const std::optional<std::string> bytes = sound_state(digest);
  if (bytes) store_.add_object(digest, *bytes);
  return bytes.has_value();
}

bool StoreFiller::copy_states(Checkout& file) {
  if (!copy_state(file.base)) return false;
  if (!copy_state(file.drawn)) file.drawn = {};
  if (!std::ranges::all_of(file.trail, [&](const Digest& it) { return copy_state(it); }))
    file.trail.clear();
  return true;
}

void StoreFiller::add_document(std::uint64_t id, Tracked tracked) {
  if (!copy_state(tracked.state) || !copy_states(tracked.file)) return;
  tracked.due = 1;
  if (tracked.file) ++files_;
  summary_ += tracked.state.low;
  store_.write_document(id, tracked);
}

void StoreFiller::add_books(Bookkeeping books) {
  std::erase_if(books.steps, [&](Step& step) {
    return !store_.document(step.document) || !copy_states(step.result);
  });
  // Without its base, a displaced file's late writes are set aside.
  for (Displaced& entry : books.displaced) {
    if (!copy_states(entry.file)) entry.file.base = entry.file.drawn = {};
  }
  books.files = files_;
  books.summary = summary_;
  store_.write_books(books);
}

void salvage(FileSystem& files, const std::string& damaged, Bookkeeping settings, Store& store) {
  // Nothing is written to the old database, so it can still be read after an exception.
  const auto survives = [](const std::function<void()>& job) {
    try {
      job();
      return true;
    } catch (const DamagedDatabase&) {
      return false;
    }
  };
  Store old;
  Bookkeeping books = std::move(settings);
  bool has_history = survives([&] { old = Store(files, damaged, false); }) && old.exists();
  if (has_history) has_history = survives([&] { books = old.read_books(); });

  // A scan from either end gets all that lies beside a damaged page.
  StoreFiller filler(store, [&](const Digest& digest) { return old.object(digest); });
  std::set<std::uint64_t> documents;
  std::set<std::uint64_t> rows;
  for (const bool backwards : {false, true}) {
    survives(
        [&] { old.scan_documents(backwards, [&](std::uint64_t id) { documents.insert(id); }); });
    has_history &= survives([&] {
      old.scan_revisions(backwards, [&](std::uint64_t row, const Revision& revision) {
        books.last_version = std::max(books.last_version, revision.number);
        rows.insert(row);
        return true;
      });
    });
  }
  for (const std::uint64_t id : documents)
    survives([&] { filler.add_document(id, old.document(id).value()); });
  for (const std::uint64_t row : rows) {
    has_history &= survives([&] {
      const auto [revision, patch] = old.revision_and_patch(row);
      store.add_revision(revision, patch, books.clock.for_dates(revision.run));
    });
  }
  survives([&] {
    old.scan_vacated_paths([&](std::string_view path) {
      store.write_predecessors(std::string(path), old.predecessors(std::string(path)));
    });
  });
  if (!has_history) books.history_damaged = books.clock.for_dates(files.now());
  filler.add_books(std::move(books));
}

}  // namespace fugue
