#pragma once

#include "app/commands/desktop.h"
#include "app/terminal/output.h"

namespace ttlscope {

/// What --csv, --chart and --json ask for. All of it is checked, and the files opened, before the work starts.
class Outputs {
public:
    /// `other` is a further output of the command's own. Throws InputError.
    Outputs(const Arguments& arguments, const Scenario* scenario, const std::optional<std::string>& other = {});

    Output csv;
    Output chart;
    Output own;
    Duration interval;

    /// False when standard output is to hold data only.
    [[nodiscard]] bool wantsSummary() const { return !csv.isStandard() && !own.isStandard(); }
    /// False after Ctrl-C, or when all that was asked for went to a pipe that has closed.
    [[nodiscard]] bool worthGoingOn() const;
    /// Draws the chart, if one is wanted, and makes the files appear.
    void finish(const ChartSubject& subject);

private:
    const Arguments& arguments_;
};

} // namespace ttlscope
