#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <vector>

#include "crdt/layout.hpp"

namespace fugue {

// The pieces of a list in a B-tree that counts live nodes: index to piece and back in
// logarithmic time. The first piece is empty and stands for the root of the Fugue tree.
class PieceTree {
  struct Leaf;

 public:
  // Valid until the next insert_after or erase, which return its successor.
  struct Cursor {
    Leaf* leaf = nullptr;
    std::uint32_t slot = 0;

    explicit operator bool() const { return leaf != nullptr; }
    const Piece& operator*() const { return leaf->pieces[slot]; }
    const Piece* operator->() const { return &leaf->pieces[slot]; }
  };

  // A node: its piece, and how many of the piece's nodes precede it.
  struct Place {
    Cursor piece;
    std::uint32_t offset = 0;
  };

  PieceTree();

  std::uint32_t size() const { return size_; }
  Cursor root() const { return {leaves_.front().get(), 0}; }
  static Cursor next(Cursor at) {
    return at.slot + 1 < at.leaf->count ? Cursor{at.leaf, at.slot + 1} : Cursor{at.leaf->next, 0};
  }
  static Cursor previous(Cursor at);

  // The live node at an index below size().
  Place find(std::uint32_t index);
  // The node with this key, live or dead. The first call builds an index.
  std::optional<Place> find_key(Key key);
  // How many live nodes precede a piece.
  static std::uint32_t index_of(Cursor at);

  Cursor insert_after(Cursor at, const Piece& piece);
  // The piece keeps its key.
  void replace(Cursor at, const Piece& piece) {
    add_weight(at.leaf, piece.live_length() - at->live_length());
    at.leaf->pieces[at.slot] = piece;
  }
  // Removes a dead piece that is not the first of its leaf.
  void erase(Cursor at);

 private:
  static constexpr std::uint32_t fanout = 32;
  struct Inner;

  struct Node {
    Inner* parent = nullptr;
    std::uint32_t slot = 0;  // In the parent.
    std::uint32_t count = 0;
  };
  struct Leaf : Node {
    Leaf* previous = nullptr;
    Leaf* next = nullptr;
    std::array<Piece, fanout> pieces;
  };
  struct Inner : Node {
    std::array<std::uint32_t, fanout> weights{};
    std::array<Node*, fanout> children{};
  };

  // `change` wraps around for a loss.
  void add_weight(Leaf* leaf, std::uint32_t change) {
    if (leaf != recent_) recent_ = nullptr;
    size_ += change;
    for (Node* node = leaf; node->parent != nullptr; node = node->parent) {
      node->parent->weights[node->slot] += change;
    }
  }
  void spill(Leaf* leaf);
  Leaf* split(Leaf* leaf, std::uint32_t kept);
  void add_sibling(Node* node, Node* sibling, std::uint32_t weight);

  std::vector<std::unique_ptr<Leaf>> leaves_;
  std::vector<std::unique_ptr<Inner>> inners_;
  Inner* top_ = nullptr;
  unsigned height_ = 1;
  std::uint32_t size_ = 0;
  Leaf* recent_ = nullptr;  // The leaf of the last find, and the index at which it starts.
  std::uint32_t recent_start_ = 0;
  std::optional<std::map<Key, Leaf*>> by_key_;
};

}  // namespace fugue
