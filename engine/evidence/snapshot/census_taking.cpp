// Counts the keys of a snapshot or an AOF as they are read.
#include "engine/evidence/snapshot/census.h"

#include "engine/base/fail.h"
#include "engine/base/files/decoding.h"
#include "engine/base/quantities.h"
#include "engine/evidence/snapshot/aof_files.h"
#include "engine/evidence/snapshot/aof_reader.h"
#include "engine/evidence/snapshot/family_index.h"
#include "engine/evidence/snapshot/job_tally.h"
#include "engine/evidence/snapshot/key_pattern.h"
#include "engine/evidence/snapshot/kinship.h"
#include "engine/evidence/snapshot/map_cache_tally.h"
#include "engine/evidence/snapshot/neighbours.h"
#include "engine/evidence/snapshot/rdb_reader.h"
#include "engine/evidence/snapshot/upgrades.h"

#include <map>
#include <sys/stat.h>

namespace ttlscope {
namespace {

/// Freeing this many blocks takes about a millisecond.
constexpr std::uint64_t kBlocksOfALargeKey = 8000;
constexpr std::int64_t kMillisPerStep = 125;
constexpr double kKeysWithSlots = 5000;
constexpr std::int64_t kLatestTime = 1LL << 40;

class CensusTaker final : public RdbListener {
public:
    explicit CensusTaker(const CensusRequest& request)
        : timeIsGiven_(request.at.has_value()), showsNames_(request.showsNames), index_(request.families) {
        file_.time = request.at;
    }

    void property(std::string_view name, std::string_view text) override {
        if (name == "valkey-ver" || (name == "redis-ver" && file_.version.empty())) {
            file_.product = name == "redis-ver" ? &kRedis : &kValkey;
            file_.version = printable(text.substr(0, 20));
            rules_ = file_.settings().storeRules();
            upgrades_ = keys_ == 0 ? UpgradePricer(file_) : upgrades_;
        } else if (name == "repl-id") {
            file_.replicationId = text;
        } else if (const std::int64_t number = toInteger(text).value_or(0); number > 0 && number < kLatestTime * 1024) {
            // A time that came after some keys would leave those uncounted.
            file_.time =
                name == "ctime" && !timeIsGiven_ && keys_ == 0 && number < kLatestTime ? Seconds(number) : file_.time;
            file_.usedBytes = name == "used-mem" ? static_cast<double>(number) : file_.usedBytes;
        }
    }

    void slot(std::uint64_t number) override { slots_.set(number % slots_.size()); }

    void key(const RdbKey& key) override {
        if (key.database >= limits::kDatabases) {
            fail("found the database {}; the limit is {}", key.database, limits::kDatabases - 1);
        }
        if (key.deadline != kNoDeadline) {
            calendar_.expect(static_cast<std::uint64_t>(millisLeft(key.deadline) / 1000));
        }
        family_ = &index_.familyOf(static_cast<std::int64_t>(key.database), key.name);
        hasFieldTtls_ = false;
        ++keys_;
        glimpse_ = maps_.expect(key, file_.time);
        glimpse_ = glimpse_ != nullptr ? glimpse_ : jobs_.expect(key, *family_, file_.time);
    }

    Glimpse* glimpse() override { return glimpse_; }

    void fieldDeadline(Millis deadline) override {
        family_->hashesWithFieldTtls += std::exchange(hasFieldTtls_, true) ? 0 : 1;
        ++family_->volatileFields;
        if (const std::int64_t left = millisLeft(deadline); left >= 0) {
            family_->untilFieldDeadline.add(static_cast<std::uint64_t>(left / kMillisPerStep));
        }
    }

    void value(const RdbKey& key, const RdbValue& value) override {
        const bool hasDeadline = key.deadline != kNoDeadline;
        const KeyShape shape{.keySize = key.nameSize,
                             .valueSize = value.size,
                             .hasDeadline = hasDeadline,
                             .value = value.shape ? &*value.shape : nullptr,
                             .integer = integerOf(key, value)};
        const KeyTotals one{1, static_cast<double>(rules_.memory.key(shape).count), static_cast<double>(key.nameSize),
                            static_cast<double>(value.elements), static_cast<double>(value.blocks)};
        Family& family = *family_;
        // The names of types are constants, so their addresses nearly always tell.
        if (!family.types.empty() && family.types.front().type.data() == value.type.data()) [[likely]] {
            ++family.types.front().keys;
            family.types.front().bytes += one.bytes;
        } else {
            family.addType({value.type, 1, one.bytes});
        }
        family.sizes.add(static_cast<std::uint64_t>(one.bytes));
        const std::uint64_t hash = hashOfKeyName(key.name);
        // A newer cluster node writes its keys slot by slot, so the first keys alone would show only a few slots.
        if ((keys_ <= kKeysWithSlots || family.sample.covers(hash)) && key.name.size() == key.nameSize) [[unlikely]] {
            file_.slotsSeen.set(slotOfKeyName(key.name));
        }
        if (!hasDeadline && family.sample.covers(hash) && key.name.size() == key.nameSize) [[unlikely]] {
            family.forms.add(key.name);
        }
        jobs_.add(key, value, one.bytes, family);
        upgrades_.add(family, shape, one.bytes, hash);
        if (value.shape && value.shape->readers > 0) {
            addConsumedStream(shape, one.bytes);
        }
        family.sample.add({hash, one.bytes, one.elements, key.deadline});
        const std::int64_t left = hasDeadline ? millisLeft(key.deadline) : 0;
        (!hasDeadline ? family.permanent : left < 0 ? family.dead : family.live) += one;
        if (family.isAmongLargest(one.bytes)) {
            family.addLargest(largeKey(key, value, one));
        }
        if (hasDeadline && value.blocks >= kBlocksOfALargeKey) {
            largeKeys_.push_back(largeKey(key, value, one));
            keepLargest(largeKeys_);
        }
        if (left < 0) {
            family.sinceDeadline.add(static_cast<std::uint64_t>(-left / kMillisPerStep));
            return;
        }
        if (hasDeadline && file_.time) {
            family.dyingKeys += left < 1000 ? 1 : 0;
            family.untilDeadline.add(static_cast<std::uint64_t>(left / kMillisPerStep));
            family.coming.add(left / 1000);
            calendar_.add(static_cast<std::uint64_t>(left / 1000), std::max<std::uint64_t>(1, value.blocks));
        }
        if (key.idleSeconds) {
            family.idleSeconds.add(*key.idleSeconds);
        }
        if (key.frequency) {
            family.frequency.add(*key.frequency);
        }
    }

    [[nodiscard]] double keys() const { return keys_; }
    SnapshotInfo& file() { return file_; }
    void takeForAppendOnly() {
        file_.isAppendOnly = true;
        rules_ = file_.settings().storeRules();
    }

    Census finish(const std::string& name, const RdbFormat& format) {
        maps_.creditFamilies(index_);
        Census census{{}, index_.finish(), largeKeys_, {}, jobs_.finish()};
        std::erase_if(census.families, [](const Family& family) { return family.all().keys == 0; });
        census.mapCaches = maps_.finish(index_, showsNames_);
        addJobsIn(recogniseByNeighbours(census.families), census.jobs);
        if (!showsNames_) {
            maskNames(census);
        }
        file_.name = name;
        file_.slots = static_cast<std::int64_t>(slots_.count());
        file_.format = format.version;
        file_.hasChecksum = format.hasChecksum;
        file_.isEnterprise = format.isEnterprise;
        file_.total = census.total();
        file_.masses = calendar_.massExpiries(file_.total.live.keys);
        for (MassExpiry& mass : file_.masses) {
            // Only the calendar knows the second, so this goes by the bins around it.
            const auto near = [&](const Family& family) {
                return family.untilDeadline.countBelow((mass.inSeconds + mass.overSeconds) * Family::kStepsPerSecond *
                                                       kBinWidth) -
                       family.untilDeadline.countBelow(mass.inSeconds * Family::kStepsPerSecond / kBinWidth);
            };
            mass.family = std::ranges::max_element(census.families, [&](const Family& a, const Family& b) {
                              return near(a) < near(b);
                          })->pattern;
        }
        census.files.push_back(file_);
        return census;
    }

private:
    static constexpr double kBinWidth = 1.07;

    /// Under LRU and LFU, each key needs an object of its own for its last use.
    static KeyShape::Integer integerOf(const RdbKey& key, const RdbValue& value) {
        constexpr std::int64_t kSharedIntegers = 10'000;
        const bool isShared =
            value.integer >= 0 && value.integer < kSharedIntegers && !key.idleSeconds && !key.frequency;
        return !value.integer ? KeyShape::Integer::No : isShared ? KeyShape::Integer::Shared : KeyShape::Integer::Own;
    }

    /// A stream that has a consumer group is a queue.
    void addConsumedStream(KeyShape shape, double bytes) {
        CollectionShape acknowledged = *shape.value;
        family_->pendingEntries += static_cast<double>(std::exchange(acknowledged.pending, 0));
        acknowledged.pendingMillis = 0;
        shape.value = &acknowledged;
        family_->pendingBytes += bytes - static_cast<double>(rules_.memory.key(shape).count);
        ++family_->workKeys;
        family_->volatileWorkKeys += shape.hasDeadline ? 1 : 0;
    }

    /// Only now is it known which words are data.
    void maskNames(Census& census) const {
        for (Family& family : census.families) {
            for (LargeKey& key : family.largest) {
                key.name = family.pattern;
            }
        }
        for (LargeKey& key : census.largeKeys) {
            const std::string pattern = index_.masked(key.database, key.name);
            key.name =
                std::ranges::count(census.families, pattern, &Family::pattern) > 0 ? pattern : patternOfPrefix(pattern);
        }
    }

    /// Without a time, no key counts as dead.
    [[nodiscard]] std::int64_t millisLeft(Millis deadline) const {
        return file_.time ? (deadline - *file_.time).count() : 0;
    }

    [[nodiscard]] LargeKey largeKey(const RdbKey& key, const RdbValue& value, const KeyTotals& one) const {
        const double secondsLeft = key.deadline == kNoDeadline ? HUGE_VAL
                                   : file_.time ? inSeconds(1ms) * static_cast<double>(millisLeft(key.deadline))
                                                : std::nan("");
        return {.database = family_->database,
                .name = std::string(key.name),
                .type = value.type,
                .elements = one.elements,
                .blocks = one.blocks,
                .secondsLeft = secondsLeft,
                .bytes = one.bytes};
    }

    SnapshotInfo file_;
    bool timeIsGiven_;
    bool showsNames_;
    StoreRules rules_ = file_.settings().storeRules();
    UpgradePricer upgrades_{file_};
    FamilyIndex index_;
    Calendar calendar_;
    SlotSet slots_;
    std::vector<LargeKey> largeKeys_;
    JobTally jobs_;
    MapCacheTally maps_;
    Family* family_ = nullptr;
    Glimpse* glimpse_ = nullptr;
    bool hasFieldTtls_ = false;
    double keys_ = 0;
};

/// Takes the census of a snapshot, or of the parts of an AOF in order.
class PartReader {
public:
    /// What to do with a snapshot's keys: count them as they come, or keep them for commands to work on.
    enum class Base { Counted, Kept, AsItSays };

    PartReader(const CensusRequest& request, Base base) : request_(request), taker_(request), base_(base) {
        if (base == Base::Kept) {
            keys_.emplace();
        }
    }

    void read(ByteSource& source) {
        constexpr std::size_t kEnoughToTell = 16;
        if (log_.cutBytes > 0) {
            fail("the part before it ends in the middle of a command; the AOF is damaged");
        }
        RdbInput input(source, [&] {
            if (request_.goOn && !request_.goOn(source.progress(), taker_.keys())) {
                throw ReadingStopped();
            }
        });
        const bool isFirst = std::exchange(isFirst_, false);
        const std::string_view start = input.peek(kEnoughToTell);
        if (isFirst && (keys_ ? isSnapshot(start) : !startsWithCommands(start))) {
            AofBase base(input, taker_, keys_, base_ == Base::AsItSays);
            format_ = readRdb(input, base);
        } else if (!keys_) {
            keys_.emplace();
        }
        if (keys_) {
            keys_->setFormat(format_);
            replayCommands(input, *keys_, log_);
        } else {
            noteRest(input);
        }
    }

    [[nodiscard]] bool leftCommandsOut() const { return leftCommandsOut_; }
    void warn(std::string what) { taker_.file().warnings.push_back(std::move(what)); }

    /// `written` is when its last part was, in Unix time.
    Census finish(const std::string& name, Seconds written) {
        if (keys_) {
            describeLog(*keys_, written);
            keys_->tell(taker_);
        }
        return taker_.finish(name, format_);
    }

private:
    void noteRest(RdbInput& input) {
        constexpr std::size_t kEndMark = 40;
        const std::string start(input.peek(kEndMark));
        const std::uint64_t bytes = input.skipRest();
        leftCommandsOut_ = startsWithCommands(start);
        if (bytes > 0) {
            const bool isMark = bytes == kEndMark && start.find_first_not_of("0123456789abcdef") == std::string::npos;
            warn(fmt::format("{} {} the snapshot's end, and {}", roundedCount(static_cast<double>(bytes)),
                             bytes == 1 ? "byte follows" : "bytes follow",
                             isMark ? "they are only the mark that ends a transfer"
                             : leftCommandsOut_
                                 ? "they are commands of an AOF, which are not counted; give it as a file"
                             : isSnapshot(start) ? "they are another snapshot, which is not counted"
                                                 : "that part is not counted"));
        }
    }

    void describeLog(const AofKeys& keys, Seconds written) {
        SnapshotInfo& file = taker_.file();
        taker_.takeForAppendOnly();
        if (log_.commands > 0) {
            file.usedBytes = std::nan(""); // that was the base's
        }
        if (log_.commands > 0 && !request_.at) {
            // A copy of a file is younger than its contents. But a server soon deletes its dead keys, so the AOF is
            // unlikely to go on far past the earliest deadline that is left.
            file.timeIsGuessed = !log_.lastStamp;
            file.time = log_.lastStamp.value_or(std::max(
                file.time.value_or(0s), std::min(written, std::chrono::floor<Seconds>(keys.earliestDeadline()))));
        }
        if (file.timeIsGuessed && keys.earliestDeadline() != kNoDeadline) {
            warn("it does not say when it ends, so its time is guessed from its deadlines and dead keys cannot be "
                 "counted; give the time with --at");
        }
        if (log_.cutBytes > 0) {
            warn(fmt::format("it is truncated, so the unfinished command or transaction in its last {} bytes is left "
                             "out, as a server leaves it out",
                             log_.cutBytes));
        }
        std::string skipped;
        for (const auto& [command, count] : keys.skipped()) {
            skipped += fmt::format("{}{} ({})", skipped.empty() ? "" : ", ", command,
                                   roundedCount(static_cast<double>(count)));
        }
        if (!skipped.empty()) {
            warn("some commands could not be replayed, so what they wrote is missing: " + skipped);
        }
    }

    const CensusRequest& request_;
    CensusTaker taker_;
    Base base_;
    bool isFirst_ = true;
    bool leftCommandsOut_ = false;
    RdbFormat format_;
    std::optional<AofKeys> keys_;
    AofLog log_;
};

/// The present time for a pipe.
Seconds timeOfWriting(const std::filesystem::path& file) {
    struct stat status{};
    return stat(file.c_str(), &status) == 0 && S_ISREG(status.st_mode)
               ? Seconds(status.st_mtime)
               : std::chrono::floor<Seconds>(Interpreter::presentEpoch());
}

Census censusOfManifest(const std::filesystem::path& manifest, const std::string& name, const CensusRequest& request) {
    std::vector<std::filesystem::path> parts = partsOf(manifest);
    std::error_code ignored;
    while (parts.size() > 1 && std::filesystem::file_size(parts.back(), ignored) == 0) {
        parts.pop_back();
    }
    PartReader reader(request, parts.size() > 1 || parts[0].extension() != ".rdb" ? PartReader::Base::Kept
                                                                                  : PartReader::Base::Counted);
    for (const std::filesystem::path& part : parts) {
        within(displayName(part), [&] { reader.read(*unpacked(openBytes(part))); });
    }
    return reader.finish(name, timeOfWriting(parts.back()));
}

} // namespace

Census takeCensus(const std::string& name, ByteSource& source, const CensusRequest& request) {
    return within(name, [&] {
        PartReader reader(request, PartReader::Base::AsItSays);
        reader.read(source);
        return reader.finish(name, timeOfWriting({}));
    });
}

Census takeCensus(const std::filesystem::path& file, const CensusRequest& request) {
    const std::string name = displayName(file);
    if (const auto manifest = manifestOf(file)) {
        return censusOfManifest(*manifest, displayName(*manifest), request);
    }
    return within(name, [&] {
        std::string start;
        const auto source = unpacked(openBytes(file), &start);
        if (!holdsKeys(start)) {
            fail("{}expected an RDB snapshot, which starts with REDIS or VALKEY and a version, or an AOF",
                 start.empty() ? "it is empty; " : "");
        }
        const bool isPart = isNamedAsPart(file);
        std::optional<PartReader> reader(std::in_place, request,
                                         isPart ? PartReader::Base::Counted : PartReader::Base::AsItSays);
        reader->read(*source);
        if (std::error_code ignored; reader->leftCommandsOut() && std::filesystem::is_regular_file(file, ignored)) {
            reader.emplace(request, PartReader::Base::Kept).read(*unpacked(openBytes(file)));
        }
        if (isPart) {
            reader->warn("it is only one part of an AOF; give its folder, so that all parts are counted");
        }
        return reader->finish(name, timeOfWriting(file));
    });
}

} // namespace ttlscope
