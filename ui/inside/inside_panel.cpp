#include "ui/inside/inside_panel.h"

#include "ui/common/qt_text.h"
#include "ui/common/widgets.h"
#include "ui/inside/decision_picture.h"
#include "ui/inside/eviction_picture.h"
#include "ui/inside/eviction_words.h"
#include "ui/inside/life_picture.h"
#include "ui/inside/structure_picture.h"

#include <QAbstractItemView>
#include <QComboBox>
#include <QMouseEvent>
#include <QPainter>

namespace ttlscope {

class InsidePanel::Canvas : public QWidget {
public:
    explicit Canvas(const InsidePanel& panel) : panel_(panel) {
        setObjectName("inside");
        setAccessibleName("Inside the server");
        setAttribute(Qt::WA_OpaquePaintEvent);
        setMouseTracking(true);
        setToolTip(tip(
            "Each square is a key of the running cache. Under Expiry, blue keys are live and show their TTL, "
            "and orange keys are dead. Under Eviction, keys have their family's colour, and an orange dot marks a dead "
            "one. Step (F10) plays one batch, one eviction or one refused write."));
    }

protected:
    void paintEvent(QPaintEvent* /*event*/) override {
        QPainter painter(this);
        painter.fillRect(rect(), Theme::current().background);
        painter.setRenderHint(QPainter::Antialiasing);
        places_ = panel_.draw(painter, QRectF(rect()).adjusted(2, 0, -2, 0), Theme::current());
    }
    void mouseMoveEvent(QMouseEvent* event) override {
        setCursor(keyAt(event->position()) != 0 ? Qt::PointingHandCursor : Qt::ArrowCursor);
    }
    void mousePressEvent(QMouseEvent* event) override {
        if (const std::uint64_t hash = keyAt(event->position()); hash != 0) {
            panel_.workspace_.followed().follow(hash);
        }
    }

private:
    [[nodiscard]] std::uint64_t keyAt(QPointF point) const {
        const auto found = std::ranges::find_if(
            places_, [&](const auto& place) { return place.first.adjusted(-1.5, -1.5, 1.5, 1.5).contains(point); });
        return found == places_.end() ? 0 : found->second;
    }

    KeyPlaces places_;
    const InsidePanel& panel_;
};

InsidePanel::InsidePanel(Workspace& workspace)
    : workspace_(workspace), stepper_(workspace.stepper()), canvas_(new Canvas(*this)),
      subjects_(segments({{"Expiry", "show expiry"}, {"Eviction", "show eviction"}},
                         [this](int index) { workspace_.stepper().choose(static_cast<Stepper::Subject>(index)); })),
      eviction_(subjects_->findChild<QAbstractButton*>("show eviction")),
      expiry_(subjects_->findChild<QAbstractButton*>("show expiry")), databases_(new QComboBox),
      lastBatch_(styled(button("Why it stops", "last batch", "Skip to this cycle's last batch (Shift+F10)",
                               [this] { workspace_.stepper().stepCycle(); }),
                        "quiet")),
      follow_(styled(button({}, "follow a key",
                            "Show one key's life, from its write to its removal. You can also click any key",
                            [this] { toggleFollowing(); }),
                     "link")) {
    styled(this, "card");
    databases_->setAccessibleName("Database");
    databases_->setToolTip(tip("The database whose keys are drawn."));
    databases_->setSizeAdjustPolicy(QComboBox::AdjustToContents);
    auto* title = styled(new FittedLabel, "strong");
    title->setText("Inside the server");
    QBoxLayout* header = row({title, lastBatch_, databases_, subjects_});
    header->addStrut(28);
    header->setSpacing(2);
    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins(12, 4, 10, 4);
    layout->setSpacing(0);
    layout->addLayout(header);
    layout->addWidget(canvas_, 1);
    layout->addWidget(follow_, 0, Qt::AlignLeft);

    turning_.setStartValue(0.0);
    turning_.setEndValue(1.0);
    turning_.setDuration(450);
    connect(&turning_, &QVariantAnimation::valueChanged, canvas_, qOverload<>(&QWidget::update));
    connect(&stepper_, &Stepper::turned, this, [this] {
        turning_.stop();
        turning_.start();
        display();
    });
    connect(&workspace.followed(), &FollowedKey::changed, this, &InsidePanel::display);
    connect(&stepper_, &Stepper::inspected, this, &InsidePanel::display);
    connect(&workspace.run(), &RunController::started, this, [this] {
        examinedAt_ = {};
        lapSeconds_ = 0;
    });
    connect(&workspace.run(), &RunController::jumped, this, [this] {
        const auto history = workspace_.run().history();
        const Sample now = history->empty() ? Sample() : history->latest();
        examinedAt_ = {now.time, now.examined};
        lapSeconds_ = 0;
    });
    connect(databases_, &QComboBox::activated, this,
            [this] { workspace_.stepper().setDatabase(databases_->currentData().toInt()); });
    display();
}

void InsidePanel::display() {
    constexpr Duration kLapMeasuredOver = 1s;
    const Inspection& inspection = stepper_.inspection();
    const auto history = workspace_.run().history();
    const Sample now = history->empty() ? Sample() : history->latest();
    if (const auto [then, examined] = examinedAt_; now.time - then >= kLapMeasuredOver) {
        lapSeconds_ = now.volatileKeys * inSeconds(now.time - then) / (now.examined - examined);
        examinedAt_ = {now.time, now.examined};
    }
    const bool showsEviction = stepper_.subject() == Stepper::Subject::Eviction;
    (showsEviction ? eviction_ : expiry_)->setChecked(true);
    subjects_->setVisible(workspace_.run().settings().limited());
    const auto& cycle = stepper_.cycle();
    lastBatch_->setVisible(stepper_.stepping() && cycle && stepper_.batch() + 1 < cycle->batches.size() &&
                           subjects_->isHidden());
    if (!databases_->view()->isVisible() && std::exchange(listed_, inspection.databases) != inspection.databases) {
        databases_->clear();
        for (const int db : inspection.databases) {
            databases_->addItem(QString("db %1").arg(db), db);
        }
        databases_->setCurrentIndex(databases_->findData(inspection.map.database));
    }
    databases_->setVisible(databases_->count() > 1 && !showsEviction);
    const FollowedKey& followed = workspace_.followed();
    follow_->setText(followed.hash() ? "Stop following"
                     : showsEviction ? (inspection.order.evictableKeys > 0 ? "Follow a key that will soon be evicted"
                                                                           : "Follow a key")
                                     : "Follow a key that will soon expire");
    follow_->setVisible(workspace_.run().status().canSeek &&
                        (followed.hash() || !inspection.map.cells.empty() || !inspection.order.keys.empty()));
    canvas_->setAccessibleDescription(followed.hash() ? lifeInWords(followed)
                                      : showsEviction ? wordsOf(stepper_, workspace_.run().settings().policy()).whole()
                                                      : batchInWords(stepper_));
    canvas_->update();
}

void InsidePanel::toggleFollowing() {
    const Inspection& inspection = stepper_.inspection();
    if (workspace_.followed().hash()) {
        workspace_.followed().stop();
    } else if (!inspection.order.keys.empty() &&
               (stepper_.subject() == Stepper::Subject::Eviction || inspection.map.cells.empty())) {
        workspace_.followed().follow(inspection.order.keys.back().hash);
    } else if (!inspection.map.cells.empty()) {
        const auto fromASecondAhead = [](const TableMap::Cell& cell) { return std::chrono::abs(cell.left - 1s); };
        workspace_.followed().follow(std::ranges::min(inspection.map.cells, {}, fromASecondAhead).hash);
    }
}

Picture InsidePanel::picture() const {
    constexpr double kExportedHeight = 560;
    return {"Inside the server", workspace_.plot().title + ". " + workspace_.plot().subtitle, kExportedHeight,
            [this](QPainter& painter, const QRectF& room, const Theme& theme) {
                painter.setRenderHint(QPainter::Antialiasing);
                draw(painter, room, theme);
            }};
}

KeyPlaces InsidePanel::draw(QPainter& painter, QRectF room, const Theme& theme) const {
    constexpr double kLeastBatch = 140;
    constexpr double kLeastStructure = 80;
    constexpr double kLife = 150;
    const double turned = turning_.state() == QAbstractAnimation::Running ? turning_.currentValue().toDouble() : 1;
    const FollowedKey& followed = workspace_.followed();
    if (followed.hash()) {
        double top = std::max(room.top(), room.bottom() - std::max(kLife, room.height() / 3));
        // Without room for the keys, the life follows straight on the batch or the eviction.
        top = top - room.top() < kLife + kLeastStructure ? std::min(top, room.top() + kLife) : top;
        drawLife(painter, {QPointF(room.left(), top), room.bottomRight()}, followed, theme);
        painter.fillRect(QRectF(room.left(), top - 4, room.width(), 1), theme.grid);
        room.setBottom(top - 9);
    }
    KeyPlaces places;
    if (room.height() < kLeastStructure) {
        return places;
    }
    const double wanted = std::clamp(room.height() * 0.42, kLeastBatch, 108 + std::min(72.0, room.width() / 5)) +
                          (stepper_.inspection().job.delay ? 18 : 0);
    if (stepper_.subject() == Stepper::Subject::Eviction) {
        drawEviction(painter, room, stepper_, workspace_.run().settings().policy(), turned, theme, places);
    } else if (room.height() - wanted < kLeastStructure) {
        drawBatch(painter, room, stepper_, turned, theme, places);
    } else {
        const double top = std::round(room.bottom() - wanted);
        drawStructure(painter, {room.topLeft(), QPointF(room.right(), top - 13)}, stepper_, lapSeconds_, theme, places);
        painter.fillRect(QRectF(room.left(), top - 8, room.width(), 1), theme.grid);
        drawBatch(painter, {QPointF(room.left(), top), room.bottomRight()}, stepper_, turned, theme, places);
    }
    painter.setPen(QPen(theme.text, 2));
    painter.setBrush(Qt::NoBrush);
    for (const auto& [box, hash] : places) {
        if (hash == followed.hash()) {
            painter.drawRoundedRect(box.adjusted(-1.5, -1.5, 1.5, 1.5), 4, 4);
        }
    }
    return places;
}

} // namespace ttlscope
