#include "ui/server/families_card.h"

#include "ui/charts/changes_picture.h"
#include "ui/charts/picture_view.h"
#include "ui/charts/treemap.h"
#include "ui/common/qt_text.h"
#include "ui/common/widgets.h"

#include <QHelpEvent>
#include <QPainter>
#include <QStackedWidget>
#include <QToolTip>

namespace ttlscope {

/// A click, or an arrow key, chooses a family.
class TreemapView : public QWidget {
public:
    explicit TreemapView(ServerAdvice& server) : server_(server) {
        setObjectName("treemap");
        setAccessibleName("Map of the families of keys");
        setFocusPolicy(Qt::StrongFocus);
        setCursor(Qt::PointingHandCursor);
    }
    void layOut() {
        const auto known = server_.known();
        map_ = known && known->census ? Treemap(known->census, rect()) : Treemap();
        update();
    }

protected:
    void resizeEvent(QResizeEvent* /*event*/) override { layOut(); }
    void paintEvent(QPaintEvent* /*event*/) override {
        QPainter painter(this);
        map_.paint(painter, server_.chosenInCensus(), Theme::current());
    }
    void mousePressEvent(QMouseEvent* event) override {
        if (const Family* family = map_.familyAt(event->position()); family != nullptr) {
            server_.chooseFamily({family->pattern, family->database});
        }
    }
    void keyPressEvent(QKeyEvent* event) override {
        const Family* chosen = server_.chosenInCensus();
        if (chosen == nullptr || (event->key() != Qt::Key_Left && event->key() != Qt::Key_Right)) {
            event->ignore();
            return;
        }
        const std::vector<Family>& all = server_.known()->census->families;
        const auto place = std::clamp<std::ptrdiff_t>(chosen - all.data() + (event->key() == Qt::Key_Left ? -1 : 1), 0,
                                                      std::ssize(all) - 1);
        server_.chooseFamily(
            {all[static_cast<std::size_t>(place)].pattern, all[static_cast<std::size_t>(place)].database});
    }
    bool event(QEvent* event) override {
        const auto* help = event->type() == QEvent::ToolTip ? dynamic_cast<QHelpEvent*>(event) : nullptr;
        if (help == nullptr) {
            return QWidget::event(event);
        }
        const Family* family = map_.familyAt(help->pos());
        QToolTip::showText(
            help->globalPos(),
            tip(family == nullptr ? "The table lists these small families."
                                  : qt(fmt::format("{}\n{} in {}", familyName(*family), roundedKeys(family->all().keys),
                                                   roundedBytes(family->all().bytes)))),
            this);
        return true;
    }

private:
    ServerAdvice& server_;
    Treemap map_;
};

FamiliesCard::FamiliesCard(ServerAdvice& server)
    : server_(server), title_(styled(plainLabel(), "heading")), key_(styled(new FittedLabel, "small")),
      filter_(editor("family filter", "List only the families whose patterns hold this text", 16)),
      choices_(segments({{"Changes", "family changes"},
                         {"Map", "families map"},
                         {"Table", "families table"},
                         {"Nodes", "cluster nodes"}},
                        [this](int sheet) { showSheet(sheet); })),
      sheets_(new QStackedWidget), map_(new TreemapView(server)), table_(new TextTable("families")),
      nodes_(new TextTable("nodes")), changes_(new PictureView) {
    styled(this, "card");
    filter_->setPlaceholderText("Filter");
    table_->allowSorting();
    for (QWidget* sheet : std::initializer_list<QWidget*>{changes_, map_, table_, nodes_}) {
        sheets_->addWidget(sheet);
    }
    sheets_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins(16, 7, 12, 12);
    layout->setSpacing(5);
    QBoxLayout* head = row({title_, key_, filter_, choices_});
    head->setSpacing(12);
    layout->addLayout(head);
    layout->addWidget(sheets_, 1);

    connect(&server, &ServerAdvice::changed, this, &FamiliesCard::display);
    connect(&server, &ServerAdvice::familyChosen, map_, qOverload<>(&QWidget::update));
    connect(filter_, &QLineEdit::textChanged, this, &FamiliesCard::fillTable);
    connect(table_->selectionModel(), &QItemSelectionModel::selectionChanged, this, [this] {
        if (const auto place = static_cast<std::size_t>(table_->selectedRow());
            place < listed_.size() && table_->hasFocus()) {
            server_.chooseFamily({listed_[place]->pattern, listed_[place]->database});
        }
    });
    connect(nodes_, &QAbstractItemView::activated, this, [this] {
        const std::vector<NodeResult>& all = server_.known()->nodes;
        if (const auto place = static_cast<std::size_t>(nodes_->selectedRow()); place < all.size()) {
            Q_EMIT nodeWanted(qt(all[place].name));
        }
    });
}

void FamiliesCard::display() {
    const auto known = server_.known();
    const bool hasKeys = known && known->census;
    const bool isCluster = known && !known->nodes.empty();
    const auto buttons = choices_->findChildren<QPushButton*>();
    for (const int sheet : {kMap, kTable, kNodes}) {
        buttons[sheet]->setVisible(sheet == kNodes ? isCluster : hasKeys);
    }
    const bool hasChanges = known && !known->changes.empty();
    buttons[kChanges]->setVisible(hasChanges);
    buttons[kNodes]->setText(isCluster && known->isOfSeveralServers() ? "Servers" : "Nodes");
    changes_->setPicture(hasChanges ? changesPicture(*known, known->changes.size()) : Picture());
    choices_->setVisible(hasKeys && !known->isOfSeveralServers());
    setHidden(!hasKeys && !isCluster && !hasChanges);
    map_->layOut();
    fillTable();
    fillNodes();
    if (const std::string subject = known && known->evidence ? subjectOf(*known) : "";
        std::exchange(shownFor_, subject) != subject || subject.empty() || !hasKeys) {
        const Sheet first = isCluster                                               ? kNodes
                            : hasChanges && known->changes.front().curve.size() > 2 ? kChanges
                                                                                    : kMap;
        buttons[first]->setChecked(true);
        showSheet(first);
    }
}

void FamiliesCard::showSheet(int sheet) {
    const auto known = server_.known();
    const bool isSample = known && known->census && known->census->isSample() && !known->census->isScan();
    sheets_->setCurrentIndex(sheet);
    filter_->setVisible(sheet == kTable);
    const bool areServers = known && known->isOfSeveralServers();
    title_->setText(sheet == kChanges ? "What changed"
                    : sheet != kNodes ? "Families of keys"
                    : areServers      ? "Servers"
                                      : "Nodes");
    key_->setText(sheet == kNodes ? "Double-click a row for its own page."
                  : isSample      ? "Estimated from random keys."
                  : sheet == kMap ? "Grey has no TTL. Blue has one. Orange is dead."
                                  : "");
}

void FamiliesCard::fillTable() {
    const auto known = server_.known();
    const auto figure = [](double value, const std::string& text) {
        TextTable::Cell cell = TextTable::Cell::figure(text);
        cell.order = value;
        return cell;
    };
    const auto families = known && known->census ? std::span(known->census->families) : std::span<const Family>();
    const bool knowsGrowth =
        std::ranges::any_of(families, [](const Family& family) { return !std::isnan(family.bytesPerDay); });
    TextTable::Rows rows;
    listed_.clear();
    for (const Family& family : families) {
        if (!qt(familyName(family)).contains(filter_->text().trimmed(), Qt::CaseInsensitive)) {
            continue;
        }
        const KeyTotals all = family.all();
        const double withTtl = 100 * family.volatileKeys() / all.keys;
        const double left = secondsAt(family.untilDeadline, 50);
        listed_.push_back(&family);
        rows.push_back(
            {qt(familyName(family)).left(48), qt(family.type), figure(all.keys, roundedCount(all.keys)),
             figure(all.bytes, roundedBytes(all.bytes)), figure(withTtl, roundedPercent(withTtl)),
             figure(left, roundedSeconds(left)),
             figure(family.dead.keys, known->census->showsDeadKeys() ? roundedCount(family.dead.keys) : "-")});
        if (knowsGrowth) {
            rows.back().push_back(figure(family.bytesPerDay, (family.bytesPerDay < 0 ? "-" : "+") +
                                                                 roundedBytes(std::abs(family.bytesPerDay))));
        }
    }
    table_->setContents(QStringList{"Family", "Type", "Keys", "Memory", "With a TTL", "TTL left", "Dead keys"} +
                            (knowsGrowth ? QStringList{"Growth a day"} : QStringList()),
                        std::move(rows));
}

void FamiliesCard::fillNodes() {
    const auto known = server_.known();
    QStringList headings;
    TextTable::Rows rows;
    for (const auto& line : known ? nodesTable(*known) : TextRows()) {
        if (headings.empty()) {
            std::ranges::transform(line, std::back_inserter(headings), qt);
        } else {
            std::ranges::transform(line, std::back_inserter(rows.emplace_back()),
                                   [](const std::string& text) { return TextTable::Cell(qt(text)); });
            rows.back().resize(static_cast<std::size_t>(headings.size()));
        }
    }
    nodes_->setContents(headings, std::move(rows));
}

} // namespace ttlscope
