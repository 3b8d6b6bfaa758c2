#include "crdt/oracle.hpp"
#include "support/catch.hpp"
#include "support/helpers.hpp"
#include "support/random.hpp"

namespace fugue::test {
namespace {

// Replicas of the library and of the oracle, doing the same things over the same bad network.
class TwinHistory {
 public:
  TwinHistory(Order order, std::uint64_t seed) : random_(seed) {
    for (std::size_t count = 2 + random_.below(4); count > 0; --count) {
      const std::uint64_t number = random_.number();
      peers_.push_back({Document(order), Oracle(order, number), number});
    }
    for (Peer& peer : peers_) peer.document.set_replica(peer.number);
  }

  void step() {
    Peer& peer = random_.pick(peers_);
    const std::size_t roll = random_.below(100);
    if (roll < 45 || sent_.empty()) {
      edit(peer, roll < 12);
    } else if (roll < 85) {
      deliver(peer, random_.pick(sent_));
    } else if (roll < 93) {
      for (const Sent& sent : sent_) deliver(peer, sent);
    } else {
      peer.document = Document::load(peer.document.save());
      peer.document.set_replica(peer.number);
    }
    REQUIRE(peer.document.text() == peer.oracle.text());
    REQUIRE(peer.document.waiting() == peer.oracle.waiting());
  }

  void finish() {
    for (Peer& peer : peers_) {
      random_.shuffle(sent_);
      for (const Sent& sent : sent_) deliver(peer, sent);
      REQUIRE(peer.document.text() == peer.oracle.text());
      REQUIRE(peer.document.save() == peers_[0].document.save());
      std::size_t index = 0;
      for (const Id id : peer.oracle.values()) {
        REQUIRE((peer.document.id_at(index) == id && peer.document.index_of(id) == index));
        ++index;
      }
    }
  }

 private:
  struct Peer {
    Document document;
    Oracle oracle;
    std::uint64_t number;
  };
  struct Sent {
    Document delta;
    std::vector<Oracle::Message> messages;
  };

  void edit(Peer& peer, bool erases) {
    const std::vector<std::string> letters{"a", "b", "c", "é", "語", "😀"};
    const std::size_t size = peer.document.size();
    // Edits crowd at the start, where they meet.
    const std::size_t index =
        random_.below(std::min<std::size_t>(size, random_.percent(60) ? 3 : size) + 1);
    std::vector<Oracle::Message> messages;
    if (erases) {
      const std::size_t count = std::min(size - index, 1 + random_.below(3));
      peer.document.erase(index, count);
      while (messages.size() < count) messages.push_back(peer.oracle.erase(index));
    } else {
      std::string text;
      for (std::size_t left = 1 + random_.below(3); left > 0; --left) {
        messages.push_back(peer.oracle.insert(index + messages.size(), random_.pick(letters)));
        text += messages.back().value;
      }
      peer.document.insert(index, text);
    }
    sent_.push_back({peer.document.take_delta(), messages});
  }

  static void deliver(Peer& peer, const Sent& sent) {
    peer.document.join(sent.delta);
    for (const Oracle::Message& message : sent.messages) peer.oracle.receive(message);
  }

  Random random_;
  std::vector<Peer> peers_;
  std::vector<Sent> sent_;
};

TEST_CASE("histories with shuffled, repeated and missing deltas agree with the paper's algorithm",
          "[crdt]") {
  for (const Order order : {Order::fuguemax, Order::fugue}) {
    for (std::uint64_t seed = 0; seed < 150; ++seed) {
      CAPTURE(seed, order);
      TwinHistory history(order, seed);
      for (int step = 0; step < 60; ++step) history.step();
      history.finish();
    }
  }
}

}  // namespace
}  // namespace fugue::test
