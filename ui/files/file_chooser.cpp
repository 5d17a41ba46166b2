#include "ui/files/file_chooser.h"

#include <QFileDialog>
#include <QGridLayout>
#include <QRegularExpression>
#include <QSettings>

namespace ttlscope {
namespace {

QFileDialog* makeFileDialog(QWidget* parent, const QString& title, const QString& memory,
                            std::function<void(const QStringList&)> chosen) {
    auto* dialog = new QFileDialog(parent, title, QSettings().value(memory, QDir::currentPath()).toString());
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    QObject::connect(dialog, &QDialog::accepted, parent, [dialog, memory, chosen = std::move(chosen)] {
        if (const QStringList files = dialog->selectedFiles(); !files.empty()) {
            QSettings().setValue(memory, QFileInfo(files.first()).absolutePath());
            chosen(files);
        }
    });
    return dialog;
}

} // namespace

void chooseFilesToOpen(QWidget* parent, const QString& title, std::function<void(const QStringList&)> chosen) {
    QFileDialog* dialog = makeFileDialog(parent, title, "folder to open", std::move(chosen));
    dialog->setFileMode(QFileDialog::ExistingFiles);
    dialog->open();
}

void chooseFileToWrite(QWidget* parent, const QString& title, const QString& name, const QStringList& filters,
                       std::function<void(const QString&)> chosen, QLayout* options, QWidget* preview) {
    QFileDialog* dialog =
        makeFileDialog(parent, title, "folder to write",
                       [chosen = std::move(chosen)](const QStringList& files) { chosen(files.first()); });
    dialog->setOption(QFileDialog::DontUseNativeDialog, options != nullptr);
    dialog->setAcceptMode(QFileDialog::AcceptSave);
    dialog->setNameFilters(filters);
    const auto useSuffix = [dialog](const QString& filter) {
        dialog->setDefaultSuffix(filter.section('.', -1).remove(')'));
    };
    useSuffix(filters.first());
    QObject::connect(dialog, &QFileDialog::filterSelected, dialog, useSuffix);
    dialog->selectFile(name + "." + dialog->defaultSuffix());
    if (auto* grid = qobject_cast<QGridLayout*>(dialog->layout()); grid != nullptr && options != nullptr) {
        grid->addLayout(options, grid->rowCount(), 0, 1, grid->columnCount());
        if (preview != nullptr) {
            grid->addWidget(preview, 0, grid->columnCount(), grid->rowCount(), 1);
            dialog->setMinimumWidth(preview->minimumWidth() + 660);
            dialog->setViewMode(QFileDialog::List); // beside the preview, the columns of details would be cut
        }
    }
    dialog->open();
}

QString fileStem(const QString& name) {
    static const QRegularExpression kUnsafe("[^\\w-]+", QRegularExpression::UseUnicodePropertiesOption);
    const QString stem = name.left(60).replace(kUnsafe, " ").trimmed().replace(' ', '-');
    return stem.isEmpty() || stem == "-" ? "run" : stem;
}

} // namespace ttlscope
