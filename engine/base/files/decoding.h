#pragma once

#include "engine/base/files/byte_source.h"

namespace ttlscope {

/// `bytes`, unpacked if they are gzip, zstd, xz or bzip2. `start` gets the first of them, which are still to be read.
std::unique_ptr<ByteSource> unpacked(std::unique_ptr<ByteSource> bytes, std::string* start = nullptr,
                                     std::size_t startBytes = 16);

/// The text in `bytes`: unpacked, and if it has a byte-order mark, in UTF-8 without that. Text without one passes
/// through, which does no harm to comments and keys.
std::unique_ptr<ByteSource> decodedText(std::unique_ptr<ByteSource> bytes);

} // namespace ttlscope
