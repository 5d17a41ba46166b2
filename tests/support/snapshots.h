#pragma once

#include "engine/advice/answer/answer.h"
#include "engine/forecast/importer.h"
#include "tests/support/real_redis.h"

namespace ttlscope::test {

/// Has the server save, and returns the file.
inline std::string snapshotOf(RealRedis& server) {
    server.ask("SAVE");
    return QFileInfo(server.socketPath()).dir().filePath("dump.rdb").toStdString();
}

/// What a snapshot of the server shows, with these INFO dumps.
inline Answer measuredOn(RealRedis& server, const std::vector<std::string>& dumps = {}) {
    Evidence evidence = readFacts(std::array{snapshotOf(server)});
    for (const std::string& dump : dumps) {
        readInto(TextFile::of("info", dump), evidence);
    }
    const auto shared = std::make_shared<const Evidence>(std::move(evidence));
    Answer answer = assessEvidence(shared, settingsOf(shared->node()));
    findRemedies(answer, Effort::Least);
    return answer;
}

/// Runs a line of Lua for each i from 1, in which `now` is the server's time in seconds and `call` is redis.call.
inline void repeatOn(RealRedis& server, int times, const std::string& lua) {
    const Reply reply = server.send(
        {"EVAL",
         fmt::format("local call = redis.call local now = tonumber(call('TIME')[1]) for i = 1, {} do {} end return 1",
                     times, lua),
         "0"});
    expect(reply.number == 1, reply.text);
}

inline const Finding* findingOf(const Answer& answer, std::string_view id) {
    const auto found = std::ranges::find(answer.findings, id, &Finding::id);
    return found == answer.findings.end() ? nullptr : &*found;
}

} // namespace ttlscope::test
