#include "git/line_merge.hpp"

#include "git/repository.hpp"
#include "io/paths.hpp"
#include "io/safe_write.hpp"

namespace fugue {
namespace {

// For `git fast-import`: a commit of one file on each of three branches.
std::string commits_of(const std::array<std::string, 3>& texts) {
  constexpr std::array branches{"base", "ours", "theirs"};
  std::string stream;
  for (std::size_t at = 0; at < texts.size(); ++at) {
    stream.append("commit refs/heads/").append(branches.at(at));
    stream.append("\ncommitter fugue <fugue@localhost> 0 +0000\ndata 0\n");
    if (at > 0) stream.append("from refs/heads/base\n");
    stream.append("M 100644 inline text\ndata ").append(std::to_string(texts.at(at).size()));
    stream.append("\n").append(texts.at(at)).append("\n");
  }
  return stream;
}

}  // namespace

std::string LineMerge::git(std::vector<std::string> words, const std::string& input) const {
  words.insert(words.begin(),
               {"git", "--git-dir=" + repository_, "-c", "merge.conflictStyle=diff3"});
  Finished result = run_program(words, apart_from_caller({{}, input}));
  // A merge with conflicts ends with 1.
  if (result.status > 1) throw_git_error(result);
  return std::move(result.output);
}

void LineMerge::make_repository() {
  const std::string& folder = folder_.emplace(files_).path;
  repository_ = join_path(folder, "git");
  stream_ = join_path(folder, "commits");
  git({"init", "--quiet", "--bare", "--template="});
  make_folders(files_, join_path(repository_, "info"));
  files_.create(join_path(repository_, "info/attributes"),
                "* merge=text conflict-marker-size=" + std::to_string(marker_size_) + "\n", {});
}

std::string LineMerge::merged(const std::array<std::string, 3>& texts) {
  if (repository_.empty()) make_repository();
  files_.create(stream_, commits_of(texts), {});
  git({"fast-import", "--quiet", "--force"}, stream_);
  files_.remove(stream_);
  const std::string tree = git({"merge-tree", "--write-tree", "ours", "theirs"});
  return git({"cat-file", "blob", tree.substr(0, tree.find('\n')) + ":text"});
}

}  // namespace fugue
