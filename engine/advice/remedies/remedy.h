#pragma once

#include "engine/advice/trials/trial.h"
#include "engine/base/sentence.h"

#include <functional>

namespace ttlscope {

/// Redis's own configuration advises against more, as the timer's other work starts to show in a server's CPU use.
constexpr double kUsualMostHz = 100;

/// A larger batch overflows Lua's stack in Redisson before 3.17.4, which then removes nothing.
constexpr double kMostRedissonBatch = 5000;

/// What following a remedy can cost, the mildest first.
enum class Loses { Nothing, Cache, Connections, Data };

/// What a remedy did to one figure of a run.
struct Shift {
    std::string_view label;
    std::string (*format)(double);
    double before = 0;
    double after = 0;

    /// Its label with a capital, and without an article.
    [[nodiscard]] std::string heading() const;
};

/// Something to do about a finding. One that the model can play is offered only if a run with it shows a gain.
/// No output sees it before the gate in gate.h has.
struct Remedy {
    std::string words; ///< An instruction, without a full stop.
    std::vector<Assignment> settings{};
    std::function<void(Scenario&)> rewrite{}; ///< For what is not a setting.
    std::string script{};        ///< Lines for the user to run, each with its line feed. ttlscope never runs them.
    double frees = std::nan(""); ///< The memory that it should give back, where that is worked out and not played.

    std::string title{}; ///< The same in a few words, where `words` are many.

    std::string drops{}; ///< The pattern of a family whose keys it would expire, trim or delete.
    /// The gate sets these two for what `drops` and `settings` do to keys.
    Loses loses = Loses::Nothing;
    std::string lost{}; ///< What exactly, as words that follow a colon.

    // A trial fills these in.
    std::optional<Shift> gain{};
    double enough = std::nan(""); ///< The problem is solved only if the gain's figure comes down to this.
    std::vector<Shift> prices{};
    Paragraph losses{};       ///< Whose keys are evicted with it.
    Paragraph caveat{};       ///< What must be done until it has had its effect.
    bool isOverDays = false;  ///< It was played coarsely, so only its price in misses is known.
    bool raisesHzFar = false; ///< Past kUsualMostHz, where there is a price that the model does not count.

    /// On the simulated clock.
    [[nodiscard]] Scenario appliedTo(Scenario scenario) const;
};

/// A trial of each, in their order, that is still to be run.
std::vector<Trial> trialsOf(std::span<const Remedy> remedies, const Scenario& scenario);

/// Gathers the remedies that this server and this workload allow. Each call adds nothing if they allow none.
class Remedies {
public:
    /// `settings` are those in force at the end of the scenario's run.
    Remedies(const Scenario& scenario, const Settings& settings) : scenario_(scenario), settings_(settings) {}

    /// One remedy, of those values that are new, and that can be set on the real server if there is one.
    Remedies& set(const std::vector<Assignment>& wanted);
    /// Steps towards more background work, the mildest first.
    Remedies& harderWork();
    Remedies& shorterCycles();
    Remedies& moreMemory();
    /// Policies that evict more than the present one.
    Remedies& evictMore();
    Remedies& newerRelease();

    /// These three rewrite generated streams, and leave an importer's estimates alone.
    Remedies& jitter();
    Remedies& ownDatabase();
    Remedies& smallerCollections();

    [[nodiscard]] const std::vector<Remedy>& all() const { return all_; }

private:
    /// `factor` times the present value, within the setting's range.
    [[nodiscard]] Assignment times(SettingId id, double factor) const;
    [[nodiscard]] bool knowsWorkload() const { return !scenario_.trace && !scenario_.estimated(); }

    const Scenario& scenario_;
    const Settings& settings_;
    std::vector<Remedy> all_;
};

bool hasCollections(const Scenario& scenario);

/// What to say when none of `tried` remedies helped.
std::string withoutAnySetting(const Scenario& scenario, const Settings& settings, std::size_t tried);

} // namespace ttlscope
