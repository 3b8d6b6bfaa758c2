// Plans are made here from values alone, with no file system.

#include "sync/plan/plan.hpp"

#include "support/catch.hpp"
#include "sync/store/file_bytes.hpp"

namespace fugue::test {
namespace {

using Texts = std::map<std::string, std::string>;

// A carrier's states, by name.
using Shelf = std::map<std::string, State>;

// A device whose files are strings, and whose plans all go well.
class Planning {
 public:
  explicit Planning(Shelf& carrier) : carrier_(carrier) {}

  Plan pass(const Request* request = nullptr) {
    Ledger ledger(store_, now += one_second);
    ledger.load_all();
    ledger.books.carriers = {{"/box", 1}};
    CarrierView view = view_for(ledger);
    PlanInput input{scan_for(ledger)};
    input.guard.earlier = missing;
    input.request = request;
    request == nullptr ? input.carriers.push_back(&view) : void(input.cause = request->cause());
    report = {};
    Plan plan = make_plan(ledger, *tree, std::move(input), report);
    steps = ledger.books.steps;
    if (missing) missing = plan.missing;
    for (const Put& put : request == nullptr ? plan.puts.at(0) : std::vector<Put>()) {
      carrier_[hex(put.state)] = ledger.objects.state(put.state);
      ledger.at(put.document).carried.push_back({1, hex(put.state), 100, now});
    }
    for (const Step& step : steps) {
      files.erase(ledger.at(step.document).file.path);
      if (step.result) files[step.result.path] = bytes_in(ledger.objects, step.result);
    }
    finish_steps(ledger, std::vector(steps.size(), Fate::taken), report);
    ledger.save();
    return plan;
  }

  std::vector<Reason> reasons() const {
    std::vector<Reason> all;
    for (const Notice& notice : report.found) all.push_back(notice.reason);
    return all;
  }

  Texts files;
  std::unique_ptr<TreeView> tree = std::make_unique<TreeView>(Place{"/notes", {}});
  std::optional<MissingSince> missing;
  Time now = 1000 * one_day;
  Report report;
  std::vector<Step> steps;

 private:
  Scan scan_for(Ledger& ledger) const {
    Scan scan;
    Texts rest = files;
    const auto read = [&](const std::string& path) {
      return LocalFile{path, ledger.objects.put_text(files.at(path)), {}, {files.at(path).size()}};
    };
    for (const auto& [id, tracked] : ledger.loaded) {
      const std::string& path = tracked.file.path;
      if (tracked.file && rest.erase(path) == 0) scan.gone.push_back(id);
      if (files.contains(path) && hash128(files.at(path)) != tracked.file.content)
        scan.edited.emplace_back(id, read(path));
    }
    for (const auto& [path, text] : rest) scan.fresh.push_back(read(path));
    return scan;
  }

  CarrierView view_for(Ledger& ledger) {
    CarrierView view;
    view.number = 1;
    view.read = [this](const std::string& name) { return carrier_.at(name); };
    for (const auto& [name, state] : carrier_) {
      const Tracked* tracked = ledger.find(state.identity.document);
      if (tracked == nullptr || std::ranges::count(tracked->carried, name, &Carried::name) == 0)
        view.arrivals.emplace_back(state.identity.document,
                                   Carried{1, name, 100, now, 0, ledger.objects.put(state)});
    }
    return view;
  }

  Shelf& carrier_;
  Store store_;
};

struct TwoPlannings {
  TwoPlannings() {
    a.files = {{"trip.md", trip}};
    a.pass();
    b.pass();
  }

  const std::string trip = "Book the night train\nAsk about the flat\nWater the plants\n";
  Shelf carrier;
  Planning a{carrier};
  Planning b{carrier};
};

TEST_CASE_METHOD(TwoPlannings,
                 "a plan puts what the carrier lacks, and steps for what the files lack",
                 "[sync]") {
  CHECK((a.steps.empty() && a.report.published == 1));
  CHECK((b.steps.size() == 1 && b.report.published == 0 && b.files == a.files));
  CHECK((a.pass().puts.at(0).empty() && a.steps.empty() && a.report.events.empty()));
  a.files["trip.md"] += "Pack\n";
  const Digest sent = a.pass().puts.at(0).at(0).state;
  CHECK(carrier.at(hex(sent)).values == "Pack\n");
}

TEST_CASE_METHOD(TwoPlannings, "a plan records an edit before it joins, and has it follow a rename",
                 "[sync]") {
  a.files = {{"travel/lisbon.md", trip}};
  a.pass();
  CHECK(a.report.events.at(0).kind == FileEvent::Kind::renamed);
  b.files["trip.md"] += "Pack\n";
  b.pass();
  REQUIRE(b.steps.size() == 2);
  CHECK(!b.steps[0].result);
  CHECK(b.files == Texts{{"travel/lisbon.md", trip + "Pack\n"}});
}

TEST_CASE_METHOD(TwoPlannings,
                 "a plan has no step for a file that is in use or in the way, and says why",
                 "[sync]") {
  struct BusyTree : TreeView {
    using TreeView::TreeView;
    bool is_being_written(const std::string& path) override { return path == "trip.md"; }
    std::string obstacle_above(const std::string& path) override {
      return path == "link/new.md" ? "link" : "";
    }
  };
  b.tree = std::make_unique<BusyTree>(Place{"/notes", {}});
  a.files = {{"trip.md", trip + "Pack\n"}, {"link/new.md", "new\n"}};
  a.pass();
  b.pass();
  CHECK(b.steps.empty());
  CHECK((b.reasons() == std::vector{Reason::being_written, Reason::in_the_way}));
  b.tree = std::make_unique<TreeView>(Place{"/notes", {}});
  b.pass();
  CHECK(b.files == a.files);
}

TEST_CASE_METHOD(TwoPlannings,
                 "a plan holds back the removal of everything, and a watch's any for a while",
                 "[sync]") {
  a.missing.emplace();
  for (int at = 0; at < 20; ++at) a.files[std::to_string(at)] = "note\n";
  a.pass();
  a.files.erase("trip.md");
  CHECK((a.pass().puts.at(0).empty() && a.report.wants_look_soon));
  a.now += one_minute;
  CHECK(a.pass().puts.at(0).size() == 1);
  a.missing.reset();
  a.files.clear();
  CHECK(a.pass().puts.at(0).empty());
  CHECK((a.reasons() == std::vector{Reason::all_vanished}));
}

TEST_CASE_METHOD(TwoPlannings, "a plan for an undo takes back what came, and keeps a later edit",
                 "[sync]") {
  a.files["trip.md"] += "Pack\n";
  a.pass();
  b.pass();
  const Time arrival = b.now;
  b.files["trip.md"].insert(0, "# Trip\n");
  const Request undo{Request::Kind::undo};
  CHECK(b.pass(&undo).answer.value().subject == arrival);
  CHECK(b.files.at("trip.md") == "# Trip\n" + trip);
  b.pass();
  a.pass();
  CHECK(a.files == b.files);
}

}  // namespace
}  // namespace fugue::test
