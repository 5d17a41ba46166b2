#pragma once

#include "engine/evidence/snapshot/family.h"
#include "engine/evidence/snapshot/jobs.h"
#include "engine/evidence/snapshot/rdb_reader.h"

#include <unordered_map>

namespace ttlscope {

/// Counts the jobs in a snapshot's keys, as they are read. Of their contents it keeps only states and times.
class JobTally {
public:
    /// For each key, before its value. Null if no glimpse of that is needed. `now` is the snapshot's time.
    Glimpse* expect(const RdbKey& key, const Family& family, std::optional<Seconds> now);
    /// After the value. It marks the family if the key holds work.
    void add(const RdbKey& key, const RdbValue& value, double bytes, Family& family);
    /// Only of frameworks that have jobs.
    std::vector<Jobs> finish();

private:
    /// The rows of a pattern, with each type. It is empty for nearly all patterns.
    using Rows = std::vector<std::pair<std::string_view, const KnownFamily*>>;

    struct Plain {
        const Family* family = nullptr;
        std::string pattern{};
    };

    const Rows& rowsOf(const std::string& pattern);
    [[nodiscard]] const KnownFamily* byContents() const;
    [[nodiscard]] double ageOfOldest() const;

    std::unordered_map<std::string, Rows> rows_;
    std::array<Plain, 256> plain_{};
    const Rows* expected_ = nullptr;
    Glimpse glimpse_;
    double now_ = std::nan("");
    double overdue_ = 0;
    std::vector<Jobs> all_;
};

/// Counts the jobs of families whose values were not read. Their records' memory is shared out as their lists share out
/// the jobs.
void addJobsIn(std::span<Family* const> families, std::vector<Jobs>& counted);
void addJobsIn(std::vector<Family>& families, std::vector<Jobs>& counted);

} // namespace ttlscope
