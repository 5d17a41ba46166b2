#pragma once

#include "engine/cache/commands/interpreter.h"
#include "engine/simulation/lessons/scene.h"
#include "engine/simulation/run/scenario.h"

namespace ttlscope {

/// As many keys as one can follow by eye.
constexpr int kLessonKeys = 30;

/// The engine's own server with one client, on a clock that moves only when it is told to.
class SmallServer {
public:
    /// `settings` are written as "hz=10,strategy=lazy".
    explicit SmallServer(std::string_view settings);

    void configure(std::string_view settings);
    Reply send(const std::string& command);
    /// The same, and it goes into log() with its reply.
    Reply show(const std::string& command);
    /// Background work runs meanwhile.
    void wait(Duration duration);

    /// Until one more cycle has run.
    void runCycle() { wait(server_.nextBackground() - clock_.now()); }

    /// These only look: they remove no dead key, and count as no use.
    [[nodiscard]] EntryId find(std::string_view name) const;
    [[nodiscard]] Scene::Key key(const std::string& name) const;

    /// The keys that have a TTL, in the order in which a cycle walks their table.
    [[nodiscard]] std::vector<EntryId> tableOfTtls() const;

    [[nodiscard]] const std::vector<std::string>& log() const { return log_; }
    [[nodiscard]] Server& server() { return server_; }
    [[nodiscard]] const Server& server() const { return server_; }

private:
    Clock clock_{Clock::Kind::Manual};
    Server server_;
    Interpreter client_{server_, 0ms};
    std::vector<std::string> log_;
};

/// The stored, live and dead keys among these.
std::vector<Scene::Reading> countsOf(const Scene::Board& board);
std::ptrdiff_t countOf(const Scene::Board& board, Scene::Key::State state);

/// For the exercises that need thousands of keys.
Scenario lessonScenario(std::string_view toml, std::string_view settings);

} // namespace ttlscope
