#include "crdt/piece_tree.hpp"

#include <algorithm>
#include <iterator>
#include <numeric>

namespace fugue {

PieceTree::PieceTree() {
  Leaf* leaf = leaves_.emplace_back(std::make_unique<Leaf>()).get();
  top_ = inners_.emplace_back(std::make_unique<Inner>()).get();
  leaf->parent = top_;
  leaf->count = top_->count = 1;
  leaf->pieces[0].dead = true;
  top_->children[0] = leaf;
}

PieceTree::Cursor PieceTree::previous(Cursor at) {
  if (at.slot > 0) return {at.leaf, at.slot - 1};
  return {at.leaf->previous, at.leaf->previous->count - 1};
}

PieceTree::Place PieceTree::find(std::uint32_t index) {
  if (recent_ == nullptr || index - recent_start_ >= recent_->parent->weights[recent_->slot]) {
    Node* node = top_;
    recent_start_ = 0;
    for (unsigned level = 0; level < height_; ++level) {
      const auto* inner = static_cast<Inner*>(node);
      std::uint32_t slot = 0;
      while (index - recent_start_ >= inner->weights[slot]) recent_start_ += inner->weights[slot++];
      node = inner->children[slot];
    }
    recent_ = static_cast<Leaf*>(node);
  }
  Place place{{recent_, 0}, index - recent_start_};
  for (; place.offset >= place.piece->live_length(); ++place.piece.slot) {
    place.offset -= place.piece->live_length();
  }
  return place;
}

std::optional<PieceTree::Place> PieceTree::find_key(Key key) {
  if (!by_key_) {
    std::map<Key, Leaf*> index;
    for (Cursor at = next(root()); at; at = next(at)) index.emplace(at->key, at.leaf);
    by_key_ = std::move(index);
  }
  const auto after = by_key_->upper_bound(key);
  if (after == by_key_->begin()) return {};
  const auto [first, leaf] = *std::prev(after);
  Cursor at{leaf, 0};
  while (at->key != first) ++at.slot;
  if (key >= at->end()) return {};
  return Place{at, counter_of(key - first)};
}

std::uint32_t PieceTree::index_of(Cursor at) {
  std::uint32_t index = 0;
  for (std::uint32_t slot = 0; slot < at.slot; ++slot) index += at.leaf->pieces[slot].live_length();
  for (const Node* node = at.leaf; node->parent != nullptr; node = node->parent) {
    const auto& weights = node->parent->weights;
    index = std::accumulate(weights.begin(), weights.begin() + node->slot, index);
  }
  return index;
}

PieceTree::Cursor PieceTree::insert_after(Cursor at, const Piece& piece) {
  ++at.slot;
  if (at.leaf->count == fanout && at.leaf->next != nullptr && at.leaf->next->count <= fanout - 2) {
    spill(at.leaf);
    if (at.slot > at.leaf->count) at = {at.leaf->next, at.slot - at.leaf->count};
  } else if (at.leaf->count == fanout) {
    // Appending leaves full leaves behind, which is how a loaded document is built.
    const std::uint32_t kept = at.slot == fanout && at.leaf->next == nullptr ? fanout : fanout / 2;
    Leaf* sibling = split(at.leaf, kept);
    if (at.slot >= kept) at = {sibling, at.slot - kept};
  }
  Piece* pieces = at.leaf->pieces.data();
  std::copy_backward(pieces + at.slot, pieces + at.leaf->count, pieces + at.leaf->count + 1);
  pieces[at.slot] = piece;
  ++at.leaf->count;
  add_weight(at.leaf, piece.live_length());
  if (by_key_) by_key_->emplace(piece.key, at.leaf);
  return at;
}

void PieceTree::erase(Cursor at) {
  if (by_key_) by_key_->erase(at->key);
  Piece* pieces = at.leaf->pieces.data();
  std::copy(pieces + at.slot + 1, pieces + at.leaf->count, pieces + at.slot);
  --at.leaf->count;
}

// Fills half of the next leaf's room from this one's end. Splits alone leave leaves half empty.
void PieceTree::spill(Leaf* leaf) {
  Leaf* next = leaf->next;
  const std::uint32_t moved = (fanout - next->count) / 2;
  Piece* pieces = next->pieces.data();
  std::copy_backward(pieces, pieces + next->count, pieces + next->count + moved);
  next->count += moved;
  leaf->count -= moved;
  std::uint32_t weight = 0;
  for (std::uint32_t slot = 0; slot < moved; ++slot) {
    pieces[slot] = leaf->pieces[leaf->count + slot];
    weight += pieces[slot].live_length();
    if (by_key_) (*by_key_)[pieces[slot].key] = next;
  }
  add_weight(leaf, 0 - weight);
  add_weight(next, weight);
}

PieceTree::Leaf* PieceTree::split(Leaf* leaf, std::uint32_t kept) {
  Leaf* sibling = leaves_.emplace_back(std::make_unique<Leaf>()).get();
  std::uint32_t weight = 0;
  for (const Piece& piece : std::span(leaf->pieces).subspan(kept)) {
    sibling->pieces[sibling->count++] = piece;
    weight += piece.live_length();
    if (by_key_) (*by_key_)[piece.key] = sibling;
  }
  leaf->count = kept;
  sibling->previous = leaf;
  sibling->next = leaf->next;
  if (leaf->next != nullptr) leaf->next->previous = sibling;
  leaf->next = sibling;
  add_sibling(leaf, sibling, weight);
  return sibling;
}

// Puts `sibling`, which took `weight` from `node`, after it. A parent splits as it fills up.
void PieceTree::add_sibling(Node* node, Node* sibling, std::uint32_t weight) {
  const auto adopt = [](Inner* parent, std::uint32_t slot, Node* child, std::uint32_t its_weight) {
    parent->children[slot] = child;
    parent->weights[slot] = its_weight;
    child->parent = parent;
    child->slot = slot;
  };
  while (true) {
    if (node == top_) {
      top_ = inners_.emplace_back(std::make_unique<Inner>()).get();
      adopt(top_, top_->count++, node, size_);
      ++height_;
    }
    Inner* parent = node->parent;
    for (std::uint32_t slot = parent->count++; slot > node->slot + 1; --slot) {
      adopt(parent, slot, parent->children[slot - 1], parent->weights[slot - 1]);
    }
    parent->weights[node->slot] -= weight;
    adopt(parent, node->slot + 1, sibling, weight);
    if (parent->count < fanout) return;

    Inner* half = inners_.emplace_back(std::make_unique<Inner>()).get();
    weight = 0;
    parent->count = fanout / 2;
    for (std::uint32_t slot = fanout / 2; slot < fanout; ++slot) {
      adopt(half, half->count++, parent->children[slot], parent->weights[slot]);
      weight += parent->weights[slot];
    }
    node = parent;
    sibling = half;
  }
}

}  // namespace fugue
