#include "engine/evidence/watch/resp_reader.h"

#include "engine/base/fail.h"
#include "engine/base/limits.h"

#include <hiredis/hiredis.h>

namespace ttlscope {
namespace {

/// hiredis allocates for the count that an array announces, before any of its items has come.
redisReplyObjectFunctions* cautiousFunctions(const redisReplyObjectFunctions& standard) {
    static const auto createArray = standard.createArray;
    static redisReplyObjectFunctions functions = [&] {
        redisReplyObjectFunctions copy = standard;
        copy.createArray = [](const redisReadTask* task, auto items) {
            return items > 10'000 ? nullptr : createArray(task, items);
        };
        return copy;
    }();
    return &functions;
}

Reply replyOf(const redisReply& raw) {
    const auto text = [&] { return std::string(raw.str, raw.len); };
    std::vector<Reply> items;
    switch (raw.type) {
    case REDIS_REPLY_STATUS:
        return {Reply::Type::Status, text()};
    case REDIS_REPLY_ERROR:
        return Reply::error(text());
    case REDIS_REPLY_STRING:
        return Reply::bulk(text());
    case REDIS_REPLY_INTEGER:
        return Reply::integer(raw.integer);
    case REDIS_REPLY_ARRAY:
        for (const redisReply* item : std::span(raw.element, raw.elements)) {
            items.push_back(replyOf(*item));
        }
        return Reply::array(std::move(items));
    default:
        return Reply::nil();
    }
}

} // namespace

RespReader::RespReader() : reader_(redisReaderCreate(), redisReaderFree) {
    if (!reader_) {
        throw std::bad_alloc();
    }
    reader_->fn = cautiousFunctions(*reader_->fn);
}

void RespReader::feed(std::string_view bytes) {
    unanswered_ += bytes.size();
    redisReaderFeed(reader_.get(), bytes.data(), bytes.size());
}

std::optional<Reply> RespReader::next() {
    void* raw = nullptr;
    if (redisReaderGetReply(reader_.get(), &raw) != REDIS_OK) {
        fail("its answer is not in Redis's protocol");
    }
    if (raw == nullptr) {
        if (unanswered_ > limits::kReplyBytes) {
            fail("its answer is longer than the limit of {} MB", limits::kReplyBytes >> 20);
        }
        return std::nullopt;
    }
    unanswered_ = 0;
    const std::unique_ptr<void, void (*)(void*)> owner(raw, freeReplyObject);
    return replyOf(*static_cast<const redisReply*>(raw));
}

std::string respCommand(std::span<const std::string> words) {
    std::string bytes = fmt::format("*{}\r\n", words.size());
    for (const std::string& word : words) {
        bytes += fmt::format("${}\r\n{}\r\n", word.size(), word);
    }
    return bytes;
}

} // namespace ttlscope
