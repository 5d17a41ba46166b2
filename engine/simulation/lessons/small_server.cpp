#include "engine/simulation/lessons/small_server.h"

#include "engine/base/quantities.h"
#include "engine/simulation/formats/scenario_file.h"
#include "engine/simulation/lanes/lanes.h"

#include <fmt/format.h>

namespace ttlscope {
namespace {

Settings changedBy(Settings settings, std::string_view changes) {
    for (const Assignment& change : Lane::parse(changes).settings) {
        settings.set(change);
    }
    return settings;
}

} // namespace

SmallServer::SmallServer(std::string_view settings) : server_(clock_, changedBy({}, settings), 1) {}

void SmallServer::configure(std::string_view settings) { server_.configure(changedBy(server_.settings(), settings)); }

Reply SmallServer::send(const std::string& command) {
    return client_.execute(splitWords(command).value_or(std::vector<std::string>()));
}

Reply SmallServer::show(const std::string& command) {
    constexpr std::size_t kLinesKept = 4;
    Reply reply = send(command);
    if (log_.size() == kLinesKept) {
        log_.erase(log_.begin());
    }
    log_.push_back(fmt::format("> {:<18} {}", command, reply.format()));
    return reply;
}

void SmallServer::wait(Duration duration) {
    server_.runUntil(clock_.now() + duration);
    server_.readClock();
}

EntryId SmallServer::find(std::string_view name) const {
    return server_.keyspace().find(0, server_.names().resolve(name));
}

Scene::Key SmallServer::key(const std::string& name) const {
    using enum Scene::Key::State;
    const EntryId id = find(name);
    if (id == kNoEntry) {
        return {name, Gone, "deleted"};
    }
    const Entry& entry = server_.keyspace()[id];
    if (!entry.hasDeadline()) {
        return {name, Live, "no TTL"};
    }
    const double left = inSeconds(entry.deadline - server_.now());
    return server_.isDead(id)
               ? Scene::Key{name, Dead, left > -1 ? "just died" : "dead " + briefSeconds(std::floor(-left))}
               : Scene::Key{name, Live, "TTL " + briefSeconds(std::max(1.0, std::ceil(left)))};
}

std::vector<EntryId> SmallServer::tableOfTtls() const {
    const Table& table = server_.keyspace().database(0).deadlines;
    Sweep sweep{0, server_.expiry().sweep(0).value_or(Sweep()).order};
    std::vector<EntryId> ids;
    while (ids.size() < table.size()) {
        sweep.cursor = table.scan(sweep.cursor, sweep.order, [&](EntryId id) { ids.push_back(id); });
    }
    return ids;
}

std::ptrdiff_t countOf(const Scene::Board& board, Scene::Key::State state) {
    return std::ranges::count(board.keys, state, &Scene::Key::state);
}

std::vector<Scene::Reading> countsOf(const Scene::Board& board) {
    const auto live = countOf(board, Scene::Key::State::Live);
    const auto dead = countOf(board, Scene::Key::State::Dead);
    return {{"Keys in memory", std::to_string(live + dead)},
            {"Live", std::to_string(live), Scene::Tone::Live},
            {"Dead", std::to_string(dead), Scene::Tone::Dead}};
}

Scenario lessonScenario(std::string_view toml, std::string_view settings) {
    return Lane::parse(settings).appliedTo(readScenario(TextFile::of("lesson", toml)));
}

} // namespace ttlscope
