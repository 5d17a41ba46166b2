#include "engine/base/fail.h"
#include "engine/base/text.h"
#include "engine/cache/commands/command.h"

#include <fnmatch.h>
#include <limits>

namespace ttlscope {
namespace {

using ConfigUnit = SettingInfo::Unit;

/// Redis is stricter than the settings table about how its own settings are spelt, and has its own words for it.
std::string asRedisReads(const SettingInfo& info, double highest, const std::string& text) {
    if (info.unit == ConfigUnit::Count) {
        const auto value = strictInteger(text);
        if (!value) {
            fail("argument couldn't be parsed into an integer");
        }
        const bool clamps = info.is("hz");
        const auto least = clamps ? 0 : static_cast<std::int64_t>(info.range.least);
        const auto most = clamps ? std::numeric_limits<int>::max() : static_cast<std::int64_t>(highest);
        if (*value < least || *value > most) {
            fail("argument must be between {} and {} inclusive", least, most);
        }
        return info.format(std::clamp(static_cast<double>(*value), info.range.least, info.range.most));
    }
    try {
        const bool lenient =
            text.find_first_of(". \t") != std::string::npos || sameWord(text, "true") || sameWord(text, "false");
        if (!lenient) {
            return info.format(info.parse(text));
        }
    } catch (const InputError&) { // replaced by Redis's wording below
    }
    if (info.unit == ConfigUnit::Choice) {
        fail("argument(s) must be one of the following: volatile-lru, volatile-lfu, volatile-random, volatile-ttl, "
             "allkeys-lru, allkeys-lfu, allkeys-random, noeviction");
    }
    throw InputError(info.unit == ConfigUnit::Flag ? "argument must be 'yes' or 'no'"
                                                   : "argument must be a memory value");
}

} // namespace

Reply configGet(const Call& call) {
    const Settings& settings = call.server.settings();
    std::vector<Reply> pairs;
    for (const SettingInfo& info : settingsTable()) {
        const std::string name(info.name);
        const auto patterns = call.words.subspan(2);
        const auto match = std::ranges::find_if(patterns, [&](const std::string& pattern) {
            return fnmatch(pattern.c_str(), name.c_str(), FNM_CASEFOLD) == 0;
        });
        if (match != patterns.end()) {
            pairs.push_back(Reply::bulk(sameWord(*match, name) ? *match : name)); // Redis echoes the spelling
            pairs.push_back(Reply::bulk(info.unit == ConfigUnit::Bytes ? std::to_string(settings.count(info.id))
                                                                       : settings.text(info.id)));
        }
    }
    return Reply::array(std::move(pairs));
}

Reply configSet(const Call& call) {
    if (call.size() % 2 != 0) {
        throw CommandError(kSyntaxError);
    }
    const auto refuse = [](std::string_view name, std::string_view why) {
        throw CommandError(fmt::format("ERR CONFIG SET failed (possibly related to argument '{}') - {}", name, why));
    };
    std::vector<Assignment> assignments;
    for (std::size_t word = 2; word < call.size(); word += 2) {
        const SettingInfo* info = findSetting(call.words[word]);
        if (info == nullptr) {
            throw CommandError(
                fmt::format("ERR Unknown option or number of arguments for CONFIG SET - '{}'", call.words[word]));
        }
        if (info->fixedAtStart) {
            refuse(call.words[word], "can't set immutable config");
        }
        if (std::ranges::any_of(assignments, [&](const Assignment& a) { return a.name == info->name; })) {
            refuse(call.words[word], "duplicate parameter");
        }
        assignments.push_back({std::string(info->name), call.words[word + 1]});
    }
    Settings settings = call.server.settings();
    for (Assignment& assignment : assignments) {
        const SettingInfo& info = settingNamed(assignment.name);
        try {
            assignment.value = info.real == info.name ? asRedisReads(info, settings.mostOf(info.id), assignment.value)
                                                      : assignment.value;
            settings.set(assignment);
            settings.check();
        } catch (const InputError& error) {
            refuse(info.name, error.what());
        }
    }
    if (call.onConfigSet) {
        std::ranges::for_each(assignments, call.onConfigSet);
    } else {
        call.server.configure(settings);
    }
    return Reply::ok();
}

} // namespace ttlscope
