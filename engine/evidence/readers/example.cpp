#include "engine/evidence/readers/example.h"

#include "engine/base/files/decoding.h"
#include "engine/evidence/readers/reader.h"
#include "engine/evidence/snapshot/rdb_reader.h"

namespace ttlscope {
bool namesExample(const std::string& input) {
    std::error_code ignored;
    return input == "example" && !std::filesystem::exists(input, ignored);
}

void readExample(Evidence& facts, const CensusRequest& request) {
    using namespace std::string_view_literals;
    const std::initializer_list<std::pair<const char*, std::string_view>> files{
#include "example_files.inc"
    };
    for (const auto& [name, bytes] : files) {
        std::string start;
        auto source = unpacked(std::make_unique<HeldBytes>(bytes), &start);
        if (isSnapshot(start)) {
            readInto(takeCensus(name, *source, request), facts);
        } else {
            readInto(TextFile::read(name, std::move(source)), facts);
        }
    }
}

} // namespace ttlscope
