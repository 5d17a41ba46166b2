#include "engine/evidence/readers/info_dump.h"

#include "engine/base/fail.h"
#include "engine/base/limits.h"
#include "engine/base/quantities.h"
#include "engine/base/text.h"
#include "engine/cache/commands/reply.h"
#include "engine/cache/releases/strategy.h"
#include "engine/evidence/history/cells.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace ttlscope {
namespace {

constexpr auto kCounters = std::to_array<std::string_view>(
    {"total_commands_processed", "expired_keys", "evicted_keys", "keyspace_hits", "keyspace_misses",
     "expired_time_cap_reached_count", "expire_cycle_cpu_milliseconds", "errorstat_oom", "expired_subkeys",
     "expired_fields"});
constexpr auto kLevels = std::to_array<std::string_view>(
    {"used_memory", "used_memory_startup", "maxmemory", "uptime_in_seconds", "server_time_usec", "expired_stale_perc"});
constexpr double kLargestFigure = 1e19;
/// An unsigned counter of 64 bits that has gone below zero.
constexpr double kWrapped = 0x1p63;

/// Servers that answer with a redis_version, but are not modelled: a field that only each one has.
constexpr auto kLookalikes =
    std::to_array<std::pair<std::string_view, std::string_view>>({{"dragonfly_version", "Dragonfly"},
                                                                  {"mvcc_depth", "KeyDB"},
                                                                  {"garnet_version", "Garnet"},
                                                                  {"kvrocks_version", "Kvrocks"},
                                                                  {"pika_version", "Pika"},
                                                                  {"rlec_version", "Redis Enterprise"}});

/// Some clients print the reply as one quoted string, with its line ends escaped. PHP prints `[name] => value`.
TextFile unescaped(TextFile file) {
    for (std::string& line : file.lines) {
        if (const std::size_t arrow = line.find("] => "); arrow != std::string::npos && trimmed(line).front() == '[') {
            line = line.replace(arrow, 5, ":").substr(line.find('[') + 1);
        }
    }
    for (const std::string& line : file.lines) {
        if (const auto words = !contains(line, "\\r\\n") ? std::nullopt : splitWords(line);
            words && words->size() == 1) {
            return TextFile::of(file.name, words->front());
        }
    }
    return file;
}

} // namespace

bool InfoDump::looksLike(const TextFile& file) {
    const TextFile plain = unescaped(file);
    return std::ranges::any_of(plain.lines, [](const std::string& line) {
        const std::string text = lowered(trimmed(line));
        return text.starts_with("redis_version:") || text.starts_with("used_memory:") ||
               text.starts_with("used_memory_human:") || text.starts_with("expired_keys:") ||
               (text.starts_with("db") && contains(text, ":keys="));
    });
}

std::vector<InfoDump> InfoDump::read(const TextFile& file) {
    InfoLines lines(file.name);
    lines.addAll(unescaped(file));
    return lines.dumps();
}

/// A date that stands above a dump stands in for the clock that it lacks.
void InfoLines::addAll(const TextFile& text) {
    std::optional<double> typed;
    for (std::size_t index = 0; index < text.lines.size(); ++index) {
        const std::string_view line = trimmed(text.lines[index]);
        if (const auto time = timeInNote(line)) {
            typed = time;
        } else if (const std::size_t colon = line.starts_with('#') ? line.size() : line.find(':');
                   colon != std::string_view::npos) {
            add(text.place(index), line.substr(0, colon), line.substr(std::min(colon + 1, line.size())));
            if (typed && line.starts_with("used_memory")) {
                dumps_.back().fields_.try_emplace("server_time_usec",
                                                  exactNumber(1e6 * *std::exchange(typed, std::nullopt)));
            }
        }
    }
}

void InfoLines::add(const std::string& place, std::string_view name, std::string_view value) {
    const std::string field = lowered(trimmed(name));
    const bool opens = field == "redis_version" || field == "used_memory" || field == "used_memory_human" ||
                       field == "expired_keys" || field == "# server";
    if (dumps_.empty() || (opens && dumps_.back().fields_.contains(field))) {
        dumps_.emplace_back().name_ = name_;
    }
    within(fmt::format("{}: {}", place, printable(field)), [&] { dumps_.back().add(field, trimmed(value)); });
}

std::vector<InfoDump> InfoLines::dumps() const {
    // Many pastes have only the lines that end in _human, such as 24.69M, whose units are powers of 1,024.
    constexpr std::string_view kUnits = "bkmgt";
    std::vector<InfoDump> dumps = dumps_;
    for (InfoDump& dump : dumps) {
        for (const std::string field : {"used_memory", "used_memory_rss", "used_memory_peak", "used_memory_lua",
                                        "used_memory_scripts", "total_system_memory", "maxmemory"}) {
            const std::string rounded = lowered(dump.text(field + "_human"));
            const std::size_t unit = rounded.empty() ? std::string_view::npos : kUnits.find(rounded.back());
            const double bytes = unit == std::string_view::npos
                                     ? -1
                                     : std::ldexp(toNumber(rounded.substr(0, rounded.size() - 1)).value_or(-1),
                                                  10 * static_cast<int>(unit));
            if (bytes >= 0 && bytes <= kLargestFigure) {
                dump.fields_.try_emplace(field, exactNumber(std::round(bytes)));
            }
        }
        dump.dropImpossibleFigures();
        dump.leaveOutScans();
    }
    return dumps;
}

void InfoDump::add(const std::string& field, std::string_view value) {
    const auto among = [&](const auto& names) { return std::ranges::find(names, field) != names.end(); };
    const bool isFigureOfMemory =
        field.starts_with("used_memory") || field.starts_with("allocator_") || field.starts_with("mem_");
    if (const auto index = field.starts_with("db") ? toInteger(std::string_view(field).substr(2)) : std::nullopt) {
        addDatabase(*index, value);
    } else if (field == "module") {
        fields_[field] = value;
        fields_.try_emplace("module " + partText(field, "name"));
    } else if (field == "total_oom_messages") { // Azure's name
        add("errorstat_oom", value);
    } else if (isFigureOfMemory && toNumber(value).value_or(0) >= kWrapped) {
        fields_["wrapped " + field] = value;
    } else if (among(kCounters) || among(kLevels)) {
        std::string digits(value.substr(value.starts_with("count=") ? 6 : 0));
        std::replace(digits.begin(), digits.end(), ',', field == "expired_stale_perc" ? '.' : ',');
        parseNumber(digits, 0, field == "expired_stale_perc" ? 100 : kLargestFigure);
        fields_[field] = digits;
    } else {
        fields_[field] = value;
    }
}

/// No server uses no memory, and no hosted one lacks a limit. Services print 0 for what they do not tell.
void InfoDump::dropImpossibleFigures() {
    constexpr double kWrappedIn32Bits = 4e9;
    if (text("arch_bits") == "32" && number("used_memory") >= kWrappedIn32Bits) {
        fields_["wrapped used_memory"] = std::exchange(fields_["used_memory"], "0");
    }
    const bool isHosted =
        provider() != nullptr || fields_.contains("rlec_version") || fields_.contains("upstash_version");
    for (const char* field :
         {"used_memory", "used_memory_rss", "used_memory_peak", "total_system_memory", isHosted ? "maxmemory" : ""}) {
        if (number(field) == 0) {
            fields_.erase(field);
        }
    }
}

/// A scan asks TYPE and PTTL of each key, and those count as reads. Hourly scans would outnumber the application's.
void InfoDump::leaveOutScans() {
    const double keys = std::min(part("cmdstat_type", "calls"), part("cmdstat_pttl", "calls"));
    if (keys == 0 || part("cmdstat_type", "calls") > 1.1 * keys || !(number("keyspace_hits") >= 0) ||
        fields_.contains("ttlscope_scanned")) {
        return;
    }
    const double reads = 2 * keys + part("cmdstat_object|idletime", "calls") + part("cmdstat_object|freq", "calls");
    const double hits = number("keyspace_hits") - reads;
    fields_["keyspace_hits"] = exactNumber(hits > reads / 1000 ? hits : 0);
    fields_["total_commands_processed"] =
        exactNumber(std::fmax(0, number("total_commands_processed") - reads - part("cmdstat_memory|usage", "calls") -
                                     part("cmdstat_memory", "calls")));
    fields_["ttlscope_scanned"] = exactNumber(keys);
}

const Provider* InfoDump::provider() const {
    const auto found = std::ranges::find_if(providers(), [&](const Provider& one) {
        return !one.infoField.empty() && fields_.contains(one.infoField) &&
               text(one.infoField).starts_with(one.infoText);
    });
    return found == providers().end() ? nullptr : &*found;
}

std::vector<std::string> InfoDump::modules() const {
    std::vector<std::string> names = namesAfter("module ");
    std::erase_if(names, [](const std::string& name) { return name.empty() || name == "lua" || name == "vectorset"; });
    return names;
}

void InfoDump::addDatabase(std::int64_t index, std::string_view value) {
    DatabaseLine line{
        .index = parseCount(std::to_string(index), 0, limits::kDatabases - 1), .keys = -1, .volatileKeys = -1};
    for (const std::string_view part : split(value, ',')) {
        const std::size_t equals = std::min(part.find('='), part.size());
        const std::string name = lowered(trimmed(part.substr(0, equals)));
        const std::string_view figure = part.substr(std::min(equals + 1, part.size()));
        if (name == "keys" || name == "expires") {
            (name == "keys" ? line.keys : line.volatileKeys) =
                static_cast<double>(parseCount(figure, 0, limits::kServerKeys));
        } else if (name == "subexpiry" || name == "keys_with_volatile_items") {
            line.hashesWithFieldTtls = static_cast<double>(parseCount(figure, 0, limits::kServerKeys));
        } else if (name == "avg_ttl") {
            line.meanTtlSeconds = std::max(0.0, parseNumber(figure, -kLargestFigure, kLargestFigure) / 1000);
        }
    }
    if (line.volatileKeys < 0 || line.volatileKeys > line.keys) {
        fail("found {}, expected keys=N,expires=M with M at most N", excerpt(value));
    }
    const auto place = std::ranges::lower_bound(databases_, index, {}, &DatabaseLine::index);
    if (place != databases_.end() && place->index == index) {
        *place = line;
    } else if (line.keys > 0) {
        databases_.insert(place, line);
    }
    fields_.try_emplace("# keyspace");
}

double InfoDump::number(std::string_view field) const { return numberOr(field, std::nan("")); }

double InfoDump::numberOr(std::string_view field, double fallback) const {
    return toNumber(text(field)).value_or(fallback);
}

double InfoDump::part(std::string_view field, std::string_view name) const {
    return std::clamp(toNumber(partText(field, name)).value_or(0), 0.0, kLargestFigure);
}

std::string InfoDump::partText(std::string_view field, std::string_view name) const {
    constexpr std::size_t kLongestPart = 200;
    const std::string value = text(field);
    for (const std::string_view item : split(value, ',')) {
        if (item.starts_with(name) && item.substr(name.size()).starts_with('=')) {
            return printable(item.substr(name.size() + 1, kLongestPart));
        }
    }
    return "";
}

void InfoDump::refuseSentinel(bool usesTls) const {
    if (text("redis_mode") != "sentinel" && text("server_mode") != "sentinel" && text("sentinel_masters").empty()) {
        return;
    }
    std::string primaries;
    for (const std::string& number : namesAfter("master")) {
        if (const std::string address = partText("master" + number, "address"); !address.empty()) {
            primaries += fmt::format(". The primary of {} is at {}://{}", partText("master" + number, "name"),
                                     usesTls ? "rediss" : "redis", address);
        }
    }
    fail("this is a Sentinel, which holds no keys{}", primaries.empty() ? "; give ttlscope its primary" : primaries);
}

std::vector<std::string> InfoDump::namesAfter(std::string_view prefix) const {
    std::vector<std::string> names;
    for (auto field = fields_.lower_bound(prefix); field != fields_.end() && field->first.starts_with(prefix);
         ++field) {
        names.push_back(field->first.substr(prefix.size()));
    }
    return names;
}

std::string InfoDump::text(std::string_view field) const {
    const auto found = fields_.find(field);
    return found == fields_.end() ? "" : found->second;
}

double InfoDump::total(double DatabaseLine::* figure) const {
    double sum = hasSection("keyspace") ? 0 : std::nan("");
    for (const DatabaseLine& line : databases_) {
        sum += line.*figure;
    }
    return sum;
}

/// Valkey also has a redis_version, which stays at the one that it forked from.
const Product& InfoDump::maker() const { return text(kValkey.versionField).empty() ? kRedis : kValkey; }

std::string InfoDump::product() const {
    return std::string(
        trimmed(fmt::format("{} {}", maker().name, printable(text(maker().versionField).substr(0, 20)))));
}

const Strategy& addRelease(const std::string& place, const Product& maker, const std::string& version,
                           FoundSettings& found) {
    const auto [strategy, versions] =
        strategyFor(maker, majorAndMinor(version.empty() ? strategies().front().version : version));
    found.take(place, Assignment::of("strategy", strategy.name));
    if (version.empty() || !versions.exact) {
        found.leaveOut(place, fmt::format("{} is not modelled; the nearest strategy, {}, is used instead",
                                          version.empty() ? "a server of unknown version"
                                                          : fmt::format("{} {}", maker.name, printable(version)),
                                          strategy.name));
    }
    if (const auto [major, minor] = majorAndMinor(version);
        isVersion(major, minor) && Version(major, minor) != majorAndMinor(strategy.version)) {
        found.take(place, Assignment::of("server-version", versionNumber(major, minor)));
    }
    for (const auto& [setting, value] : versions.settings) {
        found.take(place, Assignment::of(setting, value));
    }
    return strategy;
}

void InfoDump::addSettings(FoundSettings& found) const {
    const std::string version = text(maker().versionField);
    for (const auto& [field, name] : kLookalikes) {
        if (fields_.contains(field)) {
            const std::string_view nearest =
                strategyFor(maker(), majorAndMinor(version.empty() ? strategies().front().version : version))
                    .first.name;
            found.take(name_, Assignment::of("strategy", nearest));
            found.leaveOutProduct(name_, name, nearest);
            return;
        }
    }
    const Strategy& strategy = addRelease(name_, maker(), version, found);
    if (const Provider* service = provider()) {
        found.take(name_, Assignment::of("provider", service->name));
        found.take(name_, Assignment::of("maxmemory-samples", service->evictionSamples));
    }
    addClients(found);
    for (const auto& [field, directive] : {std::pair{"hz", "hz"},
                                           {"configured_hz", "hz"},
                                           {"maxmemory", "maxmemory"},
                                           {"maxmemory_policy", "maxmemory-policy"}}) {
        if (!text(field).empty()) {
            found.takeDirective(name_, directive, text(field));
        }
    }
    if (isReplica()) {
        found.leaveOut(name_, "this is a replica, which expires no keys itself; take INFO from its primary");
    }
    if (const std::string paused = text("paused_actions"); paused == "write" || paused == "all") {
        found.leaveOut(name_, "writes are paused, so the server expires and evicts no keys for now");
    }
    if (isInCluster()) {
        // INFO does not tell a node's share, and three primaries are the smallest and the commonest cluster.
        constexpr double kSlotsOfOneInThree = 5461;
        if (strategy.memory.cluster) {
            found.guess(name_, Assignment::of("cluster-slots", kSlotsOfOneInThree),
                        "this is one node of a cluster, taken to be one of three; set cluster-slots if it is not");
            found.take(name_, Assignment::of("key-ids", "random"));
        } else {
            found.leaveOut(name_, "this is one node of a cluster, whose slots are not modelled for this version");
        }
    }
}

/// Only where there are enough of them to raise hz, and the dump does not show that dynamic-hz is off.
void InfoDump::addClients(FoundSettings& found) const {
    constexpr double kEach = Settings::kClientsPerTick + 1;
    const double running = number("hz");
    const bool isRaised = running > number("configured_hz");
    const double clients = std::max(numberOr("connected_clients", 0), isRaised ? kEach * std::ceil(running / 2) : 0);
    const bool isOff = !isRaised && clients >= kEach * running && text("clients_hz").empty();
    if (isRaised || (clients >= kEach * settingInfo("hz").fallback && !isOff)) {
        found.take(name_, Assignment::of("connected-clients",
                                         std::floor(std::min(clients, settingInfo("connected-clients").range.most))));
    }
}

void InfoDump::fillIn(const InfoDump& other) {
    fields_.insert(other.fields_.begin(), other.fields_.end());
    fields_.erase("# memory stats");
}

void InfoDump::poolDatabases(std::int64_t each) {
    std::map<std::int64_t, DatabaseLine> pools;
    for (const DatabaseLine& line : databases_) {
        DatabaseLine& pool = pools[line.index / each];
        pool.index = line.index / each;
        pool.keys += line.keys;
        pool.volatileKeys += line.volatileKeys;
        pool.hashesWithFieldTtls += line.hashesWithFieldTtls;
        if (line.meanTtlSeconds > 0 && line.volatileKeys > 0) {
            const double weight = pool.meanTtlSeconds > 0 ? line.volatileKeys / pool.volatileKeys : 1;
            pool.meanTtlSeconds += weight * (line.meanTtlSeconds - pool.meanTtlSeconds);
        }
    }
    databases_.clear();
    for (const auto& [index, pool] : pools) {
        databases_.push_back(pool);
    }
}

bool InfoDump::isOfSameRun(const InfoDump& other) const {
    return text("run_id") == other.text("run_id") &&
           std::ranges::none_of(std::array{"redis_version", "process_id", "tcp_port"}, [&](std::string_view field) {
               return !text(field).empty() && !other.text(field).empty() && text(field) != other.text(field);
           });
}

bool InfoDump::wasResetSince(const InfoDump& earlier) const {
    const auto fell = [&](std::string_view field) { return number(field) < earlier.number(field); };
    return !isOfSameRun(earlier) || fell("uptime_in_seconds") || std::ranges::any_of(kCounters, fell);
}

} // namespace ttlscope
