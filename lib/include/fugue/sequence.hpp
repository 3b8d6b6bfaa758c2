#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "fugue/error.hpp"
#include "fugue/types.hpp"

namespace fugue {

class Replica;
struct State;

/// What a Document and a List share: a replicated sequence of values. An object is a state or a
/// delta, which are one type: joining them in any order, any number of times, gives one result.
///
/// A copy is independent of its original, and writes under a replica number of its own. An object
/// that was moved from may only be assigned to or destroyed. Even const calls fill caches, so one
/// object is for one thread at a time.
class Sequence {
 public:
  /// How many values it shows.
  std::size_t size() const;
  bool empty() const { return size() == 0; }

  /// How many nodes are kept but not shown, as what they attach to has not arrived.
  std::uint64_t waiting() const;

  Order order() const;
  /// 16 hex digits. Only states of one document join.
  std::string document() const;
  /// 32 hex digits, equal for equal states on every machine.
  std::string digest() const;

  /// Removes `count` values at `index`, in logarithmic time. Throws where they are out of range.
  void erase(std::size_t index, std::size_t count = 1);

  /// The ID of the value at `index`. Hold on to it for a cursor that stays put across joins.
  Id id_at(std::size_t index) const;
  /// Where that value is now, or where it was if it is deleted. Nothing where it has not arrived.
  std::optional<std::size_t> index_of(Id id) const;

  /// Writes later insertions under this number instead of a random one. No other copy may use it
  /// before it has joined this one's edits; a join that finds it reused is refused.
  void set_replica(std::uint64_t replica);

  /// The bytes of an .fst file.
  std::string save() const;
  /// Replaces a file with them at once, to last through a crash.
  void write_file(const std::string& path) const;

  friend bool operator==(const Sequence& a, const Sequence& b) { return a.equals(b); }

 protected:
  // For Document and List alone, and no part of the interface that releases keep.
  enum class Kind { text, list };

  explicit Sequence(State state);
  Sequence(std::string_view bytes, Kind kind, std::string_view path);
  Sequence(std::string_view list_name, Order order);
  Sequence(const Sequence& other);
  Sequence(Sequence&& other) noexcept;
  Sequence& operator=(const Sequence& other);
  Sequence& operator=(Sequence&& other) noexcept;
  ~Sequence();

  static Sequence joined_files(std::string_view first, std::string_view second, Kind kind);
  static std::string bytes_of_file(const std::string& path);
  Replica& replica() const { return *replica_; }

  void join_one(const Sequence& other);
  void join_many(const std::vector<const Sequence*>& others);
  std::vector<Change> join_and_tell(const Sequence& other);
  bool includes(const Sequence& other) const;
  Sequence edits();
  Sequence news_for(const Sequence& older) const;

  void insert_item(std::size_t index, std::string_view bytes);
  std::vector<std::string> items(std::size_t index, std::size_t count) const;

 private:
  template <class Self>
  friend class Lattice;

  explicit Sequence(std::unique_ptr<Replica> replica);
  bool equals(const Sequence& other) const;

  std::unique_ptr<Replica> replica_;
};

/// The calls that take or give another state of the same type, `Self`. Each that takes one throws
/// where it belongs to another document, or where a replica number was reused.
template <class Self>
class Lattice : public Sequence {
 public:
  /// Reads what save() wrote, and checks all of it.
  static Self load(std::string_view bytes) { return Self(Sequence(bytes, Self::kind, {})); }
  /// The join of two saved states, in about half the time that load() and join() take.
  static Self load_joined(std::string_view first, std::string_view second) {
    return Self(joined_files(first, second, Self::kind));
  }
  static Self read_file(const std::string& path) {
    return Self(Sequence(bytes_of_file(path), Self::kind, path));
  }

  /// Takes in all that `other` has. A small, new delta takes logarithmic time. The next read or
  /// edit may then take linear time, where the delta came early or met a concurrent insertion.
  void join(const Self& other) { join_one(other); }
  /// Takes in many at once, which is quicker than one by one.
  void join(const std::vector<Self>& others) {
    std::vector<const Sequence*> pointers;
    pointers.reserve(others.size());
    for (const Self& other : others) pointers.push_back(&other);
    join_many(pointers);
  }
  /// Joins in linear time, and says what that did to the values shown, for an editor's view.
  std::vector<Change> join_with_changes(const Self& other) { return join_and_tell(other); }

  /// Whether joining `other` would change nothing. False for another document.
  bool contains(const Self& other) const { return includes(other); }

  /// The edits made through this object since the last call, as a delta for other copies.
  Self take_delta() { return Self(edits()); }
  /// The least delta that gives `older` all that this one has.
  Self delta_since(const Self& older) const { return Self(news_for(older)); }

 protected:
  using Sequence::Sequence;
  explicit Lattice(Sequence&& sequence) : Sequence(std::move(sequence)) {}
};

}  // namespace fugue
