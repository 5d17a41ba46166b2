#include "engine/advice/findings/wording.h"

namespace ttlscope {
namespace {

std::string shiftInWords(const Shift& shift) {
    return fmt::format("{} from {} to {}", shift.label, shift.format(shift.before), shift.format(shift.after));
}

} // namespace

std::string_view nameOf(Severity severity) {
    constexpr std::array<std::string_view, 3> kNames{"note", "warning", "critical"};
    return kNames.at(static_cast<std::size_t>(severity));
}

std::string_view nameOf(Basis basis) {
    constexpr std::array<std::string_view, 3> kNames{"measured", "modelled", "guessed"};
    return kNames.at(static_cast<std::size_t>(basis));
}

std::string_view nameOf(Loses loses) {
    constexpr std::array<std::string_view, 4> kNames{"nothing", "cache", "connections", "data"};
    return kNames.at(static_cast<std::size_t>(loses));
}

std::string_view nameOf(Area area) {
    constexpr std::array<std::string_view, 12> kNames{"room",     "growth",  "account",     "keys",
                                                      "queues",   "clients", "saves",       "fragmentation",
                                                      "commands", "expiry",  "replication", "model"};
    return kNames.at(static_cast<std::size_t>(area));
}

std::string_view priceTagOf(Loses loses) {
    constexpr std::array<std::string_view, 4> kTags{"loses nothing", "loses cached values", "closes connections",
                                                    "can lose data"};
    return kTags.at(static_cast<std::size_t>(loses));
}

std::string titleWithBasisOf(const Finding& finding) {
    return finding.id == "inconclusive" ? titleOf(finding)
                                        : fmt::format("{} ({}{})", titleOf(finding), nameOf(finding.basis),
                                                      finding.isIgnored ? ", ignored" : "");
}

std::string priceOf(const Remedy& remedy) {
    return fmt::format("It {}{}.", priceTagOf(remedy.loses), remedy.lost.empty() ? "" : ": " + remedy.lost);
}

std::string effectOf(const Remedy& remedy) {
    if (!remedy.gain) {
        return "";
    }
    std::string price;
    for (const Shift& shift : remedy.prices) {
        price += (price.empty() ? ". It raises " : ", ") + shiftInWords(shift);
    }
    return fmt::format(
        "{} {}{}.{}{}", remedy.gain->after < remedy.gain->before ? "lowers" : "changes", shiftInWords(*remedy.gain),
        price.empty() && !remedy.isOverDays ? ", with no cost in CPU, pauses, memory or hit ratio" : price,
        !(remedy.gain->after > remedy.enough) ? ""
        : remedy.enough > 0
            ? " That is not enough by itself, as it must come down to " + remedy.gain->format(remedy.enough) + "."
            : " That is not enough by itself.",
        remedy.raisesHzFar
            ? " At that hz, the server's other periodic work also takes more CPU, which is not counted here."
            : "");
}

std::vector<std::string> remediesOf(const Finding& finding) {
    std::vector<std::string> all;
    for (const Remedy& remedy : finding.remedies) {
        all.push_back((remedy.losses.empty() ? "" : "With the following change, " + remedy.losses.words() + " ") +
                      remedy.words + (remedy.gain ? ". That " + effectOf(remedy) : ".") +
                      (remedy.frees > 0 ? " That should give back about " + roundedBytes(remedy.frees) + "." : "") +
                      (remedy.caveat.empty() ? "" : " " + remedy.caveat.words()) + " " + priceOf(remedy));
    }
    if (!finding.otherwise.empty()) {
        all.push_back(finding.otherwise.words());
    }
    return all;
}

std::string remedyOf(const Finding& finding) {
    std::string text;
    for (const std::string& remedy : remediesOf(finding)) {
        text += (text.empty() ? "" : " ") + remedy;
    }
    return text;
}

std::string scriptOf(const Finding& finding) {
    std::string lines;
    for (const Remedy& remedy : finding.remedies) {
        lines += remedy.script;
    }
    return lines;
}

std::string inWords(std::span<const Assignment> settings) {
    std::string words;
    for (const auto& [name, value] : settings) {
        words.append(words.empty() ? "" : ", ").append(name).append(" ").append(value);
    }
    return words;
}

} // namespace ttlscope
