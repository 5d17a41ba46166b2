#include "ui/window/appearance.h"

#include "ui/charts/theme.h"
#include "ui/common/icons.h"

#include <QActionGroup>
#include <QApplication>
#include <QFontDatabase>
#include <QMenu>
#include <QProxyStyle>
#include <QSettings>

#include <map>

namespace ttlscope {
namespace {

/// Fusion, with our own line drawings in place of the stock icons of dialogs.
class LineStyle : public QProxyStyle {
public:
    LineStyle() : QProxyStyle("Fusion") {}

    int styleHint(StyleHint hint, const QStyleOption* option, const QWidget* widget,
                  QStyleHintReturn* data) const override {
        if (hint == SH_Slider_AbsoluteSetButtons) {
            return Qt::LeftButton; // the handle jumps to a click, and follows a drag from there
        }
        return hint == SH_DialogButtonBox_ButtonsHaveIcons ? 0 : QProxyStyle::styleHint(hint, option, widget, data);
    }

    int pixelMetric(PixelMetric metric, const QStyleOption* option, const QWidget* widget) const override {
        return metric == PM_MessageBoxIconSize ? 28 : QProxyStyle::pixelMetric(metric, option, widget);
    }

    QIcon standardIcon(StandardPixmap stock, const QStyleOption* option, const QWidget* widget) const override {
        using enum Symbol;
        static const std::map<StandardPixmap, Symbol> kOurs{{SP_MessageBoxWarning, Warning},
                                                            {SP_MessageBoxCritical, Warning},
                                                            {SP_MessageBoxQuestion, Question},
                                                            {SP_ArrowBack, Back},
                                                            {SP_ArrowForward, Forward},
                                                            {SP_FileDialogToParent, Up},
                                                            {SP_FileDialogNewFolder, NewFolder},
                                                            {SP_FileDialogListView, List},
                                                            {SP_FileDialogDetailedView, Table},
                                                            {SP_DirIcon, Open},
                                                            {SP_DirHomeIcon, Open},
                                                            {SP_DirLinkIcon, Open},
                                                            {SP_FileIcon, Report},
                                                            {SP_FileLinkIcon, Report},
                                                            {SP_ComputerIcon, Server},
                                                            {SP_DriveHDIcon, Server}};
        const auto ours = kOurs.find(stock);
        return ours != kOurs.end() ? icon(ours->second) : QProxyStyle::standardIcon(stock, option, widget);
    }
};

QPalette paletteOf(const Theme& theme) {
    QPalette palette(theme.background, theme.page);
    for (const auto role : {QPalette::WindowText, QPalette::Text, QPalette::ButtonText}) {
        palette.setColor(role, theme.text);
        palette.setColor(QPalette::Disabled, role, theme[Hue::Grey]);
    }
    palette.setColor(QPalette::Base, theme.background);
    palette.setColor(QPalette::AlternateBase, theme.tint(Hue::Grey, 0.06));
    palette.setColor(QPalette::PlaceholderText, theme.faint);
    palette.setColor(QPalette::Link, theme[Hue::Live]);
    palette.setColor(QPalette::Highlight, theme.tint(Hue::Slow, 0.25));
    palette.setColor(QPalette::HighlightedText, theme.text);
    return palette;
}

void useTheme(const Theme& theme) {
    QString sheet =
#include "style.qss.inc"
        ;
    for (const auto& [word, colour] : {std::pair{"@page", theme.page},
                                       {"@card", theme.background},
                                       {"@text", theme.text},
                                       {"@faint", theme.faint},
                                       {"@grid", theme.grid},
                                       {"@edge", theme.tint(Hue::Grey, 0.4)},
                                       {"@hover", theme.tint(Hue::Grey, 0.14)},
                                       {"@live", theme[Hue::Live]},
                                       {"@slow", theme[Hue::Slow]},
                                       {"@refused", theme[Hue::Refused]}}) {
        sheet.replace(word, colour.name());
    }
    if (auto* application = qobject_cast<QApplication*>(QCoreApplication::instance());
        application->styleSheet() != sheet) {
        QApplication::setPalette(paletteOf(theme));
        application->setStyleSheet(sheet);
    }
}

} // namespace

void useProgramFont() {
    QFont font = QApplication::font();
    if (QFontDatabase::hasFamily("Inter")) {
        font.setFamilies({"Inter"});
    }
    font.setPixelSize(13);
    QApplication::setFont(font);
}

void addAppearanceMenu(QMenu& menu) {
    // The system's palette is gone once ours is set.
    static const Theme kSystem = [] {
        const Theme theme = Theme::current();
        QApplication::setStyle(new LineStyle);
        return theme;
    }();
    QMenu* choices = menu.addMenu("A&ppearance");
    auto* group = new QActionGroup(choices);
    const QString saved = QSettings().value("appearance", "System").toString();
    useTheme(saved == "Light" ? Theme::light() : saved == "Dark" ? Theme::dark() : kSystem);
    for (const auto& [name, theme] :
         {std::pair<QString, Theme>{"System", kSystem}, {"Light", Theme::light()}, {"Dark", Theme::dark()}}) {
        QAction* action = choices->addAction(name, choices, [chosen = name, colours = theme] {
            useTheme(colours);
            QSettings().setValue("appearance", chosen);
        });
        action->setObjectName(name.toLower() + " appearance");
        action->setCheckable(true);
        action->setChecked(name == saved);
        group->addAction(action);
    }
}

} // namespace ttlscope
