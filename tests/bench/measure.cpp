#include "bench/measure.hpp"

#include <algorithm>
#include <chrono>
#include <fstream>
#include <iostream>
#include <stdexcept>

#include "crdt/limits.hpp"
#include "io/file_system.hpp"

namespace fugue::bench {

void report(const std::string& name, double value) {
  std::cout << "[\"" << name << "\"," << std::to_string(value) << "]\n";
}

void check(bool holds, const std::string& what) {
  if (!holds) throw std::runtime_error("wrong result: " + what);
}

std::vector<double> median_times(const std::vector<Job>& jobs, const Job& prepare) {
  using Clock = std::chrono::steady_clock;
  std::vector<std::vector<double>> times(jobs.size());
  const auto deadline = Clock::now() + std::chrono::milliseconds(1500);
  for (int round = 0; round < 6 || (round < 400 && Clock::now() < deadline); ++round) {
    for (std::size_t at = 0; at < jobs.size(); ++at) {
      if (prepare) prepare();
      const auto start = Clock::now();
      jobs[at]();
      const std::chrono::duration<double, std::milli> took = Clock::now() - start;
      if (round > 0) times[at].push_back(took.count());
    }
  }
  std::vector<double> medians;
  for (std::vector<double>& all : times) {
    std::ranges::sort(all);
    medians.push_back(all[all.size() / 2]);
  }
  return medians;
}

std::string read(const std::string& path) {
  return real_file_system().read(path, max_file_bytes);
}

void write(const std::string& path, std::string_view bytes) {
  std::ofstream(path, std::ios::binary) << bytes;
}

Trace read_trace(const std::string& path) {
  return parse_trace(read(path));
}

void apply(Document& document, const Trace& trace, std::size_t offset) {
  for (const Trace::Transaction& transaction : trace.transactions) {
    for (const auto& [index, deleted, inserted] : transaction.patches) {
      if (deleted > 0) document.erase(offset + index, deleted);
      if (!inserted.empty()) document.insert(offset + index, inserted);
    }
  }
}

}  // namespace fugue::bench
