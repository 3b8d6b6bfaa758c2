#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "fugue/types.hpp"

namespace fugue::test {

// Algorithm 1 of "The Art of the Fugue", with the FugueMax change, as it is printed: one node a
// character and no speed. Only the buffer for early messages is added.
class Oracle {
 public:
  using Link = std::optional<Id>;  // Nothing for the root, or for the end of the list.

  struct Message {
    Id id;
    bool deletes = false;
    std::string value;
    Link parent;
    bool is_right = false;
    Link right_origin;
  };

  Oracle(Order order, std::uint64_t replica) : order_(order), replica_(replica) { tree_[Link()]; }

  Message insert(std::size_t index, const std::string& value);
  Message erase(std::size_t index);
  void receive(const Message& message);

  std::vector<Id> values() const;
  std::string text() const;
  std::size_t waiting() const { return early_.size(); }

 private:
  struct Node {
    Message made_by;
    std::vector<Id> left;
    std::vector<Id> right;
  };

  void traverse(const Link& at, std::vector<Id>& nodes) const;
  std::vector<Id> all_nodes() const;
  void add(const Message& message);

  Order order_;
  std::uint64_t replica_;
  std::uint64_t counter_ = 0;
  std::map<Link, Node> tree_;
  std::set<Id> deleted_;
  std::map<Id, Message> early_;
};

}  // namespace fugue::test
