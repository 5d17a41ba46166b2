#pragma once

#include "engine/advice/remedies/stakes.h"

namespace ttlscope {

/// A change of settings, and whether and how a user can make it on the real server.
struct ProposedChange {
    enum class Source {
        Found,   ///< By the remedies' trials, or by tuning.
        Nearest, ///< Tuning found nothing that meets the goal.
        User,
    };

    Source source = Source::Found;
    std::vector<Assignment> settings{}; ///< Empty if no setting helps, or none is needed.

    // judge() fills these in.
    bool refusesWrites = false; ///< Writes are refused with it, no less than before. It then has no lines.
    bool losesWork = false;     ///< Jobs that are still to run could be lost with it. It then has no lines or script.
    std::string place{};        ///< "In redis.conf".
    std::string lines{};
    std::string commands{};
    std::string warning{};                 ///< What it can lose, if anything.
    Paragraph losses{};                    ///< Whose keys are evicted with it, if it changes the limit or the policy.
    std::vector<Assignment> onlyInModel{}; ///< The settings that no line can set.
    Paragraph inApplication{};             ///< Its what-ifs, as things to do.
    std::string script{};                  ///< For the keys that are stored.

    void judge(const Stakes& stakes, const RunRecord& before, const RunRecord& after);
};

/// The lines of a configuration file for a whole lane; empty if no real server has its policy, or it refuses writes.
std::string linesForLane(const Settings& settings, const Summary& summary);

} // namespace ttlscope
