// The list order. The tree is walked from right to left: an honest right origin lies to the right
// of its node's parent's subtree, so it has a position by the time that siblings are compared.

#include <algorithm>
#include <tuple>
#include <utility>

#include "crdt/layout.hpp"
#include "crdt/run_index.hpp"

namespace fugue {
namespace {

constexpr std::uint32_t none = RunIndex::missing;

class Arranger {
 public:
  Arranger(const Structure& structure, Order order)
      : runs_(structure.runs),
        tombstones_(structure.tombstones),
        order_(order),
        root_(static_cast<std::uint32_t>(runs_.size())),
        links_(runs_.size() + 2) {
    resolve(structure);
    place();
    sort_children();
  }

  Layout arrange() {
    const std::size_t most = 2 * (runs_.size() + tombstones_.size());
    layout_.pieces.reserve(most);
    successors_.reserve(most);
    walk();
    children_ = {};
    layout_.placed = layout_.pieces.size();
    for (const Piece& piece : layout_.pieces) layout_.shown += piece.live_length();
    for (std::uint32_t run = root_; run-- > 0;) {
      if (status_[run] == Status::placed) continue;
      emit(run, 0, runs_[run].length, false);
      layout_.waiting += runs_[run].length;
    }
    turn_around();
    return std::move(layout_);
  }

 private:
  enum class Status : std::uint8_t { unseen, waiting, placed };

  // What is known of a run. Index `root_` stands for the root and for the end of the list.
  struct Links {
    std::uint32_t parent = none;
    std::uint32_t origin = none;
    std::uint32_t children = 0;    // Where its children start in `children_`.
    std::uint32_t tombstones = 0;  // How many ranges start before its last unemitted node's end.
    std::uint32_t first_piece = none;  // The leftmost so far.
  };

  // A run that hangs from another's node. Children sort by node, then side, then ID.
  struct Child {
    std::uint32_t offset;
    std::uint32_t side_and_run;

    bool is_right() const { return side_and_run >> 31 != 0; }
    std::uint32_t run() const { return side_and_run & 0x7FFFFFFF; }
    std::uint64_t rank() const { return std::uint64_t{offset} << 32 | side_and_run; }
  };

  // Either the subtree of a run's node `from`, whose first child is `next`, or the nodes from
  // `from` up to `next`, ready to emit.
  struct Task {
    enum Kind : std::uint32_t { subtree, nodes, nodes_with_right_child };
    std::uint32_t run;
    std::uint32_t from;
    std::uint32_t next;
    Kind kind;
  };

  void resolve(const Structure& structure) {
    const RunIndex index(structure);
    std::uint32_t tombstone = 0;
    for (std::uint32_t at = 0; at < root_; ++at) {
      const Run& run = runs_[at];
      Links& links = links_[at];
      links.parent = run.parent == no_key ? root_ : index.find(run.parent);
      links.origin = links.parent;
      if (run.origin != run.parent) {
        links.origin = run.origin == no_key ? root_ : index.find(run.origin);
      }
      while (tombstone < tombstones_.size() && tombstones_[tombstone].begin < run.end()) {
        ++tombstone;
      }
      links.tombstones = tombstone;
    }
  }

  // A run is placed where its parent and right origin are. One under inspection counts as
  // waiting, so a cycle waits for ever.
  void place() {
    status_.assign(runs_.size() + 1, Status::unseen);
    status_[root_] = Status::placed;
    std::vector<std::uint32_t> stack;
    for (std::uint32_t start = 0; start < root_; ++start) {
      if (status_[start] != Status::unseen) continue;
      for (std::uint32_t run = start;;) {
        const Links& links = links_[run];
        status_[run] = Status::waiting;
        if (links.parent != none && links.origin != none) {
          const Status parent = status_[links.parent];
          const Status origin = status_[links.origin];
          if (parent == Status::unseen || origin == Status::unseen) {
            stack.push_back(
                std::exchange(run, parent == Status::unseen ? links.parent : links.origin));
            continue;
          }
          status_[run] = std::min(parent, origin);
        }
        if (stack.empty()) break;
        run = stack.back();
        stack.pop_back();
      }
    }
  }

  void sort_children() {
    for (std::uint32_t run = 0; run < root_; ++run) {
      if (status_[run] == Status::placed) ++links_[links_[run].parent].children;
    }
    std::uint32_t total = 0;
    for (Links& links : links_) links.children = total += links.children;
    children_.resize(total);
    for (std::uint32_t run = root_; run-- > 0;) {
      if (status_[run] != Status::placed) continue;
      const std::uint32_t parent = links_[run].parent;
      const Key offset = parent == root_ ? 0 : runs_[run].parent - runs_[parent].key;
      children_[--links_[parent].children] = {
          counter_of(offset), static_cast<std::uint32_t>(runs_[run].side) << 31 | run};
    }
    for (std::uint32_t run = 0; run < root_; ++run) {
      Child* const first = children_.data() + links_[run].children;
      Child* const last = children_.data() + links_[run + 1].children;
      if (last - first > 1)
        std::sort(first, last, [](Child a, Child b) { return a.rank() < b.rank(); });
    }
  }

  void walk() {
    for (std::uint32_t child = links_[root_].children; child < children_.size(); ++child) {
      push_subtree(children_[child].run());
    }
    sort_right_siblings(0);
    while (!stack_.empty()) {
      const Task task = stack_.back();
      stack_.pop_back();
      if (task.kind == Task::subtree) {
        expand(task);
      } else {
        emit(task.run, task.from, task.next, task.kind == Task::nodes_with_right_child);
      }
    }
  }

  void push_subtree(std::uint32_t run) {
    stack_.push_back({run, 0, links_[run].children, Task::subtree});
  }

  // Pushes a subtree's parts from left to right, as far as the first node with right siblings.
  void expand(const Task& task) {
    const std::uint32_t run = task.run;
    const std::uint32_t last = links_[run + 1].children;
    std::uint32_t from = task.from;
    std::uint32_t child = task.next;
    for (; child < last && !children_[child].is_right(); ++child) {
      const std::uint32_t offset = children_[child].offset;
      if (offset > from) stack_.push_back({run, from, offset, Task::nodes_with_right_child});
      from = offset;
      push_subtree(children_[child].run());
    }
    if (child == last) {
      emit(run, from, runs_[run].length, false);
      return;
    }
    const std::uint32_t fork = children_[child].offset;
    stack_.push_back({run, from, fork + 1, Task::nodes_with_right_child});
    const std::size_t siblings = stack_.size();
    for (; child < last && children_[child].offset == fork; ++child) {
      push_subtree(children_[child].run());
    }
    if (fork + 1 < runs_[run].length) stack_.push_back({run, fork + 1, child, Task::subtree});
    sort_right_siblings(siblings);
  }

  void sort_right_siblings(std::size_t first) {
    if (stack_.size() - first < 2) return;
    const auto siblings = std::span(stack_).subspan(first);
    const auto rank = [&](const Task& task) { return std::pair(origin_rank(task.run), task.run); };
    if (!std::ranges::is_sorted(siblings, {}, rank)) std::ranges::sort(siblings, {}, rank);
  }

  // 0 for the end of the list, and more the further left a run's right origin stands. An origin
  // that can never have come directly after the parent counts as the end.
  std::uint32_t origin_rank(std::uint32_t run) const {
    const std::uint32_t holder = links_[run].origin;
    const Key origin = runs_[run].origin;
    if (order_ == Order::fugue || !is_emitted(holder, origin)) return 0;
    const Run node = runs_[holder].slice({origin, origin + 1});
    const std::uint32_t above = origin == runs_[holder].key ? links_[holder].parent : holder;
    if (node.side == Side::right && is_emitted(above, node.parent)) return 0;
    return links_[holder].first_piece + 1;
  }

  bool is_emitted(std::uint32_t run, Key key) const {
    const std::uint32_t piece = links_[run].first_piece;
    return piece != none && layout_.pieces[piece].key <= key;
  }

  // Adds a stretch of a run, from right to left, cut where tombstones begin and end.
  void emit(std::uint32_t run, std::uint32_t from, std::uint32_t to, bool has_right) {
    Links& links = links_[run];
    const Key begin = runs_[run].key + from;
    for (Key end = runs_[run].key + to; end > begin; has_right = true) {
      while (links.tombstones > 0 && tombstones_[links.tombstones - 1].begin >= end) {
        --links.tombstones;
      }
      const Range nearest = links.tombstones > 0 ? tombstones_[links.tombstones - 1] : Range{};
      const bool dead = nearest.end >= end;
      const Key start = std::max(begin, dead ? nearest.begin : nearest.end);
      successors_.push_back(links.first_piece);
      links.first_piece = static_cast<std::uint32_t>(layout_.pieces.size());
      // In place, since copying a piece that was just built stalls the processor.
      Piece& piece = layout_.pieces.emplace_back();
      piece.key = start;
      piece.length = counter_of(end - start);
      piece.dead = dead;
      piece.has_right = has_right;
      end = start;
    }
  }

  void turn_around() {
    auto& pieces = layout_.pieces;
    const std::size_t placed = layout_.placed;
    layout_.by_id.resize(pieces.size());
    std::size_t live = 0;
    for (std::uint32_t run = 0; run < root_; ++run) {
      for (std::uint32_t at = links_[run].first_piece; at != none; at = successors_[at]) {
        const std::size_t mirror = at < placed ? placed : placed + pieces.size();
        layout_.by_id[live] = static_cast<std::uint32_t>(mirror - 1 - at);
        live += pieces[at].dead ? 0U : 1U;
      }
    }
    layout_.by_id.resize(live);
    std::ranges::reverse(std::span(pieces).first(placed));
    std::ranges::reverse(std::span(pieces).subspan(placed));
  }

  const std::vector<Run>& runs_;
  const Ranges& tombstones_;
  Order order_;
  std::uint32_t root_;
  std::vector<Links> links_;
  std::vector<Status> status_;
  std::vector<Child> children_;
  std::vector<Task> stack_;
  std::vector<std::uint32_t> successors_;  // For each piece, the next one of its run.
  Layout layout_;
};

}  // namespace

Layout arrange(const Structure& structure, Order order) {
  return Arranger(structure, order).arrange();
}

}  // namespace fugue
