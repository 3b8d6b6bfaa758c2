#include <algorithm>

#include "crdt/specification.hpp"
#include "format/codec.hpp"
#include "support/catch.hpp"
#include "support/helpers.hpp"
#include "support/random.hpp"

namespace fugue::test {
namespace {

// Runs the library, and notes what the definitions speak of.
struct Execution {
  struct Peer {
    Document document;
    Observation seen;
    std::uint64_t counter = 0;
  };

  Execution(Order order, std::size_t count) : peers(count, {Document(order), {}}) {
    for (std::size_t at = 0; at < count; ++at) peers[at].document.set_replica(at);
  }

  std::vector<Id> list_of(std::size_t peer) const {
    const Decoded decoded = decode(peers[peer].document.save());
    std::vector<Id> list;
    for (const Piece& piece : decoded.layout.list()) {
      for (Key key = piece.key; key < piece.end(); ++key)
        list.push_back(decoded.state.structure.id_of(key));
    }
    return list;
  }

  void insert(std::size_t at, std::size_t index, std::string_view letter) {
    Peer& peer = peers[at];
    const Id id{at, peer.counter++};
    const std::vector<Id> list = list_of(at);
    auto next = list.begin();
    Origins& neighbours = origins[id];
    if (index > 0) {
      neighbours.left = peer.seen.shown[index - 1];
      next = std::ranges::find(list, peer.seen.shown[index - 1]) + 1;
    }
    if (next != list.end()) neighbours.right = *next;
    insertions.push_back({peer.seen.shown, index, id});
    peer.document.insert(index, letter);
    peer.seen.inserted.insert(id);
    observe(peer);
  }

  void erase(std::size_t at, std::size_t index) {
    peers[at].seen.deleted.insert(peers[at].seen.shown[index]);
    peers[at].document.erase(index);
    observe(peers[at]);
  }

  void join(std::size_t at, std::size_t from) {
    const Observation theirs = peers[from].seen;
    peers[at].document.join(peers[from].document);
    peers[at].seen.inserted.insert(theirs.inserted.begin(), theirs.inserted.end());
    peers[at].seen.deleted.insert(theirs.deleted.begin(), theirs.deleted.end());
    observe(peers[at]);
  }

  void observe(Peer& peer) {
    peer.seen.shown.clear();
    for (std::size_t index = 0; index < peer.document.size(); ++index)
      peer.seen.shown.push_back(peer.document.id_at(index));
    observations.push_back(peer.seen);
  }

  std::vector<Peer> peers;
  std::map<Id, Origins> origins;
  std::vector<Observation> observations;
  std::vector<Insertion> insertions;
};

Execution random_execution(Order order, std::uint64_t seed) {
  Random random(seed);
  const std::size_t count = 3 + random.below(3);
  Execution run(order, count);
  for (int step = 0; step < 40; ++step) {
    const std::size_t peer = random.below(count);
    const std::size_t size = run.peers[peer].document.size();
    if (random.percent(35)) {
      run.join(peer, random.below(count));
    } else if (size > 0 && random.percent(20)) {
      run.erase(peer, random.below(size));
    } else {
      run.insert(peer, random.below(size + 1), "x");
    }
  }
  for (std::size_t peer = 1; peer < count; ++peer) run.join(0, peer);
  return run;
}

Execution axybc(Order order) {
  Execution run(order, 5);
  run.insert(0, 0, "A");
  run.insert(1, 0, "B");
  run.insert(2, 0, "C");
  run.join(4, 0);
  run.join(4, 2);
  run.insert(4, 1, "X");
  run.join(3, 0);
  run.join(3, 1);
  run.insert(3, 1, "Y");
  run.join(3, 4);
  return run;
}

TEST_CASE("random histories are strong lists and maximally non-interleaving", "[crdt]") {
  for (std::uint64_t seed = 0; seed < 300; ++seed) {
    CAPTURE(seed);
    const Execution run = random_execution(Order::fuguemax, seed);
    REQUIRE(strong_list_violation(run.list_of(0), run.observations, run.insertions).empty());
    for (std::size_t peer = 0; peer < run.peers.size(); ++peer) {
      REQUIRE(interleaving_violation(run.list_of(peer), run.origins).empty());
    }
  }
}

TEST_CASE("plain Fugue is a strong list that interleaves backward at times, and only so",
          "[crdt]") {
  std::set<std::string> verdicts;
  for (std::uint64_t seed = 0; seed < 200; ++seed) {
    const Execution run = random_execution(Order::fugue, seed);
    REQUIRE(strong_list_violation(run.list_of(0), run.observations, run.insertions).empty());
    verdicts.insert(interleaving_violation(run.list_of(0), run.origins));
  }
  CHECK(verdicts == std::set<std::string>{"", "backward"});
}

TEST_CASE("the checker accepts AXYBC and rejects plain Fugue's AYXBC", "[crdt]") {
  const Execution max = axybc(Order::fuguemax);
  CHECK(max.peers[3].document.text() == "AXYBC");
  CHECK(interleaving_violation(max.list_of(3), max.origins).empty());
  const Execution plain = axybc(Order::fugue);
  CHECK(plain.peers[3].document.text() == "AYXBC");
  CHECK(interleaving_violation(plain.list_of(3), plain.origins) == "backward");
}

TEST_CASE("each of the checker's other rules can fail", "[crdt]") {
  const Id a{1, 0};
  const Id b{1, 1};
  const Id x{2, 0};
  const std::map<Id, Origins> origins{{a, {}}, {b, {a, {}}}, {x, {}}};
  CHECK(interleaving_violation({a, b, x}, origins).empty());
  CHECK(interleaving_violation({a, x, b}, origins) == "forward");
  CHECK(interleaving_violation({x, a, b}, origins) == "same origins");
  CHECK(strong_list_violation({a, b}, {{{b, a}, {a, b}, {}}}, {}) == "values");
  CHECK(strong_list_violation({a, b}, {{{a, b}, {a, b}, {b}}}, {}) == "values");
  CHECK(strong_list_violation({a, b}, {}, {{{a}, 0, b}}) == "insert");
}

}  // namespace
}  // namespace fugue::test
