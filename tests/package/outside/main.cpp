#include <ttlscope/cache.h>
#include <ttlscope/run.h>

#include <iostream>

int main() {
    using namespace std::chrono_literals;
    ttlscope::Clock clock(ttlscope::Clock::Kind::Manual);
    ttlscope::Cache cache(clock, {{"strategy", "wheel"}});
    std::string removed;
    cache.addListener([&](const ttlscope::Removal& removal) { removed += removal.key + " "; });
    cache.set("late", "1");
    cache.set("early", "2");
    cache.set("kept", "3");
    cache.expire("late", 2s);
    cache.expireAt("early", 1s);
    cache.advance(3s);

    const ttlscope::RunResult run = ttlscope::runScenario("steady", {.duration = 20s});
    std::cout << removed << run.figures.at("requests") << '\n';
    return removed == "early late " && cache.get("kept") == "3" && run.figures.at("requests") == 3000 * 20 ? 0 : 1;
}
