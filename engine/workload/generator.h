#pragma once

#include "engine/workload/request.h"
#include "engine/workload/stream.h"
#include "engine/workload/zipf.h"

namespace ttlscope {

/// Makes the SETs of one stream.
class WriteMaker {
public:
    WriteMaker(const Stream& stream, KeyNames::Family family);

    /// `periodStart` is zero, or the multiple of the stream's `every` that the write belongs to.
    void make(Request& request, std::uint64_t number, Time periodStart, Random& random) const {
        request = pattern_;
        request.key = family_.key(number);
        if (pattern_.ttlIsDeadline) {
            request.ttl += wholeMillis(periodStart);
        } else if (!mix_.empty()) {
            request.ttl = drawTtl(random);
        }
    }

private:
    [[nodiscard]] Millis drawTtl(Random& random) const;

    KeyNames::Family family_;
    Request pattern_;
    std::vector<TtlShare> mix_; ///< With cumulative weights. Empty when there is nothing to draw.
};

/// A stream's requests. They depend on the stream and the seed alone, never on what the cache answers.
class Generator final : public RequestSource {
public:
    Generator(const Stream& stream, KeyNames::Family family, Random random);

    std::span<const Request> nextBatch() override;

private:
    void openWindow(Time periodStart);

    Stream stream_;
    WriteMaker writes_;
    Zipf picks_;
    Random random_;
    std::uint64_t nextNewKey_;
    Time periodStart_{};
    Time windowStart_{};
    Time windowEnd_{};
    std::int64_t sentInWindow_ = 0;
    std::vector<Request> batch_;
};

} // namespace ttlscope
