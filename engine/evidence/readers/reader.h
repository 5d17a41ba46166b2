#pragma once

#include "engine/evidence/readers/evidence.h"

#include <span>
#include <variant>

namespace ttlscope {

/// One kind of file. A reader only reads, and throws InputError with the file and the line.
struct FileReader {
    enum class Gives { Info, Settings, Nothing };

    std::string_view kind; ///< As in "taken for a compose file".
    /// Positive evidence. The file may be cut short, so this looks at its text and does not parse it.
    bool (*recognises)(const TextFile&);
    void (*read)(const TextFile&, ServerNode&);
    Gives gives = Gives::Settings;
    bool mayLeaveDefaults =
        false; ///< It is a server's whole configuration, so one without our settings says something.
    void (*readSeries)(const TextFile&, SeriesList&) = nullptr; ///< A history has this in place of `read`.
    std::string_view instead{}; ///< For a kind that is only named, and has no `read`: what to give in its place.
};

/// The registry. The first that recognises a file reads it.
std::span<const FileReader> fileReaders();
/// Kinds that people paste, and that are of no use as evidence.
std::span<const FileReader> unreadKinds();
/// Null if none recognises it.
const FileReader* readerFor(const TextFile& file);
/// Throws InputError if no reader recognises the file, or if there is nothing of ours in it.
void readInto(const TextFile& file, Evidence& facts);

/// A file as it was read: a snapshot's census, or else text.
using UserFile = std::variant<TextFile, Census>;
/// Opens it once, so it may be a pipe. Throws InputError, or ReadingStopped.
UserFile readUserFile(const std::filesystem::path& file, const CensusRequest& request = {});
void readInto(const Census& census, Evidence& facts);
/// The release, and the slots of a cluster node. INFO knows the first better, and the snapshot the second.
void addSettings(const SnapshotInfo& snapshot, bool hasInfo, FoundSettings& found);

/// Whether most lines are rows of a table, or commands from MONITOR.
bool looksLikeTrace(const TextFile& file);

} // namespace ttlscope
