#pragma once

#include "ui/model/run_controller.h"

#include <QWidget>

class QLineEdit;
class QPlainTextEdit;

namespace ttlscope {

/// Redis commands on the running cache, and its removals as they happen.
class ConsoleTab : public QWidget {
public:
    explicit ConsoleTab(RunController& run);

    [[nodiscard]] QSize sizeHint() const override { return {800, 180}; }

protected:
    bool eventFilter(QObject* watched, QEvent* event) override;

private:
    void submit();

    RunController& run_;
    QPlainTextEdit* output_;
    QLineEdit* input_;
    QStringList history_{""}; ///< The last is the line being typed.
    qsizetype recalled_ = 0;
};

} // namespace ttlscope
