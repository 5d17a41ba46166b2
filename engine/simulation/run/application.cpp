#include "engine/simulation/run/application.h"

#include "engine/base/limits.h"
#include "engine/simulation/run/reduction.h"
#include "engine/simulation/workload/what_if.h"

#include <fmt/format.h>

namespace ttlscope {

Application::Application(const Scenario& scenario, Server& server, Script& script)
    : scenario_(scenario), server_(server), script_(script) {
    Settings plain = scenario.settings;
    for (const Assignment& whatIf : scenario.settings.whatIfs()) {
        plain.set({whatIf.name, std::string(Settings::kDefault)});
    }
    const std::int64_t reduction = server.reduction();
    for (const TableRoom& room : tableRoomsOf(scenario)) {
        const auto reduced = [&](double keys) {
            return static_cast<std::size_t>(
                std::min(keys / static_cast<double>(reduction), static_cast<double>(limits::kKeys)));
        };
        server.keyspace().reserve(static_cast<int>(room.database), reduced(room.keys), reduced(room.volatileKeys));
    }
    for (std::size_t index = 0; index < scenario.streams.size(); ++index) {
        const Stream& stream = scenario.streams[index];
        const auto family =
            server.names().addFamily(stream.name.empty() ? fmt::format("stream{}", index + 1) : stream.name,
                                     static_cast<std::uint32_t>(stream.shape.keySize), stream.family);
        const std::int64_t preload = reducedPreload(scenario, stream, reduction);
        const double keysPerKey = preload > 0 && stream.start.preload >= reduction
                                      ? static_cast<double>(stream.start.preload) / static_cast<double>(preload)
                                      : static_cast<double>(reduction);
        if (stream.shape.grows()) {
            server.keyspace().families().of(static_cast<int>(stream.database), family.key(0)).collection =
                stream.shape.collection;
        }
        // The keys that are stored already were written before any what-if.
        if (preload > 0) {
            script.addPreload(played(index, plain), preload, family, index);
        }
        parts_.push_back({family, played(index, scenario.settings), keysPerKey});
    }
}

Stream Application::played(std::size_t index, const Settings& settings) const {
    Stream stream = scenario_.streamUnder(index, settings);
    // Where a reduced run has one collection for fewer than its share, that one holds only their elements.
    if (const auto keys = static_cast<double>(stream.choice.keyspace);
        stream.shape.grows() && keys < static_cast<double>(server_.reduction())) {
        for (std::int64_t* count : {&stream.shape.elements, &stream.shape.maxElements}) {
            *count = static_cast<std::int64_t>(
                std::ceil(static_cast<double>(*count) * keys / static_cast<double>(server_.reduction())));
        }
    }
    return stream;
}

std::vector<std::unique_ptr<RequestSource>> Application::sourcesFrom(Time time) {
    std::vector<std::unique_ptr<RequestSource>> sources;
    const std::uint64_t firstDraw = time > 0s ? ++starts_ * limits::kStreams : 0;
    for (std::size_t index = 0; index < parts_.size(); ++index) {
        Part& part = parts_[index];
        part.nextNewKey = part.generator != nullptr && time > 0s ? part.generator->nextNewKey() : part.nextNewKey;
        part.generator = nullptr;
        if (part.stream.arrivals.rate > 0) {
            const std::int64_t ties = part.stream.choice.ties;
            Stream ranked = part.stream;
            ranked.choice.keyspace = (ranked.choice.keyspace + ties - 1) / ties;
            ranked.start.preload /= ties;
            auto generator = std::make_unique<Generator>(
                ranked, part.family, Random(scenario_.seed, Drawer::Requests, firstDraw + index),
                part.keysPerKey / static_cast<double>(ties), server_.reduction());
            generator->takeOver(time, part.nextNewKey);
            part.generator = generator.get();
            sources.push_back(std::move(generator));
        }
    }
    return sources;
}

bool Application::followWhatIfs() {
    const std::vector<Assignment>& now = server_.settings().whatIfs();
    if (now == followed_) {
        return false;
    }
    for (const Assignment& whatIf : now) {
        if (std::ranges::count(followed_, whatIf) == 0) {
            backfill(whatIf);
        }
    }
    followed_ = now;
    bool changed = false;
    for (std::size_t index = 0; index < parts_.size(); ++index) {
        const Stream later = played(index, server_.settings());
        changed = std::exchange(parts_[index].stream, later) != later || changed;
        script_.writeLike(parts_[index].family, later);
    }
    return changed;
}

void Application::backfill(const Assignment& whatIf) {
    const WhatIf change = WhatIf::parse(whatIf);
    if (change.kind != WhatIf::Kind::Backfill || change.ttl.empty()) {
        return;
    }
    std::vector<bool> reached(parts_.size() + 1);
    for (const auto& part : parts_) {
        reached.at(part.family.key(0).source) = change.reaches(part.stream);
    }
    const WriteMaker ttls({.lifetime = {.ttl = change.ttl}}, KeyNames::Family(0, 1));
    Random random(scenario_.seed, Drawer::Preload, limits::kStreams + starts_);
    Keyspace& keyspace = server_.keyspace();
    server_.readClock();
    keyspace.forEach([&](EntryId id) {
        const std::size_t source = keyspace.families().of(keyspace[id]).source;
        if (source < reached.size() && reached[source] && !keyspace[id].hasDeadline()) {
            Request request;
            ttls.make(request, 0, 0s, 0s, random);
            server_.setDeadline(id, request.ttl == kNoDeadline ? kNoDeadline : server_.now() + request.ttl);
        }
    });
}

} // namespace ttlscope
