#pragma once

#include <QGraphicsView>

namespace ttlscope {

/// Shows a widget enlarged, as if on a smaller screen. All its controls still work.
class Presenter : public QGraphicsView {
public:
    /// `content` has no parent.
    explicit Presenter(QWidget* content);

    /// Gives it back, without a parent.
    QWidget* release();

protected:
    void resizeEvent(QResizeEvent* event) override;

private:
    QGraphicsProxyWidget* proxy_ = nullptr;
};

} // namespace ttlscope
