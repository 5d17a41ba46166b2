#include "engine/base/fail.h"
#include "engine/base/limits.h"
#include "engine/base/text.h"
#include "engine/cache/commands/reply.h"
#include "engine/evidence/readers/reader.h"

#include <glob.h>

#include <algorithm>
#include <array>
#include <set>

namespace ttlscope {
namespace {

namespace fs = std::filesystem;

std::string_view firstWord(std::string_view line) {
    line = trimmed(line);
    const std::string_view word = line.substr(0, line.find_first_of(" \t=:"));
    return word.size() > 2 && word.front() == word.back() && (word[0] == '"' || word[0] == '\'')
               ? word.substr(1, word.size() - 2)
               : word;
}

std::vector<fs::path> filesMatching(const fs::path& folder, const std::string& pattern) {
    std::string escaped;
    for (const char letter : folder.native()) {
        escaped.append(std::string_view("*?[\\").find(letter) == std::string_view::npos ? "" : "\\").push_back(letter);
    }
    std::vector<fs::path> files;
    glob_t matches{};
    if (glob((fs::path(escaped) / pattern).c_str(), 0, nullptr, &matches) == 0) {
        files.assign(matches.gl_pathv, matches.gl_pathv + matches.gl_pathc);
    }
    globfree(&matches);
    std::error_code ignored;
    std::erase_if(files, [&](const fs::path& file) { return !fs::is_regular_file(file, ignored); });
    return files;
}

class ConfReader {
public:
    explicit ConfReader(FoundSettings& found) : found_(found) {}

    void read(const TextFile& file) {
        open_.push_back(file.file);
        for (std::size_t index = 0; index < file.lines.size(); ++index) {
            const std::string name = lowered(firstWord(file.lines[index]));
            if (name == "include") {
                include(file, index, valueOf(file, index, name));
            } else if (const auto words = name == "dir" ? splitWords(trimmed(file.lines[index])) : std::nullopt) {
                folder_ = words->size() == 2 ? folder_ / words->back() : folder_;
            } else if (concernsUs(name)) {
                found_.takeDirective(file.place(index), name, valueOf(file, index, name));
            }
        }
        open_.pop_back();
    }

private:
    std::string valueOf(const TextFile& file, std::size_t index, std::string_view name) {
        bool comment = false;
        const auto words = splitWords(trimmed(file.lines[index]), &comment);
        if (!words || words->size() != 2 || !sameWord(words->front(), name)) {
            const std::string_view rest = trimmed(trimmed(file.lines[index]).substr(name.size()));
            const bool variable = rest.starts_with("${") || rest.starts_with("{{");
            fail("{}: {}: found {}{}, expected one value after a space", file.place(index), name,
                 variable ? "the unexpanded variable " : "",
                 variable            ? excerpt(rest.substr(0, rest.find_first_not_of('}', rest.find('}'))))
                 : !words            ? "unbalanced quotes"
                 : words->size() > 2 ? "several words"
                                     : "none");
        }
        if (comment) {
            found_.warn(
                {file.place(index), "a real server refuses a comment after a value; give the comment its own line"});
        }
        return words->back();
    }

    void include(const TextFile& from, std::size_t index, const std::string& pattern) {
        // A server looks in its `dir`. Files that were copied from it usually lie side by side.
        const fs::path beside = from.file.parent_path();
        std::vector<fs::path> files;
        for (const fs::path& folder : {beside / folder_, folder_, beside, fs::path()}) {
            files = files.empty() ? filesMatching(folder, pattern) : files;
        }
        if (files.empty()) {
            found_.leaveOut(
                from.place(index),
                fmt::format("the included file \"{}\" was not found, so its settings are missing", printable(pattern)));
        }
        for (const fs::path& file : files) {
            std::error_code ignored;
            if (std::ranges::any_of(open_,
                                    [&](const fs::path& outer) { return fs::equivalent(outer, file, ignored); })) {
                fail("{}: {} includes itself, in a loop", from.place(index), excerpt(pattern));
            }
            bytes_ += fs::file_size(file, ignored);
            if (++includes_ > limits::kIncludes || std::ssize(open_) > limits::kNesting ||
                bytes_ > limits::kLineBytes) {
                fail("{}: the includes pass the limit of {} files, {} deep and {} MB in all", from.place(index),
                     limits::kIncludes, limits::kNesting, limits::kLineBytes >> 20);
            }
            read(within(from.place(index), [&] { return TextFile::read(file); }));
        }
    }

    FoundSettings& found_;
    fs::path folder_;
    std::vector<fs::path> open_;
    int includes_ = 0;
    std::uintmax_t bytes_ = 0;
};

bool looksLikeRedisConf(const TextFile& file) {
    constexpr auto kCommon = std::to_array<std::string_view>(
        {"include", "port", "bind", "save", "dir", "appendonly", "requirepass", "masterauth", "user", "loglevel",
         "logfile", "daemonize", "protected-mode", "timeout", "replicaof", "unixsocket", "maxclients",
         "cluster-enabled", "loadmodule"});
    // Other programs' files have a port, a user or an include too, so one of those is no evidence.
    std::set<std::string> common;
    bool isCode = false;
    for (const std::string& line : file.lines) {
        const std::string name = lowered(firstWord(line));
        const std::string_view rest = trimmed(trimmed(line).substr(name.size()));
        if (concernsUs(name) && (contains(name, '-') || name == "maxmemory" || rest.find(' ') > rest.find('#') ||
                                 (!contains(rest, ' ') && !rest.starts_with(':')))) {
            return true;
        }
        isCode = isCode || (!name.starts_with('#') && (rest.ends_with(';') || rest.ends_with('{')));
        if (std::ranges::find(kCommon, name) != kCommon.end() && !rest.empty() && !rest.starts_with('=') &&
            !rest.starts_with(':')) {
            common.insert(name);
        }
    }
    return (common.size() > 1 && !isCode) || common.contains("requirepass") || common.contains("appendonly") ||
           (common.contains("include") && !isCode && file.file.extension() == ".conf");
}

} // namespace

FileReader redisConfReader() {
    return {.kind = "a redis.conf",
            .recognises = looksLikeRedisConf,
            .read = [](const TextFile& file, ServerNode& node) { ConfReader(node.configured).read(file); },
            .mayLeaveDefaults = true};
}

} // namespace ttlscope
