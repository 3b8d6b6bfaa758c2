#include "crdt/oracle.hpp"

#include <algorithm>

namespace fugue::test {

void Oracle::traverse(const Link& at, std::vector<Id>& nodes) const {
  const Node& node = tree_.at(at);
  for (const Id child : node.left) traverse(child, nodes);
  if (at) nodes.push_back(*at);
  for (const Id child : node.right) traverse(child, nodes);
}

std::vector<Id> Oracle::all_nodes() const {
  std::vector<Id> nodes;
  traverse({}, nodes);
  return nodes;
}

std::vector<Id> Oracle::values() const {
  std::vector<Id> nodes = all_nodes();
  std::erase_if(nodes, [&](Id id) { return deleted_.contains(id); });
  return nodes;
}

std::string Oracle::text() const {
  std::string result;
  for (const Id id : values()) result += tree_.at(id).made_by.value;
  return result;
}

Oracle::Message Oracle::insert(std::size_t index, const std::string& value) {
  const std::vector<Id> nodes = all_nodes();
  const Link left_origin = index == 0 ? Link() : values().at(index - 1);
  const auto next = left_origin ? std::ranges::find(nodes, *left_origin) + 1 : nodes.begin();
  const Link right_origin = next == nodes.end() ? Link() : *next;
  const bool is_right = tree_.at(left_origin).right.empty();
  Message message{{replica_, counter_++},
                  false,
                  value,
                  is_right ? left_origin : right_origin,
                  is_right,
                  right_origin};
  receive(message);
  return message;
}

Oracle::Message Oracle::erase(std::size_t index) {
  Message message{values().at(index), true, {}, {}, false, {}};
  receive(message);
  return message;
}

void Oracle::receive(const Message& message) {
  if (message.deletes) {
    deleted_.insert(message.id);
  } else if (!tree_.contains(message.id)) {
    early_.emplace(message.id, message);
  }
  for (auto at = early_.begin(); at != early_.end();) {
    if (tree_.contains(at->second.parent) && tree_.contains(at->second.right_origin)) {
      add(at->second);
      early_.erase(at);
      at = early_.begin();
    } else {
      ++at;
    }
  }
}

void Oracle::add(const Message& message) {
  const std::vector<Id> nodes = all_nodes();
  const auto position = [&](const Link& link) {
    return link ? std::ranges::find(nodes, *link) : nodes.end();
  };
  const auto goes_before = [&](Id sibling) {
    const Link& other = tree_.at(sibling).made_by.right_origin;
    if (order_ == Order::fuguemax && message.is_right && other != message.right_origin) {
      return position(message.right_origin) > position(other);
    }
    return message.id < sibling;
  };
  Node& parent = tree_.at(message.parent);
  std::vector<Id>& siblings = message.is_right ? parent.right : parent.left;
  siblings.insert(std::ranges::find_if(siblings, goes_before), message.id);
  tree_[message.id].made_by = message;
}

}  // namespace fugue::test
