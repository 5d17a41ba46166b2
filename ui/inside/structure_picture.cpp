#include "ui/inside/structure_picture.h"

#include "engine/base/dates.h"
#include "engine/base/quantities.h"
#include "ui/common/qt_text.h"

#include <QPainter>
#include <fmt/format.h>
#include <numbers>
#include <numeric>

namespace ttlscope {
namespace {

/// What is written above a structure and below it.
struct Captions {
    std::string above;
    std::string below;
};

KeyState stateOf(bool dead) { return dead ? KeyState::Dead : KeyState::Live; }

Captions drawWholeTable(QPainter& painter, const QRectF& room, const Stepper& stepper, double lapSeconds,
                        const Theme& theme, KeyPlaces& places) {
    const Inspection& inspection = stepper.inspection();
    const TableMap& map = inspection.map;
    const CellGrid grid(room, map.cells.size());
    const std::size_t count = std::min(grid.capacity(), map.cells.size());
    std::vector<KeyState> keys(count);
    for (std::size_t i = 0; i < count; ++i) {
        const TableMap::Cell& cell = map.cells[i * map.cells.size() / count];
        keys[i] = stateOf(cell.dead);
        places.emplace_back(grid.cell(i), cell.hash);
    }
    const auto cellAt = [&](double place) {
        const auto next = std::partition_point(map.cells.begin(), map.cells.end() - 1, [&](const TableMap::Cell& cell) {
            return static_cast<double>(cell.place) < place;
        });
        return static_cast<std::size_t>(next - map.cells.begin()) * count / map.cells.size();
    };
    // Picks are framed only while the batch below is of this very cycle.
    std::vector<std::size_t> picks;
    const auto& cycle = inspection.cycle;
    if (!map.cursor && cycle && !cycle->batches.empty() && stepper.stepping()) {
        const BatchRecord& batch = cycle->batches[stepper.batch()];
        constexpr std::size_t kMostPicks = 200;
        for (std::size_t visit = batch.firstVisit;
             visit < std::min({batch.endOfVisits, map.visited.size(), batch.firstVisit + kMostPicks}); ++visit) {
            if (cycle->visits[visit].database == map.database) {
                keys[picks.emplace_back(cellAt(static_cast<double>(map.visited[visit])))] =
                    cycle->visits[visit].dead ? KeyState::Removed : KeyState::Live;
            }
        }
    }
    grid.draw(painter, keys, theme);
    for (const std::size_t pick : picks) {
        grid.frame(painter, pick, pick + 1, theme);
    }
    const std::string which = map.keys > static_cast<double>(count)
                                  ? fmt::format("{} of the keys with a TTL", roundedCount(static_cast<double>(count)))
                                  : fmt::format("All {} keys with a TTL", roundedCount(map.keys));
    if (!map.cursor) {
        return {which, !cycle          ? "No cycle has checked them."
                       : picks.empty() ? "Press Step to see a batch of random picks."
                                       : "Framed: this batch. Hollow: just deleted."};
    }
    grid.drawCursor(painter, cellAt(*map.cursor), theme);
    return {which + ". Click one to follow it.",
            lapSeconds > 0 && std::isfinite(lapSeconds)
                ? "At this pace, checking every key takes " + roundedWait(lapSeconds) + "."
                : "The cursor marks the next keys to be checked."};
}

/// The keys that the latest cycle met, as they were, between their neighbours as they are.
Captions drawAtCursor(QPainter& painter, const QRectF& room, const Stepper& stepper, const CycleRecord& cycle,
                      const Theme& theme, KeyPlaces& places) {
    const TableMap& map = stepper.inspection().map;
    const BatchRecord batch =
        stepper.stepping() ? cycle.batches[stepper.batch()] : BatchRecord{.endOfVisits = cycle.visits.size()};
    std::vector<KeyState> keys;
    std::vector<std::uint64_t> hashes;
    const auto add = [&](const std::vector<TableMap::Cell>& cells) {
        for (const TableMap::Cell& cell : cells) {
            keys.push_back(stateOf(cell.dead));
            hashes.push_back(cell.hash);
        }
    };
    add(map.behind);
    std::size_t first = keys.size();
    std::size_t end = keys.size();
    for (std::size_t i = 0; i < cycle.visits.size(); ++i) {
        if (const CycleRecord::Visit& visit = cycle.visits[i]; visit.database == map.database) {
            keys.push_back(visit.dead && i < batch.endOfVisits ? KeyState::Removed : stateOf(visit.dead));
            hashes.push_back(visit.hash);
            first = i < batch.firstVisit ? keys.size() : first;
            end = i < batch.endOfVisits ? keys.size() : end;
        }
    }
    add(map.ahead);
    const CellGrid grid(room, keys.size());
    // It scrolls by rows, once the batch has got half way down.
    const std::size_t skipped = (first - std::min(first, grid.capacity() / 2)) / grid.columns() * grid.columns();
    grid.draw(painter, std::span(keys).subspan(skipped), theme);
    for (std::size_t i = skipped; i < std::min(hashes.size(), skipped + grid.capacity()); ++i) {
        places.emplace_back(grid.cell(i - skipped), hashes[i]);
    }
    grid.frame(painter, first - skipped, end - skipped, theme);
    if (end - skipped < grid.capacity()) {
        grid.drawCursor(painter, end - skipped, theme);
    }
    return {"Close up: every key around the cursor", stepper.stepping()
                                                         ? "Framed: this batch. Hollow: just deleted."
                                                         : "Framed: the keys that the latest cycle checked."};
}

Captions drawQueue(QPainter& painter, const QRectF& room, const JobView& job, const Theme& theme) {
    std::vector<KeyState> keys;
    std::transform(job.rows[0].begin(), job.rows[0].end(), std::back_inserter(keys),
                   [](const JobView::Slot& slot) { return stateOf(slot.dead); });
    const CellGrid grid(room, keys.size());
    grid.draw(painter, keys, theme);
    const auto due = std::min<std::int64_t>(job.batch, std::ranges::count(keys, KeyState::Dead));
    grid.frame(painter, 0, static_cast<std::size_t>(due), theme);
    if (job.batch > 0) {
        return {{},
                fmt::format("Framed: what the next run deletes, {} at most.",
                            roundedCount(static_cast<double>(job.batch)))};
    }
    return {{},
            keys.empty() ? ""
                         : "The next timer fires in " +
                               roundedSeconds(std::max(0.0, inSeconds(job.rows[0].front().left))) + "."};
}

Captions drawGroups(QPainter& painter, const QRectF& room, const JobView& job, const Theme& theme) {
    const CellGrid grid(room, 0);
    const auto& groups = job.rows[0];
    const std::size_t rows = grid.capacity() / grid.columns();
    // Short columns leave room for the list to go on below.
    const auto tallest = std::accumulate(groups.begin(), groups.end(), 1, [](int most, const JobView::Slot& group) {
        return std::max(most, group.keys);
    });
    const std::size_t band = std::min(rows, static_cast<std::size_t>(tallest) + 1);
    const std::size_t count = std::min(groups.size(), rows / band * grid.columns());
    painter.setPen(Qt::NoPen);
    for (std::size_t group = 0; group < count; ++group) {
        const std::size_t head = group / grid.columns() * band * grid.columns() + group % grid.columns();
        const bool linked = group + 1 < count && (group + 1) % grid.columns() != 0;
        painter.setBrush(theme.tint(Hue::Slow, 0.45));
        painter.drawEllipse(grid.cell(head).adjusted(5, 5, -5, -5));
        painter.fillRect(QRectF(grid.cell(head).center() - QPointF(0, 0.5),
                                QSizeF(linked ? grid.cell(1).left() - grid.cell(0).left() : 0, 1)),
                         painter.brush());
        painter.setBrush(groups[group].dead ? theme[Hue::Dead] : theme.tint(Hue::Live, 0.32));
        for (std::size_t key = 1; key < band && std::cmp_less_equal(key, groups[group].keys); ++key) {
            painter.drawRoundedRect(grid.cell(head + key * grid.columns()), 4, 4);
        }
    }
    const double left = groups.empty() ? 0 : inSeconds(groups.front().left);
    return {{},
            fmt::format("The first group is {}. A run deletes {}.",
                        left < 0 ? roundedSeconds(-left) + " overdue" : "due in " + roundedSeconds(left),
                        roundedKeys(static_cast<double>(job.batch)))};
}

Captions drawWheel(QPainter& painter, const QRectF& room, const JobView& job, const Theme& theme) {
    const double outer = std::min(room.width(), room.height()) / 2 - 2;
    const double ring = outer / (static_cast<double>(job.rows.size()) + 0.7);
    for (std::size_t level = 0; level < job.rows.size(); ++level) {
        const auto& ringSlots = job.rows[level];
        const double inner = ring * (static_cast<double>(level) + 0.8);
        const auto spoke = [&](std::size_t slot, double length) {
            const double angle =
                2 * std::numbers::pi * static_cast<double>(slot) / static_cast<double>(ringSlots.size());
            const QPointF way(std::sin(angle), -std::cos(angle));
            painter.drawLine(room.center() + way * inner, room.center() + way * (inner + 0.85 * ring * length));
        };
        painter.setPen(QPen(theme.grid, 0.85 * ring));
        painter.setBrush(Qt::NoBrush);
        painter.setOpacity(0.5);
        painter.drawEllipse(room.center(), inner + 0.425 * ring, inner + 0.425 * ring);
        painter.setOpacity(1);
        for (std::size_t slot = 0; slot < ringSlots.size(); ++slot) {
            if (ringSlots[slot].keys > 0) {
                painter.setPen(QPen(ringSlots[slot].dead ? theme[Hue::Dead] : theme.tint(Hue::Live, 0.7),
                                    1 + inner / 50, Qt::SolidLine, Qt::FlatCap));
                spoke(slot, std::sqrt(static_cast<double>(ringSlots[slot].keys) / JobView::kMostInSlot));
            }
        }
        painter.setPen(QPen(theme.text, 2.2, Qt::SolidLine, Qt::RoundCap));
        spoke(job.hands[level], 1);
    }
    return {{}, "When a hand reaches a slot, its keys move inwards."};
}

} // namespace

void drawStructure(QPainter& painter, const QRectF& room, const Stepper& stepper, double lapSeconds, const Theme& theme,
                   KeyPlaces& places) {
    constexpr double kCaption = 19;
    const Inspection& inspection = stepper.inspection();
    const JobView& job = inspection.job;
    const QRectF area = room.adjusted(0, kCaption, 0, -kCaption);
    Captions captions;
    if (job.shape == JobView::Shape::Wheel) {
        captions = drawWheel(painter, area, job, theme);
    } else if (inspection.map.cells.empty()) {
        writeText(painter, area, Qt::AlignHCenter, "No key has a TTL of its own.", theme.faint, theme.font());
        return;
    } else if (job.shape == JobView::Shape::Queue) {
        captions = drawQueue(painter, area, job, theme);
    } else if (job.shape == JobView::Shape::Groups) {
        captions = drawGroups(painter, area, job, theme);
    } else if (inspection.map.cursor && inspection.cycle && !inspection.cycle->batches.empty() &&
               (stepper.stepping() || job.shape == JobView::Shape::FrontOfTable)) {
        captions = drawAtCursor(painter, area, stepper, *inspection.cycle, theme, places);
    } else {
        captions = drawWholeTable(painter, area, stepper, lapSeconds, theme, places);
    }
    const QFont font = theme.font(false, -1);
    writeText(painter, {room.topLeft(), QSizeF(room.width(), kCaption - 3)}, Qt::AlignLeft,
              qt(job.caption.empty() ? captions.above : job.caption), theme.faint, font);
    writeText(painter, {area.bottomLeft() + QPointF(0, 2), room.bottomRight()}, Qt::AlignLeft, qt(captions.below),
              theme.faint, font);
}

} // namespace ttlscope
