#pragma once

#include "engine/evidence/readers/reader.h"

namespace ttlscope {

/// `Unread` is the output of a tool that is known, but of no use as evidence. `Other` may be a trace.
enum class FileKind { Scenario, Info, Snapshot, Settings, Unread, Other };
FileKind kindOf(const TextFile& file);
/// Looks at the start of a file, which may be a trace of any size. Throws InputError if it cannot be read.
FileKind kindOfFile(const std::filesystem::path& file);

/// Throws InputError if it is no file of a server.
void readServersFile(const UserFile& file, Evidence& facts);
/// Throws InputError for a dump or a snapshot, which cannot be shared by several servers as a history or settings can.
void refuseOneServersFiles(std::span<const std::string> files);
/// Gives the series of `history` to each server, which takes the instance that agrees with it.
void addHistory(const Evidence& history, const CensusRequest& request, Evidence& facts);

/// Adds files, or folders of them, to `facts`. Folders of unrelated servers become `otherServers`. Beside files that
/// are of use, one that is `Unread` is only left out.
Evidence readFacts(std::span<const std::string> files, const CensusRequest& request = {}, Evidence facts = {});

} // namespace ttlscope
