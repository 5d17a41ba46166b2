#pragma once

#include "ui/model/server_watch.h"

#include <QDialog>

namespace ttlscope {

/// Asks where a server is, and stays open until it has answered. It remembers no password.
class WatchDialog : public QDialog {
    Q_OBJECT

public:
    WatchDialog(ServerWatch& watch, QWidget* parent);
};

} // namespace ttlscope
