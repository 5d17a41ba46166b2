#include "ui/pages/gallery_page.h"

#include "engine/simulation/formats/presets.h"
#include "ui/charts/picture.h"
#include "ui/common/icons.h"
#include "ui/common/qt_text.h"
#include "ui/common/widgets.h"
#include "ui/pages/thumbnail.h"
#include "ui/pages/workload_dialog.h"

#include <QKeyEvent>
#include <QPainter>

namespace ttlscope {
namespace {

constexpr QSize kCardSize{228, 172};

/// The first; of a long one, what follows its colon.
QString sentenceOf(const QString& description) {
    constexpr qsizetype kLongest = 90;
    const QString first = description.section(". ", 0, 0) + ".";
    const QString rest = first.size() > kLongest ? first.section(": ", -1) : first;
    return withUnitsAsShown(rest.left(1).toUpper() + rest.mid(1));
}

} // namespace

class GalleryPage::Card : public QAbstractButton {
public:
    Card(const QString& name, const QString& title, QString sentence, std::function<void()> pressed)
        : sentence_(std::move(sentence)) {
        setObjectName(name);
        setText(title);
        setAccessibleDescription(sentence_);
        setCursor(Qt::PointingHandCursor);
        setAttribute(Qt::WA_Hover);
        setMinimumWidth(kCardSize.width() - 30);
        setFixedHeight(kCardSize.height());
        setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
        connect(this, &QAbstractButton::clicked, this, std::move(pressed));
    }

    const Scenario* preset = nullptr;
    std::optional<Thumbnail> thumbnail;

protected:
    /// Arrows go straight to the gallery, or the area that scrolls between them would take them.
    void keyPressEvent(QKeyEvent* event) override {
        if (event->key() == Qt::Key_Return || event->key() == Qt::Key_Enter || event->key() == Qt::Key_Space) {
            click();
            return;
        }
        for (QWidget* above = this; above != nullptr; above = above->parentWidget()) {
            if (auto* gallery = qobject_cast<GalleryPage*>(above)) {
                gallery->keyPressEvent(event);
            }
        }
    }

    void paintEvent(QPaintEvent* /*event*/) override {
        const Theme theme = Theme::current();
        QPainter painter(this);
        painter.setRenderHint(QPainter::Antialiasing);
        painter.setPen(QPen(underMouse() || hasFocus() ? theme.text : theme.grid, hasFocus() ? 2 : 1));
        painter.setBrush(theme.background);
        painter.drawRoundedRect(QRectF(rect()) - QMarginsF(1, 1, 1, 1) * painter.pen().widthF() / 2, 8, 8);
        const QRectF picture(12, 10, width() - 24, 58);
        if (preset == nullptr) {
            icon().paint(&painter, QRect(10, 16, 44, 44));
        } else if (thumbnail) {
            thumbnail->draw(painter, picture, theme);
        } else {
            painter.fillRect(picture, theme.tint(Hue::Grey, 0.08));
            writeText(painter, picture, Qt::AlignHCenter, "Running it for its picture...", theme.faint,
                      theme.font(false, -1));
        }
        QRectF line(12, picture.bottom() + 7, picture.width(), 20);
        writeText(painter, line, Qt::AlignLeft, text(), theme.text, theme.font(true, 1));
        line.setHeight(17);
        line.translate(0, 21);
        for (const QString& words : fittedLines(sentence_, theme.font(), line.width(), 4)) {
            writeText(painter, line.adjusted(0, 0, 8, 0), Qt::AlignLeft, words, theme.faint, theme.font());
            line.translate(0, 17);
        }
    }

private:
    QString sentence_;
};

GalleryPage::GalleryPage(Workspace& workspace, Opener& opener) : workspace_(workspace), grid_(new QGridLayout) {
    setObjectName("gallery");
    for (const Scenario& preset : presets()) {
        if (groups_.empty() || groups_.back().second.back()->preset->group != preset.group) {
            groups_.emplace_back(styled(plainLabel(qt(preset.group).toUpper()), "section"), std::vector<Card*>{});
        }
        const QString description = qt(preset.description).simplified();
        Card* made =
            groups_.back().second.emplace_back(new Card("card " + qt(preset.name), qt(preset.plainTitle()),
                                                        sentenceOf(description), [&] { opener.openPreset(preset); }));
        made->preset = &preset;
        made->setToolTip(tip(qt(preset.name) + ": " + description));
    }
    std::vector<Card*>& first = groups_.front().second;
    first.push_back(new Card("take lesson", "Seven short lessons",
                             "Start with 30 keys: expiry, five ways to delete, eviction, and how to choose a TTL.",
                             [this] { Q_EMIT lessonWanted(); }));
    first.back()->setIcon(ttlscope::icon(Symbol::Lesson));
    first.push_back(new Card("own server", "Open your own server",
                             "See where its memory is, what will happen next, and what to change.",
                             [&workspace] { workspace.showPage(Workspace::Page::Server); }));
    first.back()->setIcon(ttlscope::icon(Symbol::Server));
    first.push_back(new Card("card new workload", "New workload...",
                             "Say what your application stores and for how long, and watch a day of it.",
                             [this, &opener] {
                                 auto* dialog = new WorkloadDialog(this, [this, &opener](const Scenario& scenario) {
                                     opener.confirmDiscard([this, scenario] {
                                         workspace_.run().open({.scenario = scenario, .unsaved = true});
                                     });
                                 });
                                 dialog->open();
                             }));
    first.back()->setIcon(ttlscope::icon(Symbol::Workload));
    auto* content = new QWidget;
    content->setLayout(grid_);
    grid_->setContentsMargins(0, 0, 4, 0);
    grid_->setSpacing(8);
    setLayout(row({scrolling(content)}));
    resizeEvent(nullptr);
}

void GalleryPage::resizeEvent(QResizeEvent* /*event*/) {
    const int columns = std::max(2, width() / kCardSize.width());
    if (std::exchange(columns_, columns) == columns) {
        return;
    }
    int line = 0;
    for (const auto& [title, cards] : groups_) {
        grid_->addWidget(title, line++, 0, 1, columns);
        for (int i = 0; i < std::ssize(cards); ++i) {
            grid_->addWidget(cards[static_cast<std::size_t>(i)], line + i / columns, i % columns);
        }
        line += (static_cast<int>(cards.size()) + columns - 1) / columns;
    }
    for (int column = 0; column < grid_->columnCount(); ++column) {
        grid_->setColumnStretch(column, column < columns ? 1 : 0);
    }
}

void GalleryPage::showEvent(QShowEvent* /*event*/) {
    Card* open = dynamic_cast<Card*>(findChild<QWidget*>("card " + qt(workspace_.run().document().scenario.name)));
    // The stack of pages moves the focus as it changes page, so this comes after.
    QTimer::singleShot(0, this, [this, open] { moveTo(open != nullptr ? open : groups_.front().second.front()); });
    prepare();
}

void GalleryPage::moveTo(Card* chosen) {
    if (isVisible()) {
        chosen->setFocus();
        findChild<QScrollArea*>()->ensureWidgetVisible(chosen, 0, 30);
    }
}

/// Left and Right go by the cards' order. Up and Down go to the nearest card of the next row.
void GalleryPage::keyPressEvent(QKeyEvent* event) {
    std::vector<Card*> all;
    for (const auto& [title, cards] : groups_) {
        all.insert(all.end(), cards.begin(), cards.end());
    }
    const auto now = std::ranges::find(all, focusWidget());
    const int down = (event->key() == Qt::Key_Down ? 1 : 0) - (event->key() == Qt::Key_Up ? 1 : 0);
    const int right = (event->key() == Qt::Key_Right ? 1 : 0) - (event->key() == Qt::Key_Left ? 1 : 0);
    if (now == all.end() || down + right == 0) {
        event->ignore();
    } else if (right != 0) {
        moveTo(all.at(
            static_cast<std::size_t>(std::clamp<std::ptrdiff_t>(now - all.begin() + right, 0, std::ssize(all) - 1))));
    } else {
        moveTo(std::ranges::min(all, {}, [&](const Card* one) {
            const QPoint way = one->pos() - (*now)->pos();
            return std::tuple(way.y() * down <= 0, std::abs(way.y()), std::abs(way.x()));
        }));
    }
}

void GalleryPage::prepare() {
    for (const auto& [title, cards] : groups_) {
        for (Card* one : cards) {
            one->thumbnail = one->thumbnail || one->preset == nullptr ? one->thumbnail : Thumbnail::kept(*one->preset);
        }
    }
    if (!job_.running()) {
        drawNext();
    }
}

void GalleryPage::drawNext() {
    for (const auto& [title, cards] : groups_) {
        const auto next =
            std::ranges::find_if(cards, [](const Card* one) { return one->preset != nullptr && !one->thumbnail; });
        if (next == cards.end()) {
            continue;
        }
        job_.start([this, waiting = *next, preset = (*next)->preset](const Progress& goOn) -> std::function<void()> {
            return [this, waiting, made = Thumbnail::of(*preset, goOn)] {
                made.keep(*waiting->preset);
                waiting->thumbnail = made;
                waiting->update();
                drawNext();
            };
        });
        return;
    }
}

} // namespace ttlscope
