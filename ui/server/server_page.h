#pragma once

#include "ui/files/opener.h"

#include <QWidget>

class QComboBox;
class QLabel;
class QPushButton;
class QStackedWidget;

namespace ttlscope {

class VerdictCard;

/// The user's server on one screen: what is wrong, where the memory is, what will happen, and what to do. Without a
/// server, it says how to bring one.
class ServerPage : public QWidget {
public:
    ServerPage(Workspace& workspace, Opener& opener, Exporter& exporter);

private:
    QWidget* makeOverview(Exporter& exporter);
    void display();
    void displayNodes(const Answer& known);
    void displayWatch();
    void showInvitation();
    void openNode(const QString& name);

    Workspace& workspace_;
    Opener& opener_;
    QLabel* subject_;
    QLabel* evidence_;
    QComboBox* nodes_;
    QWidget* sharpen_;
    QPushButton* scan_;
    QWidget* add_;
    QWidget* back_;
    QLabel* watchText_;
    QWidget* watch_;
    VerdictCard* verdict_;
    QStackedWidget* sheets_;
    std::shared_ptr<const Evidence> shown_;
    std::shared_ptr<const Evidence> cluster_; ///< While the cluster, or one of its nodes, is shown.
    bool awaitsNode_ = false;
};

} // namespace ttlscope
