#pragma once

#include "engine/cache/server.h"
#include "engine/commands/interpreter.h"
#include "engine/workload/request.h"

namespace ttlscope {

/// Sends a workload's requests to the server.
class Client {
public:
    explicit Client(Server& server) : server_(server), interpreter_(server, 0ms) {}

    /// Asks for the memory that the requests ahead will need. Most of a lookup's time is waiting for it.
    void prefetch(std::span<const Request> ahead) const {
        constexpr std::size_t kBucketsAhead = 24;
        constexpr std::size_t kEntriesAhead = 16;
        constexpr std::size_t kSecondEntriesAhead = 8;
        if (ahead.size() > kBucketsAhead) {
            server_.keyspace().prefetchBuckets(ahead[kBucketsAhead].database, ahead[kBucketsAhead].key);
        }
        if (ahead.size() > kEntriesAhead) {
            server_.keyspace().prefetchEntry(ahead[kEntriesAhead].database, ahead[kEntriesAhead].key);
        }
        if (ahead.size() > kSecondEntriesAhead) {
            server_.keyspace().prefetchChain(ahead[kSecondEntriesAhead].database, ahead[kSecondEntriesAhead].key);
        }
    }

    void send(const Request& request) {
        ++server_.totals().requests;
        if (request.op == Request::Op::Get || request.op == Request::Op::GetOrFill) {
            server_.beginCommand();
            const bool hit = server_.lookUp(request.database, request.key, Access::Read) != kNoEntry;
            endRequest();
            if (!hit && request.op == Request::Op::GetOrFill) {
                write(request, true);
                endRequest();
            }
        } else {
            sendOther(request);
            endRequest();
        }
    }

    /// The write alone, as for a preload. False if it was refused.
    bool write(const Request& request, bool knownAbsent = false);

private:
    void endRequest() {
        server_.clock().spend(server_.costs().request);
        server_.endCommand();
    }
    void sendOther(const Request& request);
    [[nodiscard]] Millis deadlineOf(const Request& request) const;

    Server& server_;
    Interpreter interpreter_;
};

} // namespace ttlscope
