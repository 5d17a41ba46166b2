#include "engine/base/files/fields.h"
#include "engine/forecast/importer.h"
#include "engine/simulation/traces/trace_layout.h"
#include "tests/support/files.h"
#include "tests/support/runs.h"

#include <QDataStream>

namespace ttlscope::test {

class TraceTest : public QObject {
    Q_OBJECT

    Scratch scratch_;
    /// a hits once, then expires and misses; b misses.
    const QByteArray clean_ = "time,key,op,size,ttl\n0,a,set,10,2\n1.5,a,get,10,0\n2.25,b,get,10,0\n3,a,get,10,0\n";

    [[nodiscard]] Run replay(const QByteArray& bytes, std::string_view columns = "", bool fill = false) const {
        return play(traceScenario({scratch_.write("t.csv", bytes).toStdString(), ColumnChoice::parse(columns), fill}));
    }
    [[nodiscard]] std::string refusal(const QByteArray& bytes, std::string_view columns = "") const {
        return errorOf<InputError>([&] { std::ignore = replay(bytes, columns); });
    }
    [[nodiscard]] QByteArray edited(std::initializer_list<std::pair<const char*, const char*>> edits) const {
        QByteArray text = clean_;
        for (const auto& [before, after] : edits) {
            text.replace(before, after);
        }
        return text;
    }

    [[nodiscard]] static QByteArray traceCase(const QString& name) { return contentsOf(dataPath("cases/" + name)); }
    [[nodiscard]] static QByteArray oracleRecord(quint32 time, quint64 object, quint32 size, qint64 next) {
        QByteArray bytes;
        QDataStream stream(&bytes, QIODevice::WriteOnly);
        stream.setByteOrder(QDataStream::LittleEndian);
        stream << time << object << size << next;
        return bytes;
    }

private Q_SLOTS:
    void theRunLastsAsLongAsTheTrace() {
        const Run run = replay(clean_);
        QVERIFY(run.last().time == 3s && run.rows.size() == 4);
        QVERIFY(run.last().requests == 4 && run.last().hits == 1 && run.last().misses == 2);
        QCOMPARE(replay(clean_, "", true).last().keys, 2.0);
    }

    void aTtlMeansWhatItsCommandMeans() {
        const auto hits = [&](const QByteArray& rows) {
            return replay("time,key,op,ttl\n0,a,set,60\n" + rows + "\n2,a,get,\n").last().hits;
        };
        QVERIFY(hits("1,a,expire,0") == 0 && hits("1,a,expire,-1") == 0 && hits("1,a,touch,0") == 1);
        QVERIFY(hits("1,a,psetex,500") == 0 && hits("1,a,pexpire,500") == 0 && hits("1,a,psetex,1500") == 1);
        QCOMPARE(hits("1,a,setex,500"), 1.0);
    }

    void anExpireOfNothingDeletesAndASetexOfNothingIsRefused() {
        QCOMPARE(replay(traceCase("expire0.csv")).last().hits, 0.0);
        QCOMPARE(replay(traceCase("psetex.csv")).last().hits, 0.0);
        QCOMPARE(replay("key;op;ttl\na;set;60\na;expire;0,0\nb;set;60\nb;expire;0s\n").last().keys, 0.0);
        const Run run = replay("key,op,ttl\na,setex,0\na,get,\n");
        QCOMPARE(run.last().hits, 0.0);
        QHAS(run.notes.at(0), "which a server refuses (line 2)");
    }

    void appendAndIncrKeepTheDeadlineAndCreateOnlyOnRedis() {
        const auto bytes = [&](const QByteArray& rows) { return replay("key,op,size,ttl\n" + rows).last().usedBytes; };
        QCOMPARE(bytes("a,set,3000,60\na,append,2000,\n"), bytes("a,set,5000,60\n"));
        QCOMPARE(bytes("a,set,3000,60\na,incr,,\n"), bytes("a,set,3000,60\n"));
        QCOMPARE(replay(traceCase("tw-append.csv")).last().usedBytes,
                 replay("0,k1,2,100010,1,set,600").last().usedBytes);
        QCOMPARE(replay("key,op\na,incr\nb,append\n").last().keys, 2.0);
        QCOMPARE(replay("key,op\na,incr\nb,append\nc,gets\n").last().keys, 0.0);
        QCOMPARE(replay("0,a,1,5,1,incr,0\n0,b,1,5,1,append,0\n").last().keys, 0.0);
    }

    void aFillTakesTheTtlAndSizeThatTheTraceGaveItsKey() {
        QCOMPARE(replay(traceCase("tw-fill.csv"), "", true).last().hits, 0.0);
        const Run run =
            replay("0,k,1,5000,1,set,10\n20,k,1,0,1,get,0\n25,k,1,0,1,get,0\n40,j,1,0,1,delete,0", "", true);
        QVERIFY(run.last().hits == 1 && run.last().keys == 0 && run.rows[21].usedBytes == run.rows[1].usedBytes);
        for (const QByteArray write : {R"("setex" "k" "10" "v")", R"("set" "k" "v" "pxat" "11000")"}) {
            const Run capture = replay("1 [0 a:1] " + write + R"(
21 [0 a:1] "get" "k"
26 [0 a:1] "get" "k"
41 [0 a:1] "get" "k")",
                                       "", true);
            QVERIFY(capture.last().hits == 1 && capture.last().misses == 2);
        }
    }

    void aFillNeverBlocksTheTracesOwnWrite() {
        QCOMPARE(replay(traceCase("mon-fill.log"), "", true).last().hits, 0.0);
        QCOMPARE(replay("0,k,1,0,1,get,0\n0,k,1,9,1,add,10\n20,k,1,0,1,get,0", "", true).last().hits, 0.0);
        for (const QByteArray write : {R"("incr" "k")", R"("hset" "k" "f" "v")", R"("lpush" "k" "x")"}) {
            QVERIFY2(replay("1 [0 a:1] \"get\" \"k\"\n2 [0 a:1] " + write, "", true).notes.empty(), write);
        }
    }

    void capturesOfAllTypesAndFormsGiveTheServersCounts() {
        const Run run = replay(traceCase("mon-types.log")); // by Redis 7.0.15
        QVERIFY(run.last().hits == 95 && run.last().misses == 192 && run.notes.empty());
        QBETWEEN(run.last().keys, 41, 43);
        const Run conditional = replay(traceCase("mon-new.log"));
        QVERIFY(conditional.last().hits == 0 && conditional.last().keys == 1);
        QCOMPARE(replay(traceCase("mon-csv.log")).last().hits, 1.0);
    }

    void aReportOfKeysIsNoTrace() {
        for (const QByteArray& report :
             {traceCase("rdb-report.csv"),
              QByteArray("database,key,type,size,size_readable,element_count\n0,a,hash,9,9B,2\n"),
              QByteArray("Key;Type;TTL\na;string;60\nb;zset;-1\n"), QByteArray("key\tmemory_usage\na\t56\n"),
              QByteArray("\n# Scanning the entire keyspace to find biggest keys as well as\n")}) {
            QHAS(refusal(report), "report, not a trace");
        }
        QCOMPARE(replay("time,key,type\n0,a,string\n1,a,string\n").last().hits, 1.0);
        QCOMPARE(replay("key,type\na,image\na,image\n").last().hits, 1.0);
    }

    void aMissingLastFieldIsTakenAsEmptyAndReported() {
        const Run run = replay(traceCase("meta-short.csv"));
        QCOMPARE(run.last().requests, 2.0);
        QHAS(run.notes.at(0), "missing last field");
        QHAS(refusal("time,key,op\n0,a,get\n1,a\n"), "found 2 fields");
    }

    void aSpreadsheetsErrorIsNoComment() {
        for (const QByteArray cell : {"#DIV/0!", "#N/A", "#NAME?", "#WERT!", "########"}) {
            QHAS(refusal(clean_ + cell + ",a,get,1,0"), "t.csv:6: found \"" + cell.toStdString());
            QHAS(refusal(clean_ + "4," + cell + ",get,1,0"), "a spreadsheet's error");
        }
        QCOMPARE(replay(clean_ + "#####\n#4,a,get,1,0\n4,#tag,get,1,0\n").last().requests, 5.0);
    }

    void zerosAfterAGzipMemberArePadding() {
        QCOMPARE(replay(traceCase("padded.gz")).last().requests, 5.0);
        const QByteArray packed = filtered("gzip", {}, clean_);
        for (const int zeros : {1, 3, 200'000}) {
            QCOMPARE(replay(packed + QByteArray(zeros, '\0')).last().requests, 4.0);
        }
        QHAS(refusal(packed + QByteArray(9, '\0') + "more text"), "damaged");
        QByteArray withOtherChecksum = packed;
        withOtherChecksum[packed.size() - 6] ^= 1;
        QHAS(refusal(withOtherChecksum), "damaged");
    }

    void oracleGeneralGivesTheSameRunAsItsRowsInText() {
        QByteArray records;
        QByteArray rows = "time,key,size\n";
        Random random(1, Drawer::Requests);
        for (quint32 row = 0; row < 20'000; ++row) {
            const quint64 object = ~quint64{0} - random.below(3000);
            const auto size = static_cast<quint32>(1 + object % 5000);
            // With this first time, the first bytes look like UTF-16.
            records += oracleRecord(7 + row / 100, object, size, row % 3 == 0 ? qint64{-1} : row + 2);
            rows += QString("%1,%2,%3\n").arg(7 + row / 100).arg(object).arg(size).toUtf8();
        }
        const std::string expected = replay(rows).csv();
        QVERIFY(replay(records).csv() == expected && replay(filtered("zstd", {}, records)).csv() == expected);
        QHAS(refusal(records.chopped(5)), "t.csv:19999: only 19 bytes");
        QHAS(refusal(records + QByteArray(24, 'x')), "t.csv:20001: this is not a record");
        QHAS(replay(records + oracleRecord(300, 1, 0, -1)).notes.at(0), "skipped 1 record with a size of 0");
        QHAS(refusal(QByteArray(240, '\0')), "oracleGeneral");
    }

    void readingAheadChangesNeitherNotesNorFaults() {
        const QByteArray rows = "time,key\n" + QByteArray("0,a\n").repeated(2000) + QByteArray("5,b\n").repeated(5000);
        Scenario brief = traceScenario({scratch_.write("t.csv", rows + "#\nx,c\n").toStdString()});
        brief.duration = 1s;
        const Run run = play(brief);
        QVERIFY(run.last().requests == 2000 && run.notes.empty());
        QHAS(refusal(rows + "x,c\n"), "t.csv:7002: time");
        const QByteArray longRow = "6," + QByteArray(200'000, 'k') + "\n";
        QCOMPARE(replay(rows + longRow + longRow + QByteArray("7,b\n").repeated(30'000)).last().misses, 3.0);
    }

    void plainLinesOfAnyLengthSplitAtEachDelimiter() {
        Random random(1, Drawer::Requests);
        FieldSplitter splitter(',');
        for (std::size_t length = 0; length < 3000; ++length) {
            std::string line;
            while (line.size() < length % 200) {
                line += ",-+a\xac\xff"[random.below(6)];
            }
            QVERIFY2(splitter.split(line) && splitter.fields() == split(line, ','), line.c_str());
        }
    }

    void aTimeThatIsNoDateIsNotBlamedOnTheOrderOfDays() {
        QHAS(refusal("time,key\n0,a\nn/a,b\n"), "expected a number or a date");
    }

    void filesAsPeopleSaveThemGiveTheSameRun() {
        const auto timed = [&](const char* a, const char* b, const char* c, const char* d) {
            return edited({{"\n0,", a}, {"\n1.5,", b}, {"\n2.25,", c}, {"\n3,", d}});
        };
        const QByteArray half = clean_.left(30);
        for (const QByteArray& variant :
             {"\xef\xbb\xbf" + clean_,
              clean_.trimmed(),
              clean_.toUpper(),
              "Export of cache 7\n\n" + clean_,
              "Keys by time,,,,\n" + clean_,
              "$ cat t.csv\n" + clean_ + "$ ",
              "# \xbb\xba\xb4\xe6\n" + clean_,
              "sep=;\n" + edited({{",", ";"}, {".", ","}}),
              edited({{"\n", "\r\n"}}),
              edited({{"\n", "\n\n,,,,\n"}}),
              edited({{",", "\t"}}),
              edited({{",", " | "}}),
              edited({{",", "  "}}),
              edited({{",a,", ",\"a\","}, {"1.5", "\"1,5\""}, {",10,", ",10.0,"}}),
              timed("\n1700000000,", "\n1700000001.5,", "\n1700000002.25,", "\n1700000003,"),
              timed("\n1700000000000,", "\n1700000001500,", "\n1700000002250,", "\n1700000003000,"),
              timed("\n2024-02-29T23:59:59Z,", "\n2024-03-01 00:00:00.5,", "\n2024-03-01T02:00:01.250+02:00,",
                    "\n01.03.2024 00:00:02,"),
              timed("\n0,", "\n1500,", "\n2250,", "\n3000,").replace("time", "Time (ms)"),
              filtered("iconv", {"-f", "UTF-8", "-t", "UTF-16"}, clean_),
              filtered("gzip", {}, half) + filtered("gzip", {}, clean_.mid(30)),
              filtered("zstd", {}, half) + filtered("zstd", {}, clean_.mid(30))}) {
            QVERIFY2(replay(variant).csv() == replay(clean_).csv(), variant);
        }
    }

    void aTruncatedArchiveIsNeverAShorterRun() {
        QByteArray rows = "key\n";
        for (int row = 0; row < 60'000; ++row) {
            rows += QByteArray::number(row * 7919) + "\n";
        }
        for (const char* tool : {"gzip", "zstd"}) {
            const QByteArray packed = filtered(tool, {}, rows);
            QCOMPARE(replay(packed).last().requests, 60'000.0);
            for (const qsizetype kept : {qsizetype{12}, packed.size() / 2, packed.size() - 1}) {
                QHAS(refusal(packed.left(kept)), "truncated");
            }
        }
    }

    void twittersFormatNeedsNoHeaderAndItsKeysMayHoldCommas() {
        const Run run = replay(
            "0,k,1,17,249,1,add,60\n0,k,1,17,9,2,add,60\n1,k,1,17,249,1,gets,0\n1,j,17,0,1,incr,0\n2,j,17,0,1,get,0");
        QVERIFY(run.last().requests == 5 && run.last().hits == 1 && run.last().keys == 1);
        QCOMPARE(run.last().usedBytes, 1'020'000.0 + 2 * 4 * 8 + 24 + 24 + 24 + 16 + 256);
    }

    void metasFormatRepeatsRows() {
        const Run run = replay("op_time,key,key_size,op,op_count,size,cache_hits,usecase,ttl\n600,x,48,SET,1,87,0,1,"
                               "0\n600,x,48,GET,700,87,1,1,0\n601,x,48,DELETE,1,0,0,1,0\n");
        QVERIFY(run.last().requests == 702 && run.last().hits == 700 && run.last().keys == 0);
    }

    void aMonitorCaptureGivesTheServersOwnCounts() {
        const Run run = replay(contentsOf(dataPath("samples/monitor.log")));
        QBETWEEN(run.last().hits, 613 - 3, 613 + 3);
        QCOMPARE(run.last().hits + run.last().misses, 613.0 + 924);
        const Run noisy = replay(contentsOf(dataPath("samples/monitor-noisy.log")));
        QVERIFY(noisy.last().hits == 2 && noisy.last().misses == 2);
        QHAS(noisy.notes.at(0), "skipped 3 lines with no command (lines 1, 2, 12)");
    }

    void onlyNamedColumnsAreRead() {
        const QByteArray blocks = "v,time,op,lbn\n1,10,2a,7\n1,11,28,7\n";
        QHAS(refusal(blocks), "--columns");
        QCOMPARE(replay(blocks, "key=LBN,time=time").last().hits, 1.0);
        QCOMPARE(replay(blocks, "key=4").last().requests, 2.0);
        QCOMPARE(replay("7\n8\n7\n", "key=1").last().requests, 3.0);
        QHAS(refusal(blocks, "key=lbn,op=op"),
             "no request to replay; skipped 1 line with the unknown operation \"28\"");
        QHAS(refusal(blocks, "key=block"), "no header has all the columns");
    }

    void whatIsSkippedOrOutOfOrderIsReported() {
        const Run run = replay(clean_ + "1,c,get,1,0\n4,c,lpush,1,0\n" + clean_.left(21));
        QCOMPARE(run.last().requests, 5.0);
        QCOMPARE(run.notes.size(), 3U);
        QHAS(run.notes[0], "repeating the header (line 8)");
        QHAS(run.notes[1], "unknown operation \"lpush\" (line 7)");
        QHAS(run.notes[2], "time steps backwards on 1 line");
    }

    void aSpreadsheetsDayNumbersGetAWarning() {
        QHAS(replay("time,key\n45352.41666667,a\n45352.41667824,a\n").notes.at(0), "count of days");
    }

    void aBadOrAmbiguousRowNamesItsLine() {
        for (const auto& [row, message] : {std::pair{"4,a", "t.csv:6: found 2 fields, expected 5"},
                                           {"4,5,a,get,10,0", "t.csv:6: found 6 fields"},
                                           {"x,a,get,1,0", "t.csv:6: time: found \"x\""},
                                           {"4,a,set,\"1,234\",0", "ambiguous"},
                                           {"4,a,set,-1,0", "t.csv:6: size"},
                                           {"nan,a,get,1,0", "t.csv:6: time"},
                                           {"01/02/2024 10:00,a,get,1,0", "day and month"},
                                           {"4,\"a,get,1,0", "not closed"},
                                           {"99999999999,a,get,1,0", "the limit"}}) {
            QHAS(refusal(clean_ + row), message);
        }
        QHAS(refusal(""), "no rows");
        QHAS(refusal("key\n" + QByteArray(40 << 20, 'x')), "longer than the limit");
    }
};
TTLSCOPE_SUITE(TraceTest, "trace")

} // namespace ttlscope::test

#include "trace_test.moc"
