#include "engine/evidence/readers/history_json.h"

#include "engine/base/fail.h"
#include "engine/base/limits.h"
#include "engine/evidence/history/cells.h"

#include <algorithm>

namespace ttlscope {
namespace {

/// Where the value that a text starts with ends. A file may have several answers, one after the other.
std::size_t endOfValue(std::string_view text) {
    int depth = 0;
    bool isQuoted = false;
    for (std::size_t at = 0; at < text.size(); ++at) {
        const char letter = text[at];
        at += isQuoted && letter == '\\' ? 1 : 0;
        isQuoted = isQuoted != (letter == '"');
        depth += isQuoted ? 0 : letter == '{' || letter == '[' ? 1 : letter == '}' || letter == ']' ? -1 : 0;
        if (depth > limits::kNesting) {
            fail("it is nested deeper than the limit of {}", limits::kNesting);
        }
        if (depth == 0 && !isQuoted && (letter == '}' || letter == ']')) {
            return at + 1;
        }
    }
    return text.size();
}

} // namespace

void forEachObject(const TextFile& file, const std::function<bool(const JsonValue&)>& take) {
    std::string text = file.text();
    std::ranges::replace_if(text, [](char letter) { return static_cast<unsigned char>(letter) >= 0x80; }, '?');
    // An object that has been taken is dropped at once, or a month of metrics would need gigabytes.
    const auto keeps = [&](int /*depth*/, JsonValue::parse_event_t event, const JsonValue& json) {
        return event != JsonValue::parse_event_t::object_end || !within(file.name, [&] { return take(json); });
    };
    for (std::size_t start = 0; (start = text.find_first_not_of(" \t\n", start)) != std::string::npos;) {
        const std::string_view rest = std::string_view(text).substr(start);
        const std::string_view value = rest.substr(0, within(file.name, [&] { return endOfValue(rest); }));
        try {
            std::ignore = JsonValue::parse(value, keeps);
        } catch (const JsonValue::parse_error& error) {
            const std::string_view before =
                std::string_view(text).substr(0, std::min(start + error.byte, text.size()) - 1);
            fail("{}: this is not valid JSON, or it is cut short",
                 file.place(static_cast<std::size_t>(std::ranges::count(before, '\n'))));
        } catch (const JsonValue::exception&) {
            fail("{}: it holds a number too large for JSON", file.name);
        }
        start += value.size();
    }
}

const JsonValue& memberOf(const JsonValue& object, const char* name) {
    static const JsonValue none;
    const auto found = object.find(name);
    return found == object.end() ? none : *found;
}

std::string textOf(const JsonValue& json) {
    return json.is_string()      ? json.get<std::string>()
           : json.is_null()      ? ""
           : json.is_primitive() ? json.dump()
                                 : "[...]";
}

MetricHistory::Point pointOf(const JsonValue& time, const JsonValue& value) {
    const bool isInSeconds = time.is_number() && time > 1e9 && time < 1e11;
    const std::string figure = textOf(value);
    const std::optional<double> plain = toNumber(figure);
    return {isInSeconds ? time.get<double>() : timeInCell(textOf(time)).seconds,
            plain ? *plain : figureInCell(figure, '.').value};
}

} // namespace ttlscope
