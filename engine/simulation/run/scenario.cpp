#include "engine/simulation/run/scenario.h"

#include "engine/base/fail.h"
#include "engine/base/limits.h"
#include "engine/base/quantities.h"
#include "engine/base/text.h"
#include "engine/cache/releases/strategy.h"
#include "engine/simulation/run/reduction.h"
#include "engine/simulation/workload/what_if.h"

#include <cmath>
#include <set>

namespace ttlscope {

namespace {

void checkWhatIf(const Scenario& scenario, const Assignment& assignment) {
    constexpr std::size_t kMostListed = 20;
    const WhatIf whatIf = WhatIf::parse(assignment);
    if (scenario.trace) {
        fail("{} changes generated requests, but a trace is replayed as it is", printable(assignment.name));
    }
    std::vector<std::string> families;
    for (std::size_t i = 0; i < scenario.streams.size(); ++i) {
        const Stream stream = scenario.streamUnder(i, {});
        if (whatIf.reaches(stream)) {
            return;
        }
        if (families.size() < kMostListed && std::ranges::count(families, printable(stream.pattern())) == 0) {
            families.push_back(printable(stream.pattern()));
        }
    }
    fail("{}: no family of keys has that pattern; the families are {}", printable(assignment.name),
         families.empty() ? "none" : joined(std::vector<std::string_view>(families.begin(), families.end())));
}

} // namespace

Stream Scenario::streamUnder(std::size_t index, const Settings& server) const {
    Stream stream = streams[index];
    stream.name = stream.name.empty() ? fmt::format("stream{}", index + 1) : stream.name;
    stream.epoch = start.value_or(kFirstMonday);
    stream.arrivals.rhythm.firstDay = inSeconds(stream.epoch - stream.epoch % kDay);
    if (const auto own = stream.shape.sizeUnder.find(server.strategy().name); own != stream.shape.sizeUnder.end()) {
        sizeKeys(stream, own->second * meanBytesOfOne(stream, server), server);
    }
    for (const Assignment& whatIf : server.whatIfs()) {
        WhatIf::parse(whatIf).applyTo(stream);
    }
    return stream;
}

bool Scenario::hasWhatIfs() const {
    return !settings.whatIfs().empty() ||
           std::ranges::any_of(changes, [](const Change& change) { return change.assignment.isWhatIf(); });
}

void Scenario::check() const {
    if (streams.size() + bursts.size() > limits::kStreams * 2 || streams.size() > limits::kStreams) {
        fail("{} streams and {} bursts; the limit is {} streams, and twice that in all", streams.size(), bursts.size(),
             limits::kStreams);
    }
    if (changes.size() > limits::kChanges) {
        fail("{} changes; the limit is {}", changes.size(), limits::kChanges);
    }
    std::int64_t keys = 0;
    std::int64_t fields = 0;
    for (std::size_t i = 0; i < streams.size(); ++i) {
        within(fmt::format("stream {}", i + 1), [&] {
            streams[i].check();
            checkDatabase(streams[i].database);
        });
        keys += streams[i].start.preload;
        fields += streams[i].lifetime.fieldTtl.empty() ? 0 : streams[i].start.preload;
    }
    if (fields > limits::kFields && fields / reductionOf(*this) > limits::kFields) {
        fail("preload adds up to {} hash fields with a TTL; the limit is {}", fields, limits::kFields);
    }
    if (trace && std::max<std::int64_t>(1, settings.count("reduce")) != trace->oneIn) {
        fail("reduce is {}, but a trace is replayed whole, so it must be the trace's one-in, which is {}",
             settings.count("reduce"), trace->oneIn);
    }
    if (keys / reductionOf(*this) > limits::kKeys) {
        fail("preload adds up to {} keys; the limit is {}, unless the setting reduce is used", keys, limits::kKeys);
    }
    for (const Burst& burst : bursts) {
        within("burst", [&] { checkDatabase(burst.database); });
    }
    checkUnder(settings);
    std::vector<Change> inOrder = changes;
    std::ranges::stable_sort(inOrder, [](const Change& a, const Change& b) { return a.at < b.at; });
    Settings later = settings;
    for (const Change& change : inOrder) {
        if (!change.assignment.canChange()) {
            fail("{} cannot change during a run", change.assignment.name);
        }
        later.set(change.assignment);
        checkUnder(later);
    }
}

void Scenario::checkUnder(const Settings& server) const {
    server.check();
    for (const Assignment& whatIf : server.whatIfs()) {
        checkWhatIf(*this, whatIf);
    }
    for (std::size_t i = 0; i < streams.size() && !server.whatIfs().empty(); ++i) {
        within(printable(streams[i].pattern()), [&] { streamUnder(i, server).check(); });
    }
    if (!server.strategy().expiry.fields && hasFieldTtls()) {
        fail("a stream has field-ttl, but {} has no TTLs on hash fields; choose {}", server.strategy().name,
             strategiesWhere([](const Strategy& other) { return other.expiry.fields.has_value(); }));
    }
}

void Scenario::checkDatabase(std::int64_t database) const {
    if (const std::int64_t databases = settings.count("databases"); database >= databases) {
        fail("db is {}, but databases is {}, so the last one is {}", database, databases, databases - 1);
    }
}

void Scenario::checkInterval(Duration interval) const {
    if (end() != kNever && end() / interval > limits::kRows) {
        fail("an interval of {} gives {} rows; the limit is {}", exactDuration(interval), end() / interval,
             limits::kRows);
    }
}

bool Scenario::hasReads() const {
    return trace || std::ranges::any_of(streams, [](const Stream& stream) { return stream.arrivals.reads > 0; });
}

bool Scenario::hasFieldTtls() const {
    return std::ranges::any_of(streams, [](const Stream& stream) { return !stream.lifetime.fieldTtl.empty(); });
}

bool Scenario::estimated() const {
    return std::ranges::any_of(streams, [](const Stream& stream) { return stream.start.estimated; });
}

std::vector<SettingId> Scenario::idleSettings() const {
    std::vector<Settings> servers{settings};
    std::set<std::string_view> changed;
    for (const Change& change : changes) {
        changed.insert(change.assignment.name);
        if (change.assignment.is("strategy") || change.assignment.is("server-version")) {
            servers.push_back(servers.back());
            servers.back().set(change.assignment);
        }
    }
    std::vector<SettingId> idle;
    for (const SettingInfo& info : settingsTable()) {
        if ((settings.isGiven(info.id) || changed.contains(info.name)) &&
            std::ranges::none_of(servers, [&](const Settings& server) { return server.exists(info.id); })) {
            idle.push_back(info.id);
        }
    }
    return idle;
}

double bytesOfOne(const Stream& stream, std::int64_t valueSize, const Settings& settings) {
    constexpr std::int64_t kLongestInListpack = 64;
    const auto size = [](std::int64_t count) { return static_cast<std::uint64_t>(count); };
    KeyShape shape{size(stream.shape.keySize), size(valueSize), size(stream.shape.elements), stream.hasDeadlines(),
                   static_cast<memory::Jemalloc>(settings.count("jemalloc"))};
    std::uint64_t fields = 1;
    CollectionShape value;
    if (stream.shape.grows()) {
        value = generatedShape(stream.shape.collection, shape.elements, shape.valueSize);
        shape.value = &value;
    } else if (!stream.lifetime.fieldTtl.empty()) {
        fields = std::max(fields, size(stream.start.preload / std::max<std::int64_t>(1, stream.choice.keyspace)));
        value = {.encoding = valueSize > kLongestInListpack ? CollectionShape::Encoding::Linked
                                                            : CollectionShape::Encoding::Packed,
                 .elements = fields,
                 .memberSize = CollectionShape::kGeneratedNameSize,
                 .valueSize = size(valueSize),
                 .withDeadline = fields,
                 .hasHadDeadline = true};
        shape.hasDeadline = false;
        shape.value = &value;
    }
    return static_cast<double>(settings.storeRules().bytesOf(shape).count) / static_cast<double>(fields);
}

double meanBytesOfOne(const Stream& stream, const Settings& settings) {
    return std::lerp(bytesOfOne(stream, stream.shape.valueSize, settings),
                     bytesOfOne(stream, stream.shape.largeValueSize, settings), stream.shape.largeValues);
}

void sizeKeys(Stream& stream, double bytes, const Settings& settings) {
    constexpr double kShareDigits = 10'000;
    if (bytesOfOne(stream, 0, settings) > bytes && stream.shape.elements > 1 && !stream.shape.grows()) {
        stream.shape.elements = 1; // it is packed more tightly than the model's collections
    }
    while (bytesOfOne(stream, 0, settings) > bytes && stream.shape.keySize > 1) {
        --stream.shape.keySize;
    }
    const std::int64_t most = std::min(limits::kStringBytes, limits::kCollectionBytes / 2 / stream.shape.elements);
    std::int64_t low = 0;
    std::int64_t high = most;
    while (high - low > 1) {
        const std::int64_t middle = (low + high) / 2;
        (bytesOfOne(stream, middle, settings) <= bytes ? low : high) = middle;
    }
    const double small = bytesOfOne(stream, low, settings);
    const double large = bytesOfOne(stream, high, settings);
    stream.shape.valueSize = low;
    if (stream.shape.grows()) { // its elements have one size
        stream.shape.valueSize = bytes - small < large - bytes ? low : high;
        return;
    }
    stream.shape.largeValues =
        large > small
            ? std::round(std::clamp((bytes - small) / (large - small), 0.0, 1.0) * kShareDigits) / kShareDigits
            : 0;
    stream.shape.largeValueSize = stream.shape.largeValues > 0 ? high : 0;
}

std::vector<TableRoom> tableRoomsOf(const Scenario& scenario) {
    std::vector<TableRoom> rooms;
    double allVolatile = 0;
    for (const Stream& stream :
         scenario.settings.flag("earlier-keys") ? std::span(scenario.streams) : std::span<const Stream>()) {
        const auto found = std::ranges::find(rooms, stream.database, &TableRoom::database);
        TableRoom& room = found != rooms.end() ? *found : rooms.emplace_back(TableRoom{stream.database});
        const double keys = stream.lifetime.fieldTtl.empty() ? static_cast<double>(stream.start.preload) : 0;
        room.keys += keys;
        room.volatileKeys += stream.hasDeadlines() ? keys : 0;
        allVolatile += stream.hasDeadlines() ? keys : 0;
    }
    for (TableRoom& room : rooms) {
        const double earlier =
            scenario.settings.number("earlier-keys") * room.volatileKeys / std::max(allVolatile, 1.0);
        room.keys += earlier;
        room.volatileKeys += earlier;
    }
    return rooms;
}

std::string idleWarning(SettingId id, const Settings& settings) {
    const bool tooOld = settingInfo(id).since > settings.number("server-version");
    return fmt::format("{} has no effect, as {} does not have it", id.name(),
                       tooOld ? "version " + settings.text("server-version") : std::string(settings.strategy().name));
}

void Scenario::pin(const Assignment& assignment) {
    settings.set(assignment);
    std::erase_if(changes, [&](const Change& change) { return change.assignment.name == assignment.name; });
}

} // namespace ttlscope
