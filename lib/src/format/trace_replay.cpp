#include <algorithm>
#include <memory>
#include <unordered_map>
#include <utility>

#include "crdt/replica.hpp"
#include "format/trace.hpp"
#include "fugue/error.hpp"

namespace fugue {
namespace {

std::uint64_t first_agent() {
  return 0;
}

void apply(const Trace& trace, std::size_t number, Editor& editor) {
  try {
    for (const Trace::Patch& patch : trace.transactions[number].patches) {
      if (patch.deleted > 0) editor.erase(patch.index, patch.deleted);
      editor.insert(patch.index, patch.inserted, count_code_points(patch.inserted));
    }
  } catch (const Error& error) {
    throw Error(error.code(), "transaction " + std::to_string(number) + ": " + error.what());
  }
}

// Gives each agent a working copy, and brings it up to a transaction's parents with deltas.
class ConcurrentReplay {
 public:
  ConcurrentReplay(const Trace& trace, State start) : trace_(trace), start_(std::move(start)) {
    for (std::size_t number = 0; number < trace.transactions.size(); ++number) {
      agents_[trace.transactions[number].agent].last = number;
    }
  }

  State run() {
    for (std::size_t number = 0; number < trace_.transactions.size(); ++number) {
      const std::uint64_t name = trace_.transactions[number].agent;
      Agent& agent = agents_[name];
      if (!agent.copy) agent.copy = std::move(spare_);
      if (!agent.copy || !catch_up(*agent.copy, number)) {
        agent.copy = std::make_unique<Copy>(Copy{Replica(start_, first_agent), {}, {}});
        catch_up(*agent.copy, number);
      }
      Replica& replica = agent.copy->replica;
      replica.write_as(name);
      Editor& editor = replica.editor();
      editor.write_as(name, agent.counter);
      apply(trace_, number, editor);
      agent.counter = editor.next_counter();
      deltas_.push_back(replica.take_delta());
      if (agent.last == number) spare_ = std::move(agent.copy);
    }
    return spare_ ? spare_->replica.state() : start_;
  }

 private:
  struct Copy {
    Replica replica;
    std::vector<bool> holds;  // By transaction.
    std::optional<std::size_t> head;
  };
  struct Agent {
    std::unique_ptr<Copy> copy;
    std::uint64_t counter = 0;
    std::size_t last = 0;
  };

  // False where the copy holds something that the transaction has not seen.
  bool catch_up(Copy& copy, std::size_t number) {
    copy.holds.resize(number + 1);
    copy.holds[number] = true;
    bool met_head = !copy.head;
    std::vector<std::size_t> missing{number};
    for (std::size_t at = 0; at < missing.size(); ++at) {
      for (const std::size_t parent : trace_.transactions[missing[at]].parents) {
        met_head = met_head || parent == copy.head;
        if (!copy.holds[parent]) missing.push_back(parent);
        copy.holds[parent] = true;
      }
    }
    if (!met_head) return false;
    copy.head = number;
    std::ranges::sort(missing);
    missing.pop_back();

    // A delta that the editor cannot take in place closes it; the rest then go in one join.
    std::vector<State> rest;
    for (const std::size_t earlier : missing) {
      if (copy.replica.open_editor_if_any() != nullptr) {
        copy.replica.join(deltas_[earlier]);
      } else {
        rest.push_back(deltas_[earlier]);
      }
    }
    if (!rest.empty()) copy.replica.join(join_all(std::move(rest)));
    return true;
  }

  const Trace& trace_;
  State start_;
  std::unordered_map<std::uint64_t, Agent> agents_;
  std::unique_ptr<Copy> spare_;  // Of the agent that finished last.
  std::vector<State> deltas_;
};

State replay_sequential(const Trace& trace, State start) {
  Replica replica(std::move(start), first_agent);
  for (std::size_t number = 0; number < trace.transactions.size(); ++number) {
    apply(trace, number, replica.editor());
  }
  return replica.state();
}

}  // namespace

State replay(const Trace& trace, Order order) {
  State start = first_state(identify(order, Payload::text, trace.start), trace.start);
  State result = trace.concurrent ? ConcurrentReplay(trace, std::move(start)).run()
                                  : replay_sequential(trace, std::move(start));
  if (trace.end && shown_values(result) != *trace.end) {
    throw Error(Error::Code::bad_argument,
                "the replayed text differs from the trace's `endContent`; check --order, or remove "
                "that field to import it anyway");
  }
  return result;
}

}  // namespace fugue
