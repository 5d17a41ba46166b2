// What people paste when they ask about memory, and ttlscope cannot judge a server by.
#include "engine/base/text.h"
#include "engine/evidence/readers/reader.h"

#include <algorithm>
#include <array>

namespace ttlscope {
namespace {

/// Whether each of the words, which are in lower case, stands on some line. Comments count, as redis-cli prints some.
bool hasAll(const TextFile& file, std::initializer_list<std::string_view> words) {
    const std::string text = lowered(file.text());
    return std::ranges::all_of(words, [&](std::string_view word) { return contains(text, word); });
}

bool isKeySummary(const TextFile& file) {
    return hasAll(file, {"scanning the entire keyspace"}) || hasAll(file, {"biggest ", " found "}) ||
           hasAll(file, {"sampled ", " keys in the keyspace"}) || hasAll(file, {"hot key", " found "});
}

/// The headings of rdb-tools, of rdb-cli and of those that people write by hand.
bool isKeyTable(const TextFile& file) {
    const auto first = std::ranges::find_if(file.lines, [](const std::string& line) { return !trimmed(line).empty(); });
    const TextFile headings{file.name, {}, {first == file.lines.end() ? "" : *first}};
    return hasAll(headings, {"key", "size_in_bytes"}) || hasAll(headings, {"key", "size_readable"}) ||
           hasAll(headings, {"database", "type", "key", "encoding"}) ||
           (trimmed(headings.lines.front()).starts_with('|') && hasAll(headings, {"key"}) && hasAll(file, {"---"}));
}

bool isStreamInfo(const TextFile& file) {
    return hasAll(file, {"radix-tree-"}) || hasAll(file, {"last-delivered-id", "pending"});
}

/// Each entry starts with its id, its Unix time and its duration, whether redis-cli has numbered them or not.
bool isSlowLog(const TextFile& file) {
    std::vector<std::int64_t> run;
    for (const std::string& line : file.lines) {
        const std::string_view text = trimmed(line);
        const auto number = toInteger(text.substr(text.rfind(' ') + 1));
        if (number && (!contains(text, ' ') || contains(text, "(integer)"))) {
            run.push_back(*number);
        } else if (run.size() == 3 && run[1] > 1'000'000'000 && !text.empty()) {
            return true;
        } else {
            run.clear();
        }
    }
    return false;
}

/// A line has the process and its role, such as "7:M", before its date. Docker puts more in front.
bool isServerLog(const TextFile& file) {
    const auto isEntry = [](const std::string& line) {
        const std::vector<std::string_view> words = split(line, ' ');
        for (std::size_t i = 0; i + 2 < words.size(); ++i) {
            const std::string_view role = words[i].substr(words[i].size() - std::min<std::size_t>(2, words[i].size()));
            const bool isProcess = role == ":M" || role == ":S" || role == ":C" || role == ":X";
            if (isProcess && words[i + 1].size() == 2 && toInteger(words[i + 1]) && words[i + 2].size() == 3) {
                return true;
            }
        }
        return false;
    };
    return std::ranges::any_of(file.lines, isEntry);
}

bool isErrorReply(const TextFile& file) {
    return hasAll(file, {"oom command not allowed"}) || hasAll(file, {"misconf ", "stop-writes-on-bgsave-error"});
}

bool isDoctorsReport(const TextFile& file) {
    return hasAll(file, {"sam, i detected"}) || hasAll(file, {"hi sam, "}) || hasAll(file, {"dave, ", "latency"});
}

constexpr FileReader unread(std::string_view kind, bool (*recognises)(const TextFile&), std::string_view instead) {
    return {.kind = kind,
            .recognises = recognises,
            .read = nullptr,
            .gives = FileReader::Gives::Nothing,
            .instead = instead};
}

} // namespace

std::span<const FileReader> unreadKinds() {
    static constexpr std::array kAll{
        unread("the output of redis-cli --bigkeys, --memkeys or --hotkeys", isKeySummary,
               "It names only a few keys. Give the server's address with --scan, which adds up all families of keys, "
               "or give a snapshot"),
        unread("a table of keys", isKeyTable,
               "Give the snapshot that it was made from, or the server's address with --scan"),
        unread("the output of XINFO", isStreamInfo,
               "Give a snapshot, which shows each stream's entries and pending deliveries with their memory"),
        unread("the output of SLOWLOG", isSlowLog, "Give the output of INFO ALL, which has the time of each command"),
        unread("a server's log", isServerLog, "Give the output of INFO ALL, and of CLIENT LIST if clients are closed"),
        unread("an error that a client got", isErrorReply,
               "Give the output of INFO ALL, which shows why the server refuses writes"),
        unread("the output of MEMORY DOCTOR or LATENCY DOCTOR", isDoctorsReport, "Give the output of INFO ALL")};
    return kAll;
}

} // namespace ttlscope
