#include "engine/evidence/snapshot/name_form.h"

#include "engine/base/text.h"
#include "engine/evidence/snapshot/key_pattern.h"

#include <algorithm>

namespace ttlscope {
namespace {

constexpr std::string_view kDigits = "0123456789";
constexpr std::string_view kHexDigits = "0123456789abcdefABCDEF";
constexpr std::string_view kFormOfUuid = "xxxxxxxx-xxxx-xxxx-xxxx-xxxxxxxxxxxx";
/// From this length, a run of hexadecimal digits is an id even if it has only letters.
constexpr std::size_t kShortestHexId = 8;
constexpr std::size_t kMostForms = 6;

bool isAlphanumeric(char c) { return std::isalnum(static_cast<unsigned char>(c)) != 0; }

bool startsWithUuid(std::string_view text) {
    return text.size() >= kFormOfUuid.size() &&
           std::ranges::equal(kFormOfUuid, text.substr(0, kFormOfUuid.size()),
                              [](char form, char c) { return form == '-' ? c == '-' : contains(kHexDigits, c); });
}

std::string withEscapes(std::string_view text, std::string_view special, char escape) {
    std::string escaped;
    for (const char c : text) {
        escaped += contains(special, c) ? std::string{escape, c} : std::string{c};
    }
    return escaped;
}

} // namespace

NameForm::NameForm(std::string_view name) : parts_(1) {
    const auto takeId = [&](Id id, std::size_t length) {
        parts_.back().id = id;
        parts_.back().length = id == Id::Hash ? length : 0;
        parts_.emplace_back();
        name.remove_prefix(length);
    };
    while (!name.empty()) {
        const std::string_view word(name.begin(), std::ranges::find_if_not(name, isAlphanumeric));
        const std::size_t stem = std::min(word.find_first_of(kDigits), word.size());
        const bool endsInNumber = stem < word.size() && word.find_first_not_of(kDigits, stem) == std::string_view::npos;
        if (startsWithUuid(name)) {
            takeId(Id::Uuid, kFormOfUuid.size());
        } else if (word.size() >= kShortestHexId && word.find_first_not_of(kHexDigits) == std::string_view::npos &&
                   !(endsInNumber && stem == 0)) {
            takeId(Id::Hash, word.size());
        } else {
            // The version of Django's cache is no id.
            const bool isNumber = endsInNumber && !(parts_.size() == 1 && parts_.back().text == ":");
            const std::size_t kept = isNumber ? stem : std::max<std::size_t>(1, word.size());
            parts_.back().text += name.substr(0, kept);
            name.remove_prefix(kept);
            if (isNumber) {
                takeId(Id::Number, word.size() - stem);
            }
        }
    }
}

std::string NameForm::pattern() const {
    std::string pattern;
    for (const Part& part : parts_) {
        pattern += part.text;
        if (part.id != Id::None) {
            appendStar(pattern);
        }
    }
    return pattern;
}

std::string NameForm::glob() const {
    std::string glob;
    for (const Part& part : parts_) {
        glob += withEscapes(part.text, "*?[]\\", '\\') + (part.id != Id::None ? "*" : "");
    }
    return glob;
}

std::string NameForm::luaPattern() const {
    std::string pattern = "^";
    for (const Part& part : parts_) {
        pattern += withEscapes(part.text, "^$()%.[]*+-?", '%') + (part.id == Id::Number ? "%d+" : "");
        for (const char c : part.id == Id::Uuid ? std::string(kFormOfUuid) : std::string(part.length, 'x')) {
            pattern += std::string{'%', c};
        }
    }
    return pattern + "$";
}

std::string NameForm::example() const {
    std::string name;
    for (const Part& part : parts_) {
        name += part.text + (part.id == Id::Number ? "0"
                             : part.id == Id::Uuid ? "00000000-0000-0000-0000-000000000000"
                                                   : std::string(part.length, 'f'));
    }
    return name;
}

void NameForms::add(const NameForm& form, double names) {
    const auto known = std::ranges::find(forms_, form, &std::pair<NameForm, double>::first);
    if (known != forms_.end()) {
        known->second += names;
    } else if (forms_.size() < kMostForms) {
        forms_.emplace_back(form, names);
    } else {
        others_ += names;
    }
}

NameForms& NameForms::operator+=(const NameForms& other) {
    for (const auto& [form, names] : other.forms_) {
        add(form, names);
    }
    others_ += other.others_;
    return *this;
}

bool NameForms::contains(const NameForm& form) const {
    return std::ranges::count(forms_, form, &std::pair<NameForm, double>::first) > 0;
}

std::optional<NameForm> NameForms::usual() const {
    double all = others_;
    for (const auto& [form, names] : forms_) {
        all += names;
    }
    const auto usual = std::ranges::find_if(forms_, [&](const auto& one) { return one.second >= 0.9 * all; });
    return usual == forms_.end() ? std::nullopt : std::optional(usual->first);
}

} // namespace ttlscope
