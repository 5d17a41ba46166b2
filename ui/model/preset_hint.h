#pragma once

#include "engine/simulation/formats/suggestions.h"
#include "ui/model/background_job.h"
#include "ui/model/run_controller.h"

namespace ttlscope {

/// A preset's suggestion. The whole preset is played with and without it in the background, for the promised figure.
class PresetHint : public QObject {
    Q_OBJECT

public:
    explicit PresetHint(RunController& run);

    /// Null once the user has changed anything else, as its words may then be untrue.
    [[nodiscard]] const Suggestion* offered() const;
    [[nodiscard]] bool followed() const;
    /// Follows it, or takes it back. Throws InputError.
    void toggle();
    /// Nothing until both runs have ended.
    [[nodiscard]] const std::optional<Shift>& shift() const { return shift_; }

Q_SIGNALS:
    void measured();

private:
    [[nodiscard]] Settings suggested() const;
    void measure();

    RunController& run_;
    const Suggestion* suggestion_ = nullptr;
    std::optional<Shift> shift_;
    BackgroundJob job_;
};

} // namespace ttlscope
