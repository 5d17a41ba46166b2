#include "engine/base/fail.h"
#include "engine/base/limits.h"
#include "engine/base/quantities.h"
#include "engine/base/text.h"
#include "engine/simulation/formats/scaled_file.h"
#include "engine/simulation/formats/scenario_file.h"
#include "engine/simulation/formats/toml_text.h"
#include "engine/simulation/workload/what_if.h"

#include <toml++/toml.h>

#include <algorithm>
#include <functional>
#include <map>
#include <set>

namespace ttlscope {
namespace {

std::string scalarText(const toml::node& node) {
    if (const auto* text = node.as_string()) {
        return text->get();
    }
    if (const auto* integer = node.as_integer()) {
        return std::to_string(integer->get());
    }
    if (const auto* number = node.as_floating_point()) {
        return fmt::format("{}", number->get());
    }
    if (const auto* flag = node.as_boolean()) {
        return flag->get() ? "true" : "false";
    }
    fail("found a list, table or date; expected one number, string or flag");
}

/// { a = 1, b = 2 } as "a = 1, b = 2", which is how TTL mixes and columns are typed elsewhere.
std::string pairsText(const toml::node& node) {
    if (!node.is_table()) {
        return scalarText(node);
    }
    std::string text;
    for (const auto& [key, value] : *node.as_table()) {
        text += fmt::format("{}{} = {}", text.empty() ? "" : ", ", key.str(), scalarText(value));
    }
    return text;
}

/// Whether a comment at the top is one that an importer wrote.
bool isRemark(std::string_view comment) {
    constexpr auto kOpenings =
        std::to_array<std::string_view>({"Read", "Measured", "Modelled", "Estimated", "Fitted", "Guessed", "Warning"});
    return std::ranges::any_of(kOpenings, [&](std::string_view word) { return comment.starts_with(word); });
}

constexpr std::int64_t kLargestScale = 65'536;

class ScenarioReader {
public:
    explicit ScenarioReader(const TextFile& file) : file_(file) {}

    Scenario read(const toml::table& root) {
        if (root.empty()) {
            fail("{}: it is empty; expected a scenario", file_.name);
        }
        // The table is read in this order: a newer format explains unknown fields, and streams need [server].
        readFields(root, {text("format", readFormat),
                          text("name", [&](auto& t) { scenario_.name = t; }),
                          text("title", [&](auto& t) { scenario_.title = t; }),
                          text("description", [&](auto& t) { scenario_.description = t; }),
                          text("group", [&](auto& t) { scenario_.group = t; }),
                          text("charts", [&](auto& t) { scenario_.charts = t; }),
                          text("not-modelled", [&](auto& t) { scenario_.notModelled = t; }),
                          text("speed", [&](auto& t) { scenario_.speed = parseNumber(t, 0.1, 1e6); }),
                          text("duration", [&](auto& t) { scenario_.duration = parseDuration(t, 1us, limits::kRun); }),
                          text("start", [&](auto& t) { scenario_.start = parseDate(t); }),
                          text("seed", [&](auto& t) { scenario_.seed = parseSeed(t); }),
                          {"server", [&](auto& node) { readServer(tableOf(node, "[server]")); }},
                          {"source", [&](auto& node) { readOrigin(tableOf(node, "[source]")); }},
                          {"trace", [&](auto& node) { readTrace(tableOf(node, "[trace]")); }},
                          tables("stream", &ScenarioReader::readStream),
                          tables("change", &ScenarioReader::readChange),
                          tables("burst", &ScenarioReader::readBurst),
                          tables("pinned", &ScenarioReader::readPinned)});
        within(file_.name, [&] {
            if (scale_ > 1) {
                bringToFullSize(scenario_, scale_);
            }
            scenario_.check();
        });
        return std::move(scenario_);
    }

private:
    struct Field {
        std::string_view name;
        std::function<void(const toml::node&)> read;
    };
    using TextReader = std::function<void(const std::string&)>;

    static void readFormat(const std::string& text) {
        if (parseCount(text, 1, 1'000'000) > kScenarioFormat) {
            fail("found {}, which needs a newer ttlscope; this one reads up to {}", text, kScenarioFormat);
        }
    }

    [[nodiscard]] std::string place(const toml::node& node) const {
        return file_.place(std::max(node.source().begin.line, 1U) - 1);
    }

    [[nodiscard]] Field text(std::string_view name, TextReader read,
                             std::string (*asText)(const toml::node&) = scalarText) const {
        return {name, [this, name, asText, read = std::move(read)](const toml::node& node) {
                    within(fmt::format("{}: {}", place(node), name), [&] { read(asText(node)); });
                }};
    }

    Field tables(std::string_view name, void (ScenarioReader::*read)(const toml::table&)) {
        return {name, [this, name, read](const toml::node& node) {
                    if (!node.is_array()) {
                        fail("{}: expected [[{}]], in double brackets", place(node), name);
                    }
                    for (const toml::node& item : *node.as_array()) {
                        (this->*read)(tableOf(item, fmt::format("[[{}]]", name)));
                    }
                }};
    }

    [[nodiscard]] const toml::table& tableOf(const toml::node& node, std::string_view heading) const {
        if (!node.is_table()) {
            fail("{}: expected a table under {}", place(node), heading);
        }
        return *node.as_table();
    }

    /// Returns the names that the table has.
    // NOLINTNEXTLINE(modernize-use-nodiscard): only require() needs them
    std::set<std::string_view> readFields(const toml::table& table, const std::vector<Field>& fields) const {
        std::set<std::string_view> found;
        std::vector<std::string_view> names;
        for (const Field& field : fields) {
            names.push_back(field.name);
            for (const auto& [key, node] : table) {
                if (sameWord(key.str(), field.name)) {
                    if (!found.insert(field.name).second) {
                        fail("{}: {} stands twice, in different letter case", place(node), field.name);
                    }
                    field.read(node);
                }
            }
        }
        for (const auto& [key, node] : table) {
            if (!found.contains(lowered(key.str())) && !found.contains(key.str())) {
                fail("{}: unknown field {}; {}", place(node), excerpt(key.str()), suggestion(key.str(), names));
            }
        }
        return found;
    }

    void require(const toml::table& table, const std::vector<Field>& fields,
                 std::initializer_list<std::string_view> names) const {
        const auto found = readFields(table, fields);
        for (const std::string_view name : names) {
            if (!found.contains(name)) {
                fail("{}: this table has no \"{}\", and needs one", place(table), name);
            }
        }
    }

    /// A field for each setting, and for each what-if that the table has.
    [[nodiscard]] std::vector<Field> settingFields(const toml::table& table,
                                                   const std::function<void(const Assignment&)>& take) const {
        std::vector<Field> fields;
        for (const SettingInfo& info : settingsTable()) {
            fields.push_back(text(info.name, [&info, take](const std::string& value) {
                take(Assignment::of(info.id, sameWord(value, Settings::kDefault) ? std::string(Settings::kDefault)
                                                                                 : info.format(info.parse(value))));
            }));
        }
        // A later what-if wins over an earlier one, so they are taken in the order of their lines.
        std::map<toml::source_index, std::string_view> whatIfs;
        for (const auto& [key, node] : table) {
            if (Assignment{std::string(key.str()), ""}.isWhatIf()) {
                whatIfs.emplace(node.source().begin.line * 256 + node.source().begin.column, key.str());
            }
        }
        for (const auto& [line, name] : whatIfs) {
            fields.push_back({name, [this, name = name, take](const toml::node& node) {
                                  within(place(node), [&] {
                                      const Assignment whatIf{std::string(name), scalarText(node)};
                                      if (!sameWord(whatIf.value, Settings::kDefault)) {
                                          WhatIf::parse(whatIf);
                                      }
                                      take(whatIf);
                                  });
                              }});
        }
        return fields;
    }

    void readServer(const toml::table& table) {
        auto fields = settingFields(table, [&](const Assignment& one) { scenario_.settings.set(one); });
        if (table.contains("scale")) {
            fields.push_back(text("scale", [&](auto& t) { scale_ = parseCount(t, 1, kLargestScale); }));
        }
        readFields(table, fields);
    }

    void readStream(const toml::table& table) {
        if (scenario_.streams.size() >= limits::kStreams) {
            fail("{}: more streams than the limit of {}", place(table), limits::kStreams);
        }
        Stream& stream = scenario_.streams.emplace_back();
        std::vector<Field> fields;
        for (const StreamField& field : streamFields()) {
            fields.push_back(text(
                field.name, [&](auto& value) { field.set(stream, value); },
                field.mix != nullptr ? pairsText : scalarText));
        }
        readFields(table, fields);
        // Before streams had a family, an import named them after theirs: "session:*", or "session:*/renewed".
        if (const std::size_t star = stream.name.rfind('*'); stream.family.empty() && star != std::string::npos) {
            stream.family = stream.name.substr(0, stream.name.find('/', star));
        }
        within(place(table), [&] {
            stream.check();
            scenario_.checkDatabase(stream.database);
        });
    }

    void readChange(const toml::table& table) {
        Time at{};
        std::vector<Field> fields = settingFields(table, [&](const Assignment& one) {
            if (!one.canChange() || scenario_.changes.size() >= limits::kChanges) {
                throw InputError(!one.canChange() ? "cannot change during a run"
                                                  : fmt::format("more changes than the limit of {}", limits::kChanges));
            }
            scenario_.changes.push_back({at, one});
        });
        fields.insert(fields.begin(), text("at", [&](auto& t) { at = parseDuration(t, 0s, limits::kTtl); }));
        require(table, fields, {"at"});
    }

    void readPinned(const toml::table& table) {
        std::vector<Assignment>& lane = scenario_.pinned.emplace_back();
        readFields(table, settingFields(table, [&](const Assignment& one) { lane.push_back(one); }));
    }

    void readBurst(const toml::table& table) {
        Burst& burst = scenario_.bursts.emplace_back();
        require(
            table,
            {text("at", [&](auto& t) { burst.at = parseDuration(t, 0s, limits::kTtl); }),
             text("keys", [&](auto& t) { burst.keys = parseCount(t, 1, limits::kKeys); }),
             text("ttl", [&](auto& t) { burst.ttl = parseDuration(t, 1ms, limits::kTtl); }),
             text("db", [&](auto& t) { burst.database = parseCount(t, 0, scenario_.settings.count("databases") - 1); }),
             text("value-size", [&](auto& t) { burst.valueSize = parseBytes(t, {0}, {limits::kStringBytes}).count; })},
            {"at", "keys", "ttl"});
    }

    void readOrigin(const toml::table& table) {
        Origin& origin = scenario_.origin.emplace();
        const auto number = [&](std::string_view name, double& figure, double most) {
            return text(name, [&figure, most](auto& t) { figure = parseNumber(t, 0, most); });
        };
        std::vector<Field> fields{
            {"doubt",
             [&](const toml::node& node) {
                 Origin::Doubt& doubt = origin.doubt;
                 require(tableOf(node, "doubt"),
                         {number("days", doubt.days, 1), number("level", doubt.level, 1),
                          number("trend", doubt.trend, 1), number("growth", doubt.growth, 1),
                          number("memory", doubt.memory, 1)},
                         {});
             }},
            {"backtest",
             [&](const toml::node& node) {
                 Origin::Backtest& test = origin.backtest.emplace();
                 require(tableOf(node, "backtest"),
                         {number("hours", test.hours, Origin::kLargest), number("error", test.error, Origin::kLargest),
                          number("in-range", test.inRange, 100),
                          number("error-of-repeating", test.errorOfRepeating, Origin::kLargest),
                          text("repeats-week", [&](auto& t) { test.repeatsWeek = parseFlag(t); })},
                         {"hours", "error", "in-range"});
             }},
            text("snapshot", [&](auto& t) { origin.hasSnapshot = parseFlag(t); }),
            number("covered-hours", origin.coveredHours, Origin::kLargest),
            number("watched-seconds", origin.watchedSeconds, Origin::kLargest),
            number("last-day-error", origin.lastDayError, Origin::kLargest),
            text("grows", [&](auto& t) { origin.grows = parseFlag(t); }),
            text("popularity", [&](const std::string& name) {
                const auto& names = Origin::kPopularityNames;
                const auto* found = std::ranges::find(names, name);
                if (found == names.end()) {
                    fail("found {}; {}", excerpt(name), suggestion(name, names));
                }
                origin.popularity = static_cast<Origin::Popularity>(found - names.begin());
            })};
        for (std::size_t figure = 0; figure < originFigures().size(); ++figure) {
            fields.push_back(
                {originFigures()[figure].name, [&, figure](const toml::node& node) {
                     Origin::Reading& check = origin.checks.emplace_back(Origin::Reading{.figure = figure});
                     require(tableOf(node, originFigures()[figure].name),
                             {text("server", [&](auto& t) { check.server = parseNumber(t, 0, Origin::kLargest); }),
                              text("model", [&](auto& t) { check.model = parseNumber(t, 0, Origin::kLargest); }),
                              text("agree", [&](auto& t) { check.agrees = parseFlag(t); })},
                             {"server", "model", "agree"});
                 }});
        }
        readFields(table, fields);
    }

    void readTrace(const toml::table& table) {
        TraceSpec& trace = scenario_.trace.emplace();
        const auto readPath = [&](const std::string& path) {
            if (path.empty() || contains(path, '\0')) {
                fail("found {}, expected a path", excerpt(path));
            }
            trace.file =
                path == TraceSpec::kStandardInput ? std::filesystem::path(path) : file_.file.parent_path() / path;
        };
        require(table,
                {text("file", readPath),
                 text(
                     "columns", [&](auto& t) { trace.columns = ColumnChoice::parse(t); }, columnsText),
                 text("one-in", [&](auto& t) { trace.oneIn = parseCount(t, 1, kLargestScale); }),
                 text("fill-on-miss", [&](auto& t) { trace.fillOnMiss = parseFlag(t); })},
                {"file"});
    }

    static std::string columnsText(const toml::node& node) {
        if (!node.is_table()) {
            return scalarText(node);
        }
        ColumnChoice choice;
        for (const auto& [role, column] : *node.as_table()) {
            choice.set(role.str(), scalarText(column));
        }
        return choice.text();
    }

    const TextFile& file_;
    Scenario scenario_;
    std::int64_t scale_ = 1;
};

} // namespace

Scenario readScenario(const TextFile& file) {
    try {
        Scenario scenario = ScenarioReader(file).read(toml::parse(preparedToml(file)));
        for (const std::string& line : file.lines) {
            if (!line.starts_with('#') && !trimmed(line).empty()) {
                break;
            }
            if (const std::string_view comment = line.starts_with('#') ? trimmed(std::string_view(line).substr(1)) : "";
                isRemark(comment)) {
                scenario.remarks.emplace_back(comment);
            }
        }
        if (scenario.name.empty()) {
            scenario.name = printable(file.file.stem().native());
        }
        return scenario;
    } catch (const toml::parse_error& error) {
        fail("{}: {}", file.place(std::max(error.source().begin.line, 1U) - 1), printable(error.description()));
    }
}

} // namespace ttlscope
