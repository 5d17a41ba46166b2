#include "engine/report/json.h"

#include "engine/evidence/snapshot/family_report.h"
#include "engine/evidence/snapshot/growth_report.h"
#include "engine/evidence/snapshot/upgrades.h"
#include "engine/simulation/formats/csv_writer.h"

namespace ttlscope {
namespace {

/// The same figures stand for a family, a database, a file and the total, in JSON and in CSV.
Json holdingJson(const Family& family, const Census& census) {
    const auto timed = [&](double value) { return census.hasTime() ? numberJson(value) : Json(); };
    const auto dead = [&](double value) { return census.showsDeadKeys() ? numberJson(value) : Json(); };
    const auto counted = [&](double value) { return census.isSample() ? Json() : numberJson(value); };
    const auto seconds = [&](const LogHistogram& spread, double percent) {
        return timed(std::round(10 * secondsAt(spread, percent)) / 10);
    };
    return {{"keys", numberJson(family.all().keys)},
            {"volatile_keys", numberJson(family.volatileKeys())},
            {"dead_keys_min", dead(family.dead.keys)},
            {"dead_keys_max", dead(family.dead.keys + family.dyingKeys)},
            {"bytes", census.hasSizes() ? numberJson(family.all().bytes) : Json()},
            {"dead_bytes", dead(family.dead.bytes)},
            {"elements", counted(family.all().elements)},
            {"ttl_left_p50_s", seconds(family.untilDeadline, 50)},
            {"dead_for_p50_s", seconds(family.sinceDeadline, 50)},
            {"dead_for_max_s", seconds(family.sinceDeadline, 100)},
            {"volatile_fields", counted(family.volatileFields + family.mapEntries)},
            {"dead_fields", dead(family.deadFields() + family.deadMapEntries)}};
}

Json familyJson(const Family& family, const Census& census) {
    Json json{{"db", family.database}, {"pattern", printable(family.pattern)}, {"type", family.type}};
    json.update(holdingJson(family, census));
    const KnownFamily* known = family.known();
    json.update(Json{{"key_bytes_p50", numberJson(keyBytesAt(family, 50))},
                     {"key_bytes_p99", numberJson(keyBytesAt(family, 99))},
                     {"key_bytes_max", numberJson(keyBytesAt(family, 100))},
                     {"framework", known != nullptr ? Json(known->framework) : Json()},
                     {"what", known != nullptr ? Json(known->what) : Json()},
                     {"loss_matters", known != nullptr ? Json(known->lossMatters()) : Json()},
                     {"keys_per_day", numberJson(std::round(family.keysPerDay))},
                     {"bytes_per_day", numberJson(std::round(family.bytesPerDay))},
                     {"kept_share", numberJson(std::round(1000 * family.keptShare) / 1000)},
                     {"renewed_share", numberJson(std::round(1000 * family.renewedShare) / 1000)}});
    if (census.isSample()) {
        json["keys_margin"] = numberJson(std::round(marginOf(family.keysVariance)));
        json["bytes_margin"] = numberJson(std::round(marginOf(family.bytesVariance)));
    }
    return json;
}

/// What does not fit a row of CSV.
Json contentsJson(const Family& family) {
    Json json{{"types", Json::object()}, {"largest", Json::array()}};
    for (const TypeShare& share : family.types) {
        json["types"][std::string(share.type)] = numberJson(std::round(share.keys));
    }
    for (const LargeKey& key : family.largest) {
        json["largest"].push_back({{"name", printable(key.name)},
                                   {"type", key.type},
                                   {"bytes", numberJson(key.bytes)},
                                   {"elements", numberJson(key.elements)},
                                   {"has_ttl", !std::isinf(key.secondsLeft)}});
    }
    return json;
}

Json fileJson(const SnapshotInfo& file) {
    Json json{{"name", file.name},
              {"server", file.server()},
              {"rdb_version", file.format},
              {"has_checksum", file.hasChecksum},
              {"time", file.time ? Json(file.time->count()) : Json()},
              {"used_memory", numberJson(file.usedBytes)},
              {"sampled_keys", numberJson(file.drawnKeys.value_or(std::nan("")))}};
    json.update(holdingJson(file.total, Census{{file}, {}, {}}));
    return json;
}

} // namespace

Json conclusionsJson(const Answer& answer) {
    return answer.evidence ? Json(answer.evidence->conclusions()) : Json::array();
}

Json familiesJson(const Census& census) {
    Json all = Json::array();
    for (const Family& family : census.families) {
        all.push_back(familyJson(family, census));
        all.back().update(contentsJson(family));
    }
    return all;
}

Json jobsJson(const Census& census) {
    Json all = Json::array();
    for (const Jobs& jobs : census.jobs) {
        Json json{{"framework", jobs.system->framework}, {"db", jobs.database}};
        for (const Holds state : Jobs::kStates) {
            const JobCount& count = jobs.in(state);
            json[std::string(nameOfState(state))] = {{"jobs", numberJson(count.jobs())},
                                                     {"bytes", numberJson(count.bytes)},
                                                     {"oldest_s", numberJson(std::round(count.oldestSeconds))}};
        }
        all.push_back(json);
    }
    return all;
}

Json censusJson(const Answer& answer) {
    const Census& census = *answer.census;
    const CensusReport report(census);
    Json json = holdingJson(census.total(), census);
    for (const char* list : {"files", "databases", "families", "calendar", "mass_expiries", "findings"}) {
        json[list] = Json::array();
    }
    for (const SnapshotInfo& file : census.files) {
        json["files"].push_back(fileJson(file));
        for (const MassExpiry& mass : file.masses) {
            json["mass_expiries"].push_back({{"file", file.name},
                                             {"in_s", numberJson(mass.inSeconds)},
                                             {"over_s", numberJson(mass.overSeconds)},
                                             {"keys", numberJson(mass.keys)},
                                             {"family", printable(mass.family)},
                                             {"pause_ms", inMillis(stallOf(mass, file.settings()).pause)}});
        }
    }
    for (const Family& database : census.databases()) {
        json["databases"].push_back(familyJson(database, census));
        for (const char* ofFamilies : {"pattern", "framework", "what", "loss_matters", "keys_per_day", "bytes_per_day",
                                       "kept_share", "renewed_share", "keys_margin", "bytes_margin"}) {
            json["databases"].back().erase(ofFamilies);
        }
    }
    json["families"] = familiesJson(census);
    for (const CalendarRow& row : report.calendar()) {
        json["calendar"].push_back({{"from_s", numberJson(row.fromSeconds)},
                                    {"to_s", numberJson(row.toSeconds)},
                                    {"keys", numberJson(row.keys)}});
    }
    json["jobs"] = jobsJson(census);
    json["upgrades"] = Json::array();
    for (const Upgrade& one : upgradesOf(census)) {
        json["upgrades"].push_back(
            {{"name", one.name}, {"bytes", numberJson(one.bytes)}, {"saves_pct", numberJson(one.savesPercent)}});
    }
    json["findings"] = findingsJson(answer);
    const Family growth = totalGrowth(census);
    json["keys_per_day"] = numberJson(std::round(growth.keysPerDay));
    json["bytes_per_day"] = numberJson(std::round(growth.bytesPerDay));
    json["taken_for"] = conclusionsJson(answer);
    return json;
}

std::string familiesCsv(const Census& census) {
    const auto line = [](const Json& row, bool headings) {
        std::string text;
        for (const auto& [name, value] : row.items()) {
            text += (headings            ? name
                     : value.is_string() ? csvText(value.get<std::string>())
                     : value.is_null()   ? ""
                                         : value.dump()) +
                    ",";
        }
        text.back() = '\n';
        return text;
    };
    std::string text = line(familyJson({}, census), true);
    for (const Family& family : census.families) {
        text += line(familyJson(family, census), false);
    }
    return text;
}

} // namespace ttlscope
