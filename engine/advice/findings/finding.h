#pragma once

#include "engine/advice/remedies/remedy.h"
#include "engine/base/basis.h"
#include "engine/base/dates.h"
#include "engine/base/sentence.h"

namespace ttlscope {

struct Measure;

/// Critical: writes fail or data is lost, now or within a day. Warning: that comes within a month, clients stall, or a
/// tenth of the memory can be had back. All else is a note, which is never the verdict and never changes a setting.
enum class Severity { Note, Warning, Critical };
/// What a finding costs its user, the worst first. It orders the findings of one severity.
enum class Harm { RefusedWrites, Outage, LostKeys, Growth, Waste, Delay, Hiccup, Misleads, Unknown, None };

/// What a server is judged by, in the order in which it is shown. `Model` is about ttlscope's own, and is not shown.
enum class Area {
    Room,
    Growth,
    Account,
    Keys,
    Queues,
    Clients,
    Saves,
    Fragmentation,
    Commands,
    Expiry,
    Replication,
    Model
};

constexpr double kMegabyte = 1 << 20;
constexpr double kGigabyte = 1 << 30;
/// Less memory than this is no reason to change anything, whatever share of the server it is.
constexpr double kBytesThatMatter = 8 * kMegabyte;
constexpr Duration kMonth = 30 * kDay;

/// Whether `bytes` matter beside `share`, which is a share of the memory or NaN. A gigabyte matters on any server.
inline bool matters(double bytes, double share) {
    return bytes >= std::fmax(kBytesThatMatter, std::min(share, kGigabyte));
}

/// A warning if `bytes` can be had back, and are a tenth of `used`.
inline Severity severityOfWaste(double bytes, double used) {
    return matters(bytes, used / 10) ? Severity::Warning : Severity::Note;
}

/// One thing that is wrong with a server or a run. Programs read its fields; wording.h makes the words.
struct Finding {
    std::string_view id; ///< Stable, for scripts: "healthy", "hidden-residue" and so on.
    Sentence title;
    Harm harm = Harm::None;
    Severity severity = Severity::Warning;
    Basis basis = Basis::Modelled;
    std::string family{};        ///< The pattern of the keys that it is about, if it is about one family.
    double bytes = std::nan(""); ///< The memory that is at stake.
    Paragraph evidence{};
    double fullInSeconds = std::nan(""); ///< From time zero until it brings the server to its limit.
    bool takesTheRoom = false; ///< It is why memory runs short, and no expiry setting or eviction policy is the answer.

    std::vector<std::string> explains{}; ///< The families whose size and growth are only symptoms of it.

    /// For a problem that lies outside the server's own model: a workload that has it, on which its first remedy is
    /// played.
    std::shared_ptr<const Scenario> ownModel{};
    const Measure* measure = nullptr; ///< The figure of a run that a remedy must lower.
    std::vector<Remedy> ideas{};      ///< Not yet tried, and so not for the user's eyes.
    std::vector<Remedy> remedies{};   ///< Those that help, the best first.
    Paragraph otherwise{};            ///< What there is to say when there are none.

    Area area = Area::Model; ///< The registry sets it.
    bool isWhatIf = false;   ///< It rests on a setting that the user asked about, which is not the server's.
    std::string server{};    ///< Of several, the one that it is of.
    bool isIgnored = false;  ///< The user knows of it, so it raises no alarm.

    /// It stands first when nothing worse than a note was found.
    [[nodiscard]] bool isAllClear() const { return id == "healthy" || id == "inconclusive"; }
    /// Memory grew, but was watched too briefly to say when it is full.
    [[nodiscard]] bool isBeyondReach() const { return area == Area::Growth && harm == Harm::Unknown; }
    /// The first remedy that is a change of settings; null if none is.
    [[nodiscard]] const Remedy* bySettings() const {
        const auto found = std::ranges::find_if(remedies, [](const Remedy& one) { return !one.settings.empty(); });
        return found == remedies.end() ? nullptr : &*found;
    }
    /// The most that any of its remedies can lose.
    [[nodiscard]] Loses loses() const {
        return remedies.empty() ? Loses::Nothing : std::ranges::max_element(remedies, {}, &Remedy::loses)->loses;
    }
    [[nodiscard]] std::vector<Assignment> fix() const {
        return bySettings() != nullptr ? bySettings()->settings : std::vector<Assignment>{};
    }
};

using Findings = std::vector<Finding>;

} // namespace ttlscope
