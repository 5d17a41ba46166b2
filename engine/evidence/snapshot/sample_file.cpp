#include "engine/evidence/snapshot/sample_file.h"

#include "engine/base/fail.h"
#include "engine/base/limits.h"
#include "engine/base/quantities.h"
#include "engine/base/text.h"
#include "engine/cache/commands/reply.h"

namespace ttlscope {
namespace {

constexpr std::string_view kSampleOpening = "ttlscope-sample ";
constexpr std::int64_t kLargestInSample = 1LL << 62;
constexpr auto kSpreadsInSample =
    std::to_array<std::pair<std::string_view, LogHistogram Family::*>>({{"ttls", &Family::untilDeadline},
                                                                        {"sizes", &Family::sizes},
                                                                        {"idle", &Family::idleSeconds},
                                                                        {"lfu", &Family::frequency}});

/// A figure that is not known, or is infinite, is written as -1.
double orMinusOne(double figure) { return std::isfinite(figure) ? figure : -1; }

std::string linesOf(std::string_view kind, const Family& family) {
    std::string text = fmt::format("{} {} {} {} {}\n", kind, family.database, quotedBytes(family.pattern),
                                   family.isGiven                         ? "given"
                                   : family.known() == &kNamedCeleryQueue ? "celery"
                                                                          : "found",
                                   family.bytesVariance);
    for (const auto& [name, part] : {std::pair{"permanent", &family.permanent}, {"live", &family.live}}) {
        text += fmt::format("  {} {} {} {} {}\n", name, part->keys, part->bytes, part->nameBytes, part->elements);
    }
    for (const TypeShare& share : family.types) {
        text += fmt::format("  type {} {} {}\n", share.type, share.keys, share.bytes);
    }
    for (const LargeKey& key : family.largest) {
        text += fmt::format("  largest {} {} {} {} {}\n", key.type, key.bytes, orMinusOne(key.elements),
                            orMinusOne(key.secondsLeft), quotedBytes(key.name));
    }
    if (const auto form = family.forms.usual(); form && form->pattern() == family.pattern) {
        text += fmt::format("  form {}\n", quotedBytes(form->example()));
    }
    const auto addPairs = [&](std::string_view name, std::size_t count, const auto& valueAt, const auto& keysAt) {
        std::string pairs;
        for (std::size_t i = 0; i < count; ++i) {
            pairs += keysAt(i) > 0 ? fmt::format(" {} {}", valueAt(i), keysAt(i)) : "";
        }
        text += pairs.empty() ? "" : fmt::format("  {}{}\n", name, pairs);
    };
    for (const auto& [name, member] : kSpreadsInSample) {
        const LogHistogram& spread = family.*member;
        addPairs(
            name, spread.bins(), [&](std::size_t bin) { return spread.valueOf(bin); },
            [&](std::size_t bin) { return spread.countIn(bin); });
    }
    addPairs(
        "coming", family.coming.keys.size(), [](std::size_t slot) { return slot * DeadlineSlots::kSeconds; },
        [&](std::size_t slot) { return family.coming.keys[slot]; });
    return text;
}

class SampleReader {
public:
    SampleReader(const CensusRequest& request, bool listsKeys) : request_(request), listsKeys_(listsKeys) {}

    void take(std::vector<std::string> words) {
        words_ = std::move(words);
        const bool isEarly = !counter_ && family_ == nullptr;
        if (is("server", 6) && !count_.server.time) {
            count_.server.product = words_[1] == kValkey.name ? &kValkey : &kRedis;
            count_.server.version = printable(words_[2].substr(0, 20));
            count_.server.time = Seconds(whole(3, 0, 1LL << 40));
            count_.server.usedBytes = static_cast<double>(whole(4, 0));
            count_.server.replicationId = words_[5];
        } else if (is("database", listsKeys_ ? 4 : 5) && count_.server.time && isEarly) {
            KeyCount::Database& database = count_.databases[whole(1, 0, limits::kDatabases - 1)];
            database.keys = static_cast<double>(whole(2, 0, limits::kServerKeys));
            owedKeys_ += listsKeys_ ? whole(3, 1, limits::kServerKeys) : 0;
            database.volatileKeys = listsKeys_ ? std::nan("") : figure(3);
            database.walkedShare = listsKeys_ || figure(4, -1) <= 0 ? std::nan("") : std::min(figure(4), 1.0);
        } else if (is("end", 1) && !listsKeys_) {
            hasEnded_ = true;
        } else if (hasEnded_ ||
                   !(listsKeys_ ? takeKey() : takeFamily() || (family_ != nullptr && takePart(*family_)))) {
            fail("expected a line for the server, then one for each database, then those of the keys");
        }
    }

    KeyCount finish(const std::string& name) {
        const auto isHollow = [](const Family& family) { return family.all().keys < 1 || family.types.empty(); };
        if (!count_.server.time || (listsKeys_ ? owedKeys_ != 0 : !hasEnded_) ||
            std::ranges::any_of(count_.met, isHollow) || std::ranges::any_of(count_.lookedUp, isHollow)) {
            fail("{}: it does not hold as many keys as it says, so it was cut short or edited", name);
        }
        KeyCount count = counter_ ? counter_->finish() : std::move(count_);
        count.server.name = name;
        return count;
    }

private:
    [[nodiscard]] bool is(std::string_view kind, std::size_t words) const {
        return words_.size() == words && words_[0] == kind;
    }
    [[nodiscard]] std::int64_t whole(std::size_t index, std::int64_t least,
                                     std::int64_t most = kLargestInSample) const {
        return parseCount(words_[index], least, most);
    }
    [[nodiscard]] double figure(std::size_t index, double least = 0, double most = 1e15) const {
        const double value = toNumber(words_[index]).value_or(std::nan(""));
        if (!(value >= least && value <= most)) {
            fail("found {}, expected a number from {} to {}", excerpt(words_[index]), least, most);
        }
        return value;
    }

    bool takeKey() {
        if (!(is("key", 9) || is("key", 10)) || !count_.databases.contains(whole(1, 0))) {
            return false;
        }
        KeyCounter& counter = counter_ ? *counter_ : counter_.emplace(count_, request_);
        counter.addMet(
            {whole(1, 0), words_.back(), words_[2], whole(3, -1), whole(4, 1), whole(5, -1), whole(6, -1, 255)},
            words_[8], static_cast<double>(whole(7, 0, limits::kStringBytes)));
        --owedKeys_;
        return true;
    }

    bool takeFamily() {
        if (!(is("met", 5) || is("looked-up", 5)) || !count_.databases.contains(whole(1, 0))) {
            return false;
        }
        family_ = &(words_[0] == "met" ? count_.met : count_.lookedUp)
                       .emplace_back(Family{.database = whole(1, 0),
                                            .pattern = words_[2],
                                            .isGiven = words_[3] == "given",
                                            .bytesVariance = figure(4, 0, 1e40)});
        family_->recognised = words_[3] == "celery" ? &kNamedCeleryQueue : nullptr;
        return true;
    }

    bool takePart(Family& family) {
        const auto* spread =
            std::ranges::find_if(kSpreadsInSample, [&](const auto& one) { return is(one.first, words_.size()); });
        if (is("permanent", 5) || is("live", 5)) {
            (words_[0] == "live" ? family.live : family.permanent) =
                KeyTotals{figure(1), figure(2), figure(3), figure(4), figure(1)};
            family.recognisedKeys = family.recognised != nullptr ? family.all().keys : 0;
        } else if (is("type", 4)) {
            family.addType({constantTypeName(words_[1]), figure(2), figure(3)});
        } else if (is("largest", 6)) {
            family.addLargest({family.database, request_.showsNames ? words_[5] : family.pattern,
                               constantTypeName(words_[1]), figure(3, -1) < 0 ? std::nan("") : figure(3), 1,
                               figure(4, -1, 1e17) < 0 ? HUGE_VAL : figure(4, 0, 1e17), figure(2)});
        } else if (is("form", 2)) {
            family.forms.add(words_[1]);
        } else if (words_.size() % 2 == 1 && (spread != kSpreadsInSample.end() || words_[0] == "coming")) {
            for (std::size_t i = 1; i < words_.size(); i += 2) {
                spread != kSpreadsInSample.end()
                    ? (family.*spread->second).add(static_cast<std::uint64_t>(figure(i)), figure(i + 1))
                    : family.coming.add(whole(i, 0), static_cast<float>(figure(i + 1)));
            }
        } else {
            return false;
        }
        return true;
    }

    const CensusRequest& request_;
    bool listsKeys_;
    std::vector<std::string> words_;
    KeyCount count_;
    std::optional<KeyCounter> counter_;
    Family* family_ = nullptr;
    std::int64_t owedKeys_ = 0;
    bool hasEnded_ = false;
};

} // namespace

std::string sampleText(const KeyCount& count) {
    const SnapshotInfo& server = count.server;
    std::string text = fmt::format(
        "{}2\n# server: product, version, Unix time, used_memory, replication id\n"
        "# database: number, keys and keys with a TTL by INFO, the share that was walked\n"
        "# met, looked-up: database, pattern, origin, the sum of its keys' squared sizes. The lines below are of the "
        "keys that were read\n"
        "#   permanent, live: keys, bytes, bytes of names, elements\n"
        "#   largest: type, bytes, elements, seconds left, name\n"
        "#   ttls (in eighths of a second), sizes, idle, lfu, coming (in seconds): pairs of a value and its keys\n"
        "server {} {} {} {:.0f} {}\n",
        kSampleOpening, server.product->name, quotedBytes(server.version), server.time.value_or(0s).count(),
        server.usedBytes, quotedBytes(server.replicationId));
    for (const auto& [index, database] : count.databases) {
        text += fmt::format("database {} {:.0f} {:.0f} {}\n", index, database.keys, database.volatileKeys,
                            orMinusOne(database.walkedShare));
    }
    for (const Family& family : count.met) {
        text += linesOf("met", family);
    }
    for (const Family& family : count.lookedUp) {
        text += linesOf("looked-up", family);
    }
    return text + "end\n";
}

bool isSampleFile(std::string_view start) { return start.starts_with(trimmed(kSampleOpening)); }

KeyCount readSample(const TextFile& file, const CensusRequest& request) {
    const std::string_view opening = file.lines.empty() ? "" : trimmed(file.lines.front());
    const std::string_view version = opening.starts_with(kSampleOpening) ? opening.substr(kSampleOpening.size()) : "";
    if (version != "1" && version != "2") {
        fail("{}: expected '{}1' or 2; a newer ttlscope may have written it", file.place(0), kSampleOpening);
    }
    SampleReader reader(request, version == "1");
    for (std::size_t index = 1; index < file.lines.size(); ++index) {
        if (const std::string_view line = trimmed(file.lines[index]); !line.empty() && !line.starts_with('#')) {
            within(file.place(index), [&] { reader.take(splitWords(line).value_or(std::vector<std::string>())); });
        }
    }
    return reader.finish(file.name);
}

} // namespace ttlscope
