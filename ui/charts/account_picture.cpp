#include "ui/charts/account_picture.h"

#include "engine/advice/answer/account_table.h"
#include "engine/base/quantities.h"
#include "ui/common/qt_text.h"

#include <QPainter>
#include <numeric>

namespace ttlscope {
namespace {

constexpr double kAccountBar = 20;
constexpr double kAccountLine = 16;
/// Buffers and the like get a part of their own from this share on.
constexpr double kPercentOfItsOwn = 5;

struct AccountLook {
    std::string_view name;
    const char* label;
    Hue hue;
    double strength;
};

constexpr auto kAccountLooks = std::to_array<AccountLook>({{"keys", "Keys", Hue::Slow, 0.6},
                                                           {"permanent", "Never expires", Hue::Grey, 0.85},
                                                           {"expiring", "Will expire", Hue::Live, 0.65},
                                                           {"dead", "Dead", Hue::Dead, 1},
                                                           {"clients", "Client buffers", Hue::Overhead, 1},
                                                           {"replication", "Replication", Hue::Overhead, 0.85},
                                                           {"scripts", "Scripts", Hue::Overhead, 0.7},
                                                           {"unexplained", "Unexplained", Hue::Overhead, 0.25},
                                                           {"", "Tables and the rest", Hue::Overhead, 0.5},
                                                           {"unused", "Held but unused", Hue::Grey, 0.1},
                                                           {"free", "Free", Hue::Grey, 0.14}});

struct AccountPart {
    const AccountLook* look;
    double bytes = 0;
};

std::vector<AccountPart> accountPartsOf(const MemoryAccount& account, double limit) {
    std::vector<AccountPart> parts;
    for (const AccountLook& look : kAccountLooks) {
        parts.push_back({&look});
    }
    const auto called = [&](std::string_view name) {
        return std::ranges::find(parts, name, [](const AccountPart& part) { return part.look->name; });
    };
    for (const AccountRow& row : accountRows(account)) {
        const auto own = called(row.name);
        const bool isPooled = own == parts.end() || (own->look->hue == Hue::Overhead && row.percent < kPercentOfItsOwn);
        (isPooled ? called("") : own)->bytes += row.bytes;
    }
    // Memory that is held but unused does not count towards the limit, so it is shown beside that only if it is much.
    if (limit > account.used && limit < 10 * account.used && !(account.unused > std::max(account.used / 2, 0x1p25))) {
        called("unused")->bytes = 0;
        called("free")->bytes = limit - account.used;
    }
    std::erase_if(parts, [](const AccountPart& part) { return part.bytes <= 0; });
    return parts;
}

void paintAccountPart(QPainter& painter, const QRectF& box, const AccountLook& look, const Theme& theme) {
    painter.setPen(Qt::NoPen);
    painter.setBrush(theme.tint(look.hue, look.strength));
    painter.drawRoundedRect(box, std::min(3.0, box.width() / 2), std::min(3.0, box.width() / 2));
    if (look.name == "unused") { // a brush's own pattern would not survive in SVG
        painter.setPen(theme.tint(Hue::Grey, 0.45));
        for (int step = 0; 6 * step < box.width() + box.height(); ++step) {
            const double x = 6.0 * step;
            painter.drawLine(box.topLeft() + QPointF(std::min(x, box.width()), std::max(0.0, x - box.width())),
                             box.topLeft() + QPointF(std::max(0.0, x - box.height()), std::min(x, box.height())));
        }
    }
}

} // namespace

/// Each label starts under its part, and gives way to the left or right where parts are narrow. Its swatch then tells.
Picture accountPicture(const MemoryAccount& account, double limit) {
    const auto paint = [parts = accountPartsOf(account, limit)](QPainter& painter, const QRectF& room,
                                                                const Theme& theme) {
        constexpr double kGap = 2;
        constexpr double kLeast = 3;
        const double all =
            std::transform_reduce(parts.begin(), parts.end(), 0.0, std::plus(), std::mem_fn(&AccountPart::bytes));
        const double scale = (room.width() + kGap - (kGap + kLeast) * static_cast<double>(parts.size())) / all;
        const QFontMetricsF metrics(theme.font(false, -1));
        painter.setRenderHint(QPainter::Antialiasing);
        std::vector<QRectF> labels;
        double x = room.left();
        for (const AccountPart& part : parts) {
            paintAccountPart(painter, {x, room.top(), kLeast + part.bytes * scale, kAccountBar}, *part.look, theme);
            labels.emplace_back(std::max(x, labels.empty() ? x : labels.back().right() + 12),
                                room.top() + kAccountBar + 4,
                                13 + std::max(50.0, metrics.horizontalAdvance(part.look->label)), kAccountLine);
            x += kLeast + part.bytes * scale + kGap;
        }
        double right = room.right();
        for (std::size_t i = parts.size(); i-- > 0;) {
            labels[i].moveRight(std::min(labels[i].right(), right));
            right = labels[i].left() - 12;
            paintAccountPart(painter, {labels[i].left(), labels[i].top() + 4, 9, 9}, *parts[i].look, theme);
            const QRectF words = labels[i].adjusted(13, 0, 8, 0);
            writeText(painter, words, Qt::AlignLeft, parts[i].look->label, theme.faint, theme.font(false, -1));
            writeText(painter, words.translated(0, kAccountLine - 1), Qt::AlignLeft, qt(roundedBytes(parts[i].bytes)),
                      theme.text, theme.font(true));
        }
    };
    return {"Where the memory is", {}, kAccountBar + 2 * kAccountLine + 4, paint};
}

} // namespace ttlscope
