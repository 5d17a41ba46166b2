#pragma once

#include "engine/base/files/text_file.h"
#include "engine/evidence/snapshot/key_count.h"

// The file in which a capture keeps a scan or a sample. Version 1 has a line for each key, and version 2 a few for each
// family.

namespace ttlscope {

std::string sampleText(const KeyCount& count);
bool isSampleFile(std::string_view start);
/// Of either version. Throws InputError, with the line.
KeyCount readSample(const TextFile& file, const CensusRequest& request);

} // namespace ttlscope
