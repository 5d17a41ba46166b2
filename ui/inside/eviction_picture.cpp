#include "ui/inside/eviction_picture.h"

#include "engine/base/quantities.h"
#include "ui/common/qt_text.h"
#include "ui/inside/eviction_words.h"

#include <QPainter>
#include <map>

namespace ttlscope {
namespace {

/// LRU's clock counts whole seconds, so many keys tie. The victim stands last among its equals.
void sortByPolicy(std::vector<RankedKey>& keys, std::uint64_t victim) {
    std::ranges::sort(keys, {}, [victim](const RankedKey& key) {
        return std::tuple(key.evictable, key.rank, key.hash == victim, key.hash);
    });
}

class EvictionPainter {
public:
    EvictionPainter(QPainter& painter, const Stepper& stepper, const PolicyInfo& policy, const Theme& theme,
                    KeyPlaces& places)
        : painter_(painter), stepper_(stepper), order_(stepper.inspection().order), policy_(policy), theme_(theme),
          places_(places) {
        // Keys that have a text are source 0, and come after the streams' families.
        for (std::size_t source = 1; source <= order_.sources.size(); ++source) {
            const std::string& pattern = order_.sources[source % order_.sources.size()].pattern;
            if (std::ranges::count(families_, pattern) == 0) {
                families_.push_back(pattern);
            }
        }
    }

    void drawOrder(QRectF room) {
        constexpr double kGutter = 40;
        writeText(painter_, cutTop(room, 17), Qt::AlignLeft, wordsOf(policy_).order, theme_.faint, small_);
        drawLegend(cutTop(room, 19));
        const bool isRanked =
            policy_.evicts && (policy_.by != PolicyInfo::By::Chance || order_.evictableKeys < order_.storedKeys);
        const CellGrid grid(room.adjusted(isRanked ? kGutter : 0, 2, 0, 0), order_.keys.size());
        const std::vector<RankedKey> keys = keysFor(grid.capacity());
        std::vector<std::size_t> kinds(keys.size());
        std::ranges::transform(keys, kinds.begin(),
                               [&](const RankedKey& key) { return 2 * familyOf(key) + (key.dead ? 1 : 0); });
        grid.draw(painter_, kinds, theme_, [&](QPainter& own, const QRectF& box, std::size_t kind) {
            own.setPen(Qt::NoPen);
            own.setBrush(theme_.family(kind / 2));
            own.drawRoundedRect(box, box.height() / 4, box.height() / 4);
            if (kind % 2 == 1) {
                own.setPen(QPen(theme_.background, 1));
                own.setBrush(theme_[Hue::Dead]);
                own.drawEllipse(box.center(), box.width() / 3.2, box.width() / 3.2);
            }
        });
        // A row is named after its last key, where that differs from the row above.
        QString named;
        for (std::size_t first = 0; isRanked && first < keys.size(); first += grid.columns()) {
            const RankedKey& last = keys[std::min(first + grid.columns(), keys.size()) - 1];
            if (const QString name = last.evictable ? qt(last.score) : "no TTL"; std::exchange(named, name) != name) {
                writeText(painter_, {room.left(), grid.cell(first).top(), kGutter - 3, grid.cell(first).height()},
                          Qt::AlignRight, name, theme_.faint, theme_.font(false, -2));
            }
        }
        for (std::size_t cell = 0; cell < keys.size(); ++cell) {
            places_.emplace_back(grid.cell(cell), keys[cell].hash);
            if (std::ranges::count(involved_, keys[cell].hash, &RankedKey::hash) > 0) {
                grid.frame(painter_, cell, cell + 1, theme_);
                if (keys[cell].hash == involved_.back().hash) {
                    crossOut(grid.cell(cell));
                }
            }
        }
    }

    void drawDecision(QRectF room, double turned) {
        const EvictionWords words = wordsOf(stepper_, policy_);
        const auto& eviction = stepper_.eviction();
        const bool evicts = eviction && !stepper_.refusing();
        QRectF heading = cutTop(room, 21);
        if (eviction && evicts) {
            const QString time = qt("at " + roundedSeconds(inSeconds(eviction->at)));
            writeText(painter_, heading, Qt::AlignRight, time, theme_.faint, small_);
            heading.setRight(heading.right() - QFontMetricsF(small_).horizontalAdvance(time) - 4);
        }
        writeText(painter_, heading, Qt::AlignLeft, words.heading, theme_.text, theme_.font(true));
        if (eviction && evicts) {
            drawCandidates(room, *eviction, turned);
        } else if (stepper_.refusing()) {
            drawRefusal(cutTop(room, 50), turned);
        }
        cutTop(room, 6);
        room = writeLines(painter_, room, words.result,
                          turned < 1 ? theme_.faint : theme_[evicts ? Hue::Evicted : Hue::Refused], theme_.font(true));
        if (room.height() >= 34) {
            writeLines(painter_, room, words.reason, theme_.faint, small_);
        }
    }

private:
    [[nodiscard]] std::size_t familyOf(const RankedKey& key) const {
        return key.source < order_.sources.size()
                   ? static_cast<std::size_t>(std::ranges::find(families_, order_.sources[key.source].pattern) -
                                              families_.begin())
                   : families_.size();
    }

    /// Evenly spread over the order. After a step, the keys of its eviction are among them.
    std::vector<RankedKey> keysFor(std::size_t cells) {
        if (const auto& eviction = stepper_.eviction(); eviction && stepper_.evictionIsFresh()) {
            involved_ = eviction->samples;
            std::erase_if(involved_, [&](const RankedKey& key) { return key.hash == eviction->victim.hash; });
            involved_.push_back(eviction->victim);
        }
        std::vector<RankedKey> keys = involved_;
        const std::size_t count = std::min(cells - std::min(cells, keys.size()), order_.keys.size());
        for (std::size_t i = 0; i < count; ++i) {
            const RankedKey& key = order_.keys[i * order_.keys.size() / count];
            if (std::ranges::count(involved_, key.hash, &RankedKey::hash) == 0) {
                keys.push_back(key);
            }
        }
        sortByPolicy(keys, involved_.empty() ? 0 : involved_.back().hash);
        keys.resize(std::min(keys.size(), cells));
        return keys;
    }

    void drawLegend(QRectF line) {
        std::map<std::size_t, double> counts;
        for (std::size_t source = 0; source < order_.sources.size(); ++source) {
            if (order_.sources[source].keys > 0) {
                counts[familyOf({.source = static_cast<std::uint16_t>(source)})] += order_.sources[source].keys;
            }
        }
        for (const auto& [family, count] : counts) {
            const QString text = shown(families_.at(family).substr(0, 24)) + " " + qt(roundedCount(count));
            const double width = QFontMetricsF(small_).horizontalAdvance(text) + 14;
            if (width > line.width()) {
                return;
            }
            drawCard({line.left(), line.center().y() - 4.5, 9, 9}, theme_.family(family));
            writeText(painter_, line.adjusted(13, 0, 0, 0), Qt::AlignLeft, text, theme_.text, small_);
            line.setLeft(line.left() + width + 10);
        }
        if (std::ranges::any_of(order_.keys, &RankedKey::dead) && line.width() > 40) {
            writeText(painter_, line, Qt::AlignLeft, "• dead", theme_[Hue::Dead], small_);
        }
    }

    void drawCard(const QRectF& box, const QColor& fill, const QPen& edge = Qt::NoPen) {
        painter_.setPen(edge);
        painter_.setBrush(fill);
        painter_.drawRoundedRect(box, std::min(5.0, box.height() / 4), std::min(5.0, box.height() / 4));
    }

    void crossOut(const QRectF& cell) {
        const QRectF box = cell.adjusted(2, 2, -2, -2);
        painter_.setPen(QPen(ink_, 1.8, Qt::SolidLine, Qt::RoundCap));
        painter_.drawLine(box.topLeft(), box.bottomRight());
        painter_.drawLine(box.bottomLeft(), box.topRight());
    }

    /// A row of keys that appear one after another. The victim is framed once all have.
    void drawKeys(const QRectF& room, std::span<const RankedKey> keys, std::size_t places, std::size_t victim,
                  double turned) {
        const double pitch = (room.width() + 3) / static_cast<double>(std::max(places, keys.size()));
        for (std::size_t i = 0; i < keys.size(); ++i) {
            const QRectF box(room.left() + pitch * static_cast<double>(i), room.top(), pitch - 3, room.height());
            if (turned * static_cast<double>(keys.size()) < static_cast<double>(i) + 0.5) {
                drawCard(box, theme_.grid);
                continue;
            }
            drawCard(box, theme_.family(familyOf(keys[i])),
                     i == victim && turned >= 1 ? QPen(theme_.text, 2.2) : QPen(Qt::NoPen));
            places_.emplace_back(box, keys[i].hash);
            QRectF words = box.adjusted(0, 2, 0, -2);
            if (box.height() > 30 && box.width() > 44 && familyOf(keys[i]) < families_.size()) {
                writeText(painter_, cutTop(words, words.height() / 2), Qt::AlignHCenter,
                          shown(families_[familyOf(keys[i])]).remove(":*"), ink_, small_);
            }
            const QFont font = theme_.font(box.width() > 30, box.width() > 30 ? 0 : -3);
            if (QFontMetricsF(font).horizontalAdvance(qt(keys[i].score)) <= box.width()) {
                writeText(painter_, words, Qt::AlignHCenter, qt(keys[i].score), ink_, font);
            }
        }
    }

    void drawCandidates(QRectF& room, const EvictionRecord& eviction, double turned) {
        constexpr std::size_t kUsualSamples = 5;
        constexpr std::size_t kPoolPlaces = 16;
        std::vector<RankedKey> samples = eviction.samples.empty() ? std::vector{eviction.victim} : eviction.samples;
        sortByPolicy(samples, eviction.victim.hash);
        const auto victim = std::ranges::find(samples, eviction.victim.hash, &RankedKey::hash) - samples.begin();
        drawKeys(cutTop(room, 36), samples, kUsualSamples, static_cast<std::size_t>(victim), std::min(1.0, 2 * turned));
        if (!eviction.samples.empty()) {
            const std::vector<RankedKey> pool(eviction.pool.rbegin(),
                                              eviction.pool.rend() - static_cast<std::ptrdiff_t>(eviction.passedOver));
            writeText(painter_, cutTop(room, 21), Qt::AlignLeft,
                      "It keeps 16 candidates, and evicts the rightmost:", theme_.faint, small_);
            drawKeys(cutTop(room, 18), pool, kPoolPlaces, pool.size() - 1, std::max(0.0, 2 * turned - 1));
        }
    }

    void drawRefusal(const QRectF& room, double turned) {
        const std::array<std::pair<QString, QString>, 3> steps{{{"The server", "is full"},
                                                                {"It may evict", qt(roundedKeys(order_.evictableKeys))},
                                                                {"The write", "fails"}}};
        const double pitch = (room.width() + 14) / static_cast<double>(steps.size());
        for (std::size_t i = 0; i < steps.size() && static_cast<double>(i) <= 2.5 * turned; ++i) {
            QRectF box(room.left() + pitch * static_cast<double>(i), room.top() + 3, pitch - 14, room.height() - 6);
            drawCard(box, theme_.tint(i + 1 == steps.size() ? Hue::Refused : Hue::Grey, 0.2));
            writeText(painter_, {box.left() - 14, box.top(), 14, box.height()}, Qt::AlignHCenter, i > 0 ? "›" : "",
                      theme_.faint, theme_.font(true));
            box.adjust(0, 4, 0, -4);
            writeText(painter_, cutTop(box, box.height() / 2), Qt::AlignHCenter, steps.at(i).first, theme_.text,
                      small_);
            writeText(painter_, box, Qt::AlignHCenter, steps.at(i).second, theme_.text, theme_.font(true, 1));
        }
    }

    QPainter& painter_;
    const Stepper& stepper_;
    const EvictionOrder& order_;
    const PolicyInfo& policy_;
    const Theme& theme_;
    KeyPlaces& places_;
    QFont small_ = theme_.font(false, -1);
    QColor ink_ = Theme::light().text; ///< Families' fills are light in both themes.
    std::vector<std::string> families_;
    std::vector<RankedKey> involved_; ///< The victim is last.
};

} // namespace

void drawEviction(QPainter& painter, const QRectF& room, const Stepper& stepper, const PolicyInfo& policy,
                  double turned, const Theme& theme, KeyPlaces& places) {
    constexpr double kLeastOrder = 80;
    const double decision = room.height() > 300 ? 192 : 138;
    EvictionPainter picture(painter, stepper, policy, theme, places);
    QRectF below = room;
    if (room.height() - decision >= kLeastOrder) {
        picture.drawOrder(cutTop(below, std::round(room.height() - decision)).adjusted(0, 0, 0, -8));
        painter.fillRect(QRectF(room.left(), below.top() - 4, room.width(), 1), theme.grid);
    }
    picture.drawDecision(below, turned);
}

} // namespace ttlscope
