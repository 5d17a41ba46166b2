#pragma once

#include "ui/common/text_table.h"
#include "ui/model/server_advice.h"

#include <QFrame>

class QLabel;
class QLineEdit;
class QStackedWidget;

namespace ttlscope {

class PictureView;
class TreemapView;

/// The families of keys, as a map and as a table that sorts and filters. For a cluster it also lists the nodes.
class FamiliesCard : public QFrame {
    Q_OBJECT

public:
    explicit FamiliesCard(ServerAdvice& server);

Q_SIGNALS:
    void nodeWanted(const QString& name);

private:
    enum Sheet { kChanges, kMap, kTable, kNodes };

    void display();
    void showSheet(int sheet);
    void fillTable();
    void fillNodes();

    ServerAdvice& server_;
    std::string shownFor_;
    std::vector<const Family*> listed_;
    QLabel* title_;
    QLabel* key_;
    QLineEdit* filter_;
    QWidget* choices_;
    QStackedWidget* sheets_;
    TreemapView* map_;
    TextTable* table_;
    TextTable* nodes_;
    PictureView* changes_;
};

} // namespace ttlscope
