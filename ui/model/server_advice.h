#pragma once

#include "engine/advice/answer/answer.h"
#include "engine/forecast/importer.h"
#include "ui/model/background_job.h"
#include "ui/model/run_controller.h"

#include <QTimer>

namespace ttlscope {

/// What is known of the user's own server: its answer as it is, the forecast with the sliders' changes, and the
/// family that the user has chosen.
class ServerAdvice : public QObject {
    Q_OBJECT

public:
    /// A pattern and its database.
    using FamilyId = std::pair<std::string, std::int64_t>;

    explicit ServerAdvice(RunController& run);

    /// Evidence that makes no scenario, such as the Memory section of INFO alone. It stays until another scenario is
    /// opened.
    void setUnmodelled(const Imported& imported);
    /// The same server's evidence, read in another way. The model, the sliders and the chosen family stay.
    void replaceEvidence(const std::shared_ptr<const Evidence>& evidence);
    /// Assesses the open scenario, if it is a server's and that has not been done, and follows the sliders.
    void refresh();

    /// What the evidence shows without a model. Null if no server's files are open.
    [[nodiscard]] std::shared_ptr<const Answer> measured() const { return measured_; }
    [[nodiscard]] bool hasScenario() const { return !loose_ && run_.document().scenario.origin; }
    /// Null until it is ready.
    [[nodiscard]] std::shared_ptr<const Answer> answer() const { return hasScenario() ? answer_ : nullptr; }
    /// The fullest of those two that there is.
    [[nodiscard]] std::shared_ptr<const Answer> known() const { return answer() ? answer_ : measured_; }

    /// Null while the sliders stand where the server does.
    [[nodiscard]] std::shared_ptr<const Forecast> changedForecast() const { return changed_; }
    [[nodiscard]] bool forecastIsStale() const { return soon_.isActive() || forecast_.running(); }

    /// Until the user chooses one, it is the verdict's, or else the largest.
    [[nodiscard]] FamilyId chosenFamily() const;
    /// Null if no snapshot has it.
    [[nodiscard]] const Family* chosenInCensus() const;
    void chooseFamily(const FamilyId& family);
    /// In whichever database it is largest. An empty pattern changes nothing.
    void chooseFamilyCalled(const std::string& pattern);

    BackgroundJob& job() { return job_; }

Q_SIGNALS:
    void changed();
    void forecastChanged();
    void familyChosen();

private:
    void forget();
    void start();
    void forecast();
    [[nodiscard]] FamilyId familyCalled(const std::string& pattern) const;

    RunController& run_;
    bool loose_ = false;
    std::shared_ptr<const Answer> measured_;
    std::optional<Scenario> assessed_;
    std::shared_ptr<const Answer> answer_;
    std::vector<Assignment> moves_;
    std::shared_ptr<const Forecast> changed_;
    std::optional<FamilyId> chosen_;
    QTimer soon_;
    BackgroundJob job_;
    BackgroundJob forecast_;
};

} // namespace ttlscope
