#pragma once

#include "engine/base/text.h"
#include "engine/remote/gathering.h"
#include "tests/support/snapshots.h"
#include "tests/support/waiting.h"

#include <QJsonArray>
#include <QJsonDocument>
#include <QJsonObject>
#include <QRegularExpression>
#include <QTcpServer>

namespace ttlscope::test {

/// What the suites share that run the program against servers of their own.
class AddressSuite : public QObject {
protected:
    struct Outcome {
        int status;
        std::string out;
        std::string err;

        [[nodiscard]] QJsonObject json() const {
            return QJsonDocument::fromJson(QByteArray::fromStdString(out)).object();
        }
    };
    Scratch scratch_;

    void start(QProcess& process, const QString& line) const {
        process.setWorkingDirectory(scratch_.path());
        process.start(TTLSCOPE_PROGRAM, line.split(' '));
        process.closeWriteChannel();
    }
    static Outcome finish(QProcess& process) {
        expect(process.waitForFinished(-1) && process.exitStatus() == QProcess::NormalExit, "it crashed");
        // Lines are broken wherever they grow too long.
        return {process.exitCode(), process.readAllStandardOutput().simplified().toStdString(),
                process.readAllStandardError().toStdString()};
    }
    [[nodiscard]] Outcome run(const QString& line) const {
        QProcess process;
        start(process, line);
        return finish(process);
    }

    static QString urlOf(const RealRedis& redis) { return "unix://" + redis.socketPath(); }
    static GatherRequest requestFor(const QString& socket) {
        return {.address = ServerAddress::parse("unix://" + socket), .wait = 1ms};
    }
    static InfoDump infoOf(RealRedis& redis) {
        return InfoDump::read(TextFile::of("INFO", redis.ask("INFO ALL").text)).front();
    }
    static QStringList freePorts(std::size_t count) {
        QStringList ports;
        for (std::vector<QTcpServer> holders(count); QTcpServer & holder : holders) {
            expect(holder.listen(QHostAddress::LocalHost), "no free port");
            ports << QString::number(holder.serverPort());
        }
        return ports;
    }
    static void waitFor(RealRedis& redis, const char* command, const std::function<bool(const QString&)>& holds) {
        QTimer often;
        often.start(20ms);
        waitUntil([&] { return holds(QString::fromStdString(redis.ask(command).text)); });
    }

    static void fill(RealRedis& redis, const std::string& prefix, int keys, int bytes, bool withTtl = false,
                     int database = 0) {
        const std::string script =
            "if ARGV[4] ~= '0' then redis.call('select', ARGV[4]) end local value = string.rep('x', ARGV[2]) "
            "for i = 1, ARGV[1] do redis.call('set', KEYS[1] .. i, value) "
            "if ARGV[3] == '1' then redis.call('expire', KEYS[1] .. i, 90000 + i) end end";
        const Reply reply = redis.send({"EVAL", script, "1", prefix, std::to_string(keys), std::to_string(bytes),
                                        withTtl ? "1" : "0", std::to_string(database)});
        expect(reply.type != Reply::Type::Error, reply.text);
    }

    /// Makes a user with just the rights that the manual lists for these modes, and resets the counters.
    static void allowOnly(RealRedis& redis, const QStringList& modes) {
        const QString manual = contentsOf(TTLSCOPE_SOURCE "/docs/address.md");
        QString rules;
        for (const QString& mode : QStringList{"Any"} + modes) {
            rules +=
                " " +
                QRegularExpression("\n\\| `?" + mode + "[^|]*\\| `([^`]+)`").match(manual).captured(1).remove('\\');
        }
        expect(redis.ask("ACL SETUSER reader reset on >s3cret" + rules.toStdString()).text == "OK",
               "the ACL is refused");
        redis.ask("CONFIG RESETSTAT");
    }
    /// What has run since, as commandstats has it. It fails if the ACL refused anything.
    static std::string commandsRun(RealRedis& redis) {
        std::string names;
        for (const std::string& name : infoOf(redis).namesAfter("cmdstat_")) {
            names += name == "config|resetstat" || name.starts_with("acl") ? "" : name + " ";
        }
        expect(redis.ask("ACL LOG").items.empty(), "the manual's ACL is not enough");
        return std::string(trimmed(names));
    }
    static QString asReader(const RealRedis& redis) { return "unix://reader:s3cret@" + redis.socketPath(); }

    static QStringList idsOf(const QJsonObject& json) {
        QStringList ids;
        for (const auto& finding : json["findings"].toArray()) {
            ids << finding.toObject()["id"].toString();
        }
        return ids;
    }

    static QJsonObject familyIn(const QJsonObject& json, const QString& pattern) {
        const QJsonArray families = json["families"].toArray();
        const auto found = std::find_if(families.begin(), families.end(),
                                        [&](const QJsonValue& one) { return one["pattern"] == pattern; });
        return found == families.end() ? QJsonObject() : found->toObject();
    }
};

} // namespace ttlscope::test
