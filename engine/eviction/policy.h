#pragma once

#include "engine/cache/keyspace.h"
#include "engine/cache/settings.h"

#include <memory>

namespace ttlscope {

class Server;
class Policy;

struct PolicyInfo {
    enum class Among { AllKeys, VolatileKeys };

    std::string_view name;
    std::string_view summary;
    std::unique_ptr<Policy> (*create)(Server&, const PolicyInfo&);
    Among among = Among::AllKeys;
    std::vector<std::string_view> settings{};
    std::string_view since{}; ///< The first Redis release that has it; empty if none does.
};

/// Chooses which key goes when the cache is full. By itself it evicts nothing, and notes when keys are used.
class Policy {
public:
    Policy(Server& server, const PolicyInfo& info) : server_(server), among_(info.among) {}
    Policy(const Policy&) = delete;
    Policy& operator=(const Policy&) = delete;
    virtual ~Policy() = default;

    /// kNoEntry if no key can be evicted.
    virtual EntryId victim() { return kNoEntry; }

    virtual void configure(const Settings& /*settings*/) {}
    virtual void added(EntryId id);
    virtual void used(EntryId id, bool written);
    virtual void removed(EntryId /*id*/) {}

    /// What OBJECT FREQ reports, under a policy that counts accesses.
    [[nodiscard]] virtual std::optional<std::int64_t> frequency(EntryId /*id*/) const { return std::nullopt; }

    /// On Redis's LRU clock, which counts whole seconds.
    [[nodiscard]] Seconds idleTime(EntryId id) const;

protected:
    static constexpr std::uint8_t kFirstFrequency = 5;

    [[nodiscard]] const Table& candidates(int db) const;
    [[nodiscard]] bool hasCandidates() const;
    [[nodiscard]] bool isCandidate(EntryId id) const;
    [[nodiscard]] std::uint32_t second() const;

    /// The stored keys, least recently used first, for a policy that takes over during a run.
    [[nodiscard]] std::vector<EntryId> keysByLastUse() const;

    Server& server_;

private:
    PolicyInfo::Among among_;
};

template <class Concrete> std::unique_ptr<Policy> makePolicy(Server& server, const PolicyInfo& info) {
    return std::make_unique<Concrete>(server, info);
}

/// The registry. The first is the default.
std::span<const PolicyInfo> policies();

} // namespace ttlscope
