#pragma once

#include <QIcon>

namespace ttlscope {

enum class Symbol {
    Play,
    Pause,
    Step,
    Restart,
    Present,
    Report,
    Export,
    Gallery,
    Open,
    Close,
    Server,
    Lesson,
    Workload,
    Back,
    Forward,
    Up,
    NewFolder,
    List,
    Table,
    Warning,
    Question
};

/// A line drawing, in the colour of the theme's text or, with `inverted`, of its background.
QIcon icon(Symbol symbol, bool inverted = false);
QIcon programIcon();

} // namespace ttlscope
