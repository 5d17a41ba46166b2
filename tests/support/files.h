#pragma once

#include "tests/support/suite.h"

#include <QFile>
#include <QProcess>
#include <QTemporaryDir>

namespace ttlscope::test {

inline QString dataPath(const QString& name) { return QString(TTLSCOPE_SOURCE "/tests/data/") + name; }

inline QByteArray contentsOf(const QString& path) {
    QFile file(path);
    expect(file.open(QIODevice::ReadOnly), "cannot read " + path.toStdString());
    return file.readAll();
}

/// A temporary folder.
class Scratch {
public:
    [[nodiscard]] QString path(const QString& name = {}) const { return folder_.filePath(name); }
    [[nodiscard]] QStringList names() const { return QDir(folder_.path()).entryList(QDir::Files | QDir::Hidden); }

    QString write(const QString& name, const QByteArray& bytes) const { // NOLINT(modernize-use-nodiscard)
        QFile file(path(name));
        expect(file.open(QIODevice::WriteOnly) && file.write(bytes) == bytes.size(),
               "cannot write " + name.toStdString());
        return path(name);
    }

private:
    QTemporaryDir folder_;
};

/// What a tool of the system makes of `input`.
inline QByteArray filtered(const QString& tool, const QStringList& arguments, const QByteArray& input = {}) {
    QProcess process;
    process.start(tool, arguments);
    process.write(input);
    process.closeWriteChannel();
    expect(process.waitForFinished(-1) && process.exitCode() == 0,
           tool.toStdString() + " failed: " + process.readAllStandardError().toStdString());
    return process.readAllStandardOutput();
}

/// A CSV text as its columns by name. An empty field is NaN.
inline std::map<QString, std::vector<double>> columnsOf(const QByteArray& csv) {
    const QStringList lines = QString(csv).remove('\r').split('\n', Qt::SkipEmptyParts);
    const QStringList names = lines.value(0).split(',');
    std::map<QString, std::vector<double>> columns;
    for (const QString& line : lines.mid(1)) {
        const QStringList fields = line.split(',');
        for (qsizetype i = 0; i < names.size(); ++i) {
            columns[names[i]].push_back(fields.value(i).isEmpty() ? std::nan("") : fields[i].toDouble());
        }
    }
    return columns;
}

} // namespace ttlscope::test
