#include "engine/advice/answer/overview.h"
#include "engine/advice/findings/wording.h"
#include "engine/forecast/importer.h"
#include "engine/report/json.h"
#include "engine/report/text.h"
#include "tests/support/files.h"
#include "tests/support/suite.h"

#include <QDirIterator>
#include <QRegularExpression>

namespace ttlscope::test {

/// What must hold of the answer for every server that the tests have files of.
class AnswerTest : public QObject {
    Q_OBJECT

    using Files = std::vector<std::string>;

    static QStringList entriesOf(QDir::Filters kind) {
        QStringList all;
        for (const char* folder : {"cases", "days"}) {
            for (QDirIterator each(dataPath(folder), kind | QDir::NoDotAndDotDot, QDirIterator::Subdirectories);
                 each.hasNext();) {
                all << each.next();
            }
        }
        all.sort();
        return all;
    }

    /// Nothing for files that are refused, as some are meant to be.
    template <class Read> static std::optional<Evidence> evidenceOr(Read read) {
        try {
            return read();
        } catch (const InputError&) {
            return std::nullopt;
        }
    }
    static std::optional<Evidence> factsIn(const Files& files) {
        return evidenceOr([&] { return readFacts(files); });
    }
    static std::optional<Evidence> factsInText(const QString& text) {
        return evidenceOr([&] {
            Evidence facts;
            readServersFile(TextFile::of("info", text.toStdString()), facts);
            return facts;
        });
    }

    static Answer measured(const Evidence& facts) {
        return assessEvidence(std::make_shared<const Evidence>(facts), settingsOf(facts.node()));
    }
    static Answer whole(const Evidence& facts) {
        const Imported input = openEvidence(facts, {.needsWorkload = false});
        return assess({.scenario = input.scenario, .evidence = input.facts, .isBrief = true}).value();
    }

    static QStringList plainDumps() {
        QStringList found;
        for (const QString& file : entriesOf(QDir::Files)) {
            if (file.endsWith(".txt") && contentsOf(file).contains("\nused_memory:") && factsIn({file.toStdString()})) {
                found << file;
            }
        }
        return found;
    }

    /// The files of each folder that is of one server.
    static std::vector<Files> servers() {
        std::vector<Files> all;
        for (const QString& folder : entriesOf(QDir::Dirs)) {
            Files files;
            for (const QFileInfo& file :
                 QDir(folder).entryInfoList({"info*", "*.rdb*", "*.conf", "config*", "sample*"}, QDir::Files)) {
                files.push_back(file.filePath().toStdString());
            }
            if (files.size() > 1 && !QDir(folder).exists("cases.toml") && factsIn(files)) {
                all.push_back(files);
            }
        }
        return all;
    }

    static AreaState::State stateOf(const Answer& answer, Area area) {
        return answer.areas.at(static_cast<std::size_t>(area)).state;
    }

    /// Less evidence may leave a server that is far from its limit healthy, but only with the problem's area unseen.
    static void expectNoFalseComfort(const Answer& full, const Answer& less, const std::string& what) {
        const Finding& lost = *full.verdict();
        if (lost.severity > Severity::Note && less.verdict()->id == "healthy") {
            expect(lost.area != Area::Room && stateOf(less, lost.area) == AreaState::State::Unseen,
                   fmt::format("{}: {} became healthy", what, lost.id));
        }
    }

    static void expectOnlyFacts(const Answer& answer, const std::string& what) {
        const QString text = QString::fromStdString(explainedText(answer)).simplified();
        const Settings own = settingsOf(answer.evidence->node());
        const auto lacks = [&](const char* pattern) {
            const auto match = QRegularExpression(pattern).match(text);
            expect(!match.hasMatch(),
                   what + ": says " + text.mid(std::max(match.capturedStart() - 60, qsizetype{0}), 120).toStdString());
        };
        lacks(R"([a-z] -[.,]|\b(uses|is|has|of|takes?|holds?|about|to) - |\bnan\b|\binf\b)");
        if (!own.isGiven("maxmemory-policy")) {
            lacks("policy (is )?noeviction|noeviction (refuses|never)|Writes will be refused");
        }
        if (!own.isGiven("maxmemory")) {
            lacks("(is|has) no maxmemory");
        }
    }

    static void expectAgreement(const Answer& answer, const std::string& what) {
        const Json json = checkJson(answer);
        const QString gauges = QString::fromStdString(prometheusText(answer));
        const auto gauge = [&](const QString& name) {
            const auto match =
                QRegularExpression("^ttlscope_" + name + R"((?:\{.*\})? (\d+)$)", QRegularExpression::MultilineOption)
                    .match(gauges);
            return match.hasMatch() ? Json(match.captured(1).toLongLong()) : Json();
        };
        const auto holds = [&](bool condition, const char* rule) { expect(condition, what + ": " + rule); };
        holds(gauge("full_in_seconds") == json["full_in_s"], "the gauge is full_in_s");
        holds(gauge("severity") == static_cast<int>(answer.worst()), "the gauge is the verdict's severity");
        for (const Json& finding : answer.nodes.empty() && json["full_in_s"] != 0 ? json["findings"] : Json::array()) {
            const Json own = finding["figures"].value("full_in_s", Json());
            holds(own.is_null() || answer.settings().number("maxmemory") == 0 ||
                      std::abs(own.get<double>() - answer.fullInSeconds.value_or(-2)) <= 1,
                  "a finding's time until full is the answer's");
        }
        const bool saysFull = answer.forecastInWords().words().find("reaches maxmemory") != std::string::npos;
        holds(!saysFull || answer.fullInSeconds.has_value(),
              "the forecast reaches the limit only with a time until full");
        holds(answer.verdict()->id != "healthy" || !(answer.fullInSeconds.value_or(HUGE_VAL) < inSeconds(kMonth)) ||
                  answer.settings().policy().evicts,
              "a server that is going to refuse writes is not healthy");
        holds((answer.worst() > Severity::Note) == !areasInWords(answer, AreaState::State::Problem).empty() ||
                  !answer.evidence->silentNodes.empty(),
              "a warning is a problem in some area");
        holds(answer.whatIfs.empty(), "nothing is a what-if unless it was asked for");
        holds(std::ranges::count(checkText(answer), '\n') <= 30, "the text fits 30 lines");
        for (const Finding& finding : answer.findings) {
            for (const Remedy& remedy : finding.remedies) {
                holds(!(remedy.frees > std::fmax(answer.memory.resident, answer.memory.used + answer.memory.lua)),
                      "no gain exceeds what is held");
            }
        }
    }

private Q_SLOTS:
    void aMissingFieldIsNeverGoodNews() {
        const QStringList dumps = plainDumps();
        QVERIFY(dumps.size() > 60);
        Random random(29, Drawer::Requests);
        for (const QString& file : dumps) {
            const QString text = contentsOf(file);
            const Answer full = measured(factsInText(text).value());
            // INFO has a line for a command, an error, a database or a module only if there is one.
            QStringList fields;
            for (const auto& match :
                 QRegularExpression("^(?!cmdstat_|errorstat_|db\\d|module)(\\w+):", QRegularExpression::MultilineOption)
                     .globalMatch(text)) {
                fields << match.captured(1);
            }
            fields.removeDuplicates();
            for (qsizetype left = fields.size(); left > 1; --left) {
                fields.swapItemsAt(left - 1, static_cast<qsizetype>(random.below(static_cast<std::uint64_t>(left))));
            }
            fields = full.worst() > Severity::Note
                         ? fields
                         : fields.mid(0, 10) << "maxmemory" << "maxmemory_policy" << "used_memory";
            for (const QString& field : fields) {
                const QRegularExpression lines("^" + field + "(_human)?:.*\n", QRegularExpression::MultilineOption);
                if (const auto facts = factsInText(QString(text).remove(lines))) {
                    const Answer less = measured(*facts);
                    const std::string what = (file + " without " + field).toStdString();
                    expectNoFalseComfort(full, less, what);
                    expectOnlyFacts(less, what);
                }
            }
        }
    }

    void aMissingFileIsNeverGoodNews() {
        const std::vector<Files> all = servers();
        QVERIFY(all.size() > 10);
        for (const Files& files : all) {
            const Answer full = whole(factsIn(files).value());
            expectAgreement(full, files.front());
            for (const std::string& left : files) {
                Files fewer = files;
                std::erase(fewer, left);
                const Answer less = whole(factsIn(fewer).value());
                expectNoFalseComfort(full, less, "without " + left);
                expectOnlyFacts(less, "without " + left);
                expectAgreement(less, "without " + left);
            }
        }
    }

    void everyOutputAgrees() {
        for (const QString& file : plainDumps()) {
            const Answer answer = whole(factsIn({file.toStdString()}).value());
            expectAgreement(answer, file.toStdString());
            expectOnlyFacts(answer, file.toStdString());
        }
    }

    /// The server uses 58 MB of 80 MB.
    void aWhatIfIsLabelledEverywhere() {
        Imported input =
            openEvidence(readFacts(std::array{dataPath("cases/answers/leak-info-2.txt").toStdString()}), {});
        input.scenario.settings.set(Assignment::of("maxmemory", "40mb"));
        const Answer answer = assess({.scenario = input.scenario, .evidence = input.facts, .isBrief = true}).value();
        QCOMPARE(answer.worst(), Severity::Critical);
        QVERIFY(titleOf(*answer.verdict()).starts_with("What-if: "));
        QVERIFY(answer.verdict()->basis != Basis::Measured);
        QHAS(checkText(answer), "What-if: maxmemory 40mb.");
        QVERIFY(checkJson(answer)["what_if"] == Json({{"maxmemory", "40mb"}}));
        QHAS(prometheusText(answer), "what_if=\"true\"} 2\n");
    }
};

TTLSCOPE_SUITE(AnswerTest, "answer")

} // namespace ttlscope::test

#include "answer_test.moc"
