#include "fugue/sequence.hpp"

#include "crdt/limits.hpp"
#include "crdt/replica.hpp"
#include "format/codec.hpp"
#include "io/process.hpp"
#include "io/transaction.hpp"
#include "merge/record/record.hpp"

namespace fugue {
namespace {

std::unique_ptr<Replica> replica_of(Decoded decoded, Payload payload) {
  if (payload == Payload::text) require_text(decoded.state.identity);
  if (decoded.state.identity.payload != payload) {
    throw Error(Error::Code::wrong_kind, "it holds text, not a list; load it as a Document");
  }
  return std::make_unique<Replica>(std::move(decoded.state), random_number,
                                   std::move(decoded.layout));
}

}  // namespace

Sequence::Sequence(State state)
    : replica_(std::make_unique<Replica>(std::move(state), random_number)) {}

Sequence::Sequence(std::string_view bytes, Kind kind, std::string_view path) {
  const auto load = [&] {
    return replica_of(decode(bytes), kind == Kind::text ? Payload::text : Payload::items);
  };
  replica_ = path.empty() ? load() : naming(path, load);
}

Sequence::Sequence(std::string_view list_name, Order order)
    : Sequence(bottom(identify(order, Payload::items, {}, list_name))) {}

Sequence::Sequence(std::unique_ptr<Replica> replica) : replica_(std::move(replica)) {}
Sequence::Sequence(const Sequence& other) : Sequence(other.replica_->state()) {}
Sequence::Sequence(Sequence&& other) noexcept = default;
Sequence& Sequence::operator=(Sequence&& other) noexcept = default;
Sequence::~Sequence() = default;

Sequence& Sequence::operator=(const Sequence& other) {
  if (this != &other) *this = Sequence(other);
  return *this;
}

std::size_t Sequence::size() const {
  return replica_->size();
}

std::uint64_t Sequence::waiting() const {
  return replica_->waiting();
}

Order Sequence::order() const {
  return replica_->identity().order;
}

std::string Sequence::document() const {
  return hex(replica_->identity().document);
}

std::string Sequence::digest() const {
  return hex(fugue::digest(replica_->state()));
}

void Sequence::erase(std::size_t index, std::size_t count) {
  replica_->editor().erase(index, count);
}

Id Sequence::id_at(std::size_t index) const {
  return replica_->editor().id_at(index);
}

std::optional<std::size_t> Sequence::index_of(Id id) const {
  return replica_->editor().index_of(id);
}

void Sequence::set_replica(std::uint64_t replica) {
  replica_->write_as(replica);
}

std::string Sequence::save() const {
  return encode(*replica_);
}

void Sequence::write_file(const std::string& path) const {
  fugue::write_file(real_file_system(), path, save());
}

Sequence Sequence::joined_files(std::string_view first, std::string_view second, Kind kind) {
  auto pair = decode_pair(first, second);
  if (pair && (pair->joined.state.identity.payload == Payload::text) == (kind == Kind::text)) {
    return Sequence(std::make_unique<Replica>(std::move(pair->joined.state), random_number,
                                              std::move(pair->joined.layout)));
  }
  auto [ours, theirs] = decode_both(first, second);
  const Payload payload = kind == Kind::text ? Payload::text : Payload::items;
  Sequence result(replica_of(std::move(ours), payload));
  result.join_one(Sequence(replica_of(std::move(theirs), payload)));
  return result;
}

std::string Sequence::bytes_of_file(const std::string& path) {
  return real_file_system().read(path, max_file_bytes);
}

void Sequence::join_one(const Sequence& other) {
  if (this != &other) replica_->join(other.replica_->state());
}

void Sequence::join_many(const std::vector<const Sequence*>& others) {
  if (others.empty()) return;
  std::vector<State> states;
  states.reserve(others.size());
  for (const Sequence* other : others) states.push_back(other->replica_->state());
  replica_->join(join_all(std::move(states)));
}

std::vector<Change> Sequence::join_and_tell(const Sequence& other) {
  return replica_->join_with_changes(other.replica_->state());
}

bool Sequence::includes(const Sequence& other) const {
  return contains(replica_->state(), other.replica_->state());
}

bool Sequence::equals(const Sequence& other) const {
  return replica_->state() == other.replica_->state();
}

Sequence Sequence::edits() {
  return Sequence(replica_->take_delta());
}

Sequence Sequence::news_for(const Sequence& older) const {
  return Sequence(difference(older.replica_->state(), replica_->state()));
}

void Sequence::insert_item(std::size_t index, std::string_view bytes) {
  std::string value;
  append_item(value, bytes);
  replica_->editor().insert(index, value, 1);
}

std::vector<std::string> Sequence::items(std::size_t index, std::size_t count) const {
  const std::string values = replica_->editor().values(index, count);
  std::vector<std::string> result;
  result.reserve(count);
  for (std::string_view rest = values; !rest.empty();) {
    result.emplace_back(first_item(rest));
    rest.remove_prefix(bytes_of_first(Payload::items, rest, 1));
  }
  return result;
}

}  // namespace fugue
