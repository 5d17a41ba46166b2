#include "engine/evidence/readers/info_dump.h"
#include "tests/bench/measure.h"
#include "tests/support/real_redis.h"

#include <fmt/format.h>

namespace ttlscope::bench {

/// A million keys: six in ten are strings with a TTL, three are strings without, and one is a hash of ten fields.
void scanFigures() {
    test::RealRedis redis({"--maxmemory-policy", "allkeys-lru"});
    redis.send(
        {"EVAL",
         "for i = 1, 1e6 do if i % 10 == 0 then for f = 1, 10 do redis.call('HSET', 'user:' .. i, f, 'value' .. i) "
         "end elseif i % 10 < 4 then redis.call('SET', 'order:' .. i, string.rep('x', 100)) else "
         "redis.call('SET', 'page:' .. i, string.rep('x', 200), 'EX', 9000 + i) end end",
         "0"});
    const auto cpuSeconds = [&] {
        const InfoDump dump = InfoDump::read(TextFile::of("INFO", redis.ask("INFO").text)).front();
        return dump.number("used_cpu_sys") + dump.number("used_cpu_user");
    };
    for (const bool isOurs : {true, false}) {
        const double before = cpuSeconds();
        const Usage usage =
            measure(isOurs ? QStringList{TTLSCOPE_PROGRAM, "inspect", "unix://" + redis.socketPath(), "--scan"}
                           : QStringList{"redis-cli", "-s", redis.socketPath(), "--memkeys"},
                    1);
        const double share = 100 * (cpuSeconds() - before) / usage.seconds;
        report(isOurs ? "--scan of a million keys" : "redis-cli --memkeys on the same",
               fmt::format("{:.0f} s, {:.0f} MB, {:.0f}% of the server's core", usage.seconds,
                           usage.peakBytes / (1 << 20), share),
               isOurs ? "60 s, 100 MB, 20%" : "none",
               !isOurs || (usage.seconds <= 60 && usage.peakBytes <= 100 << 20 && share <= 20));
    }
}

} // namespace ttlscope::bench
