#pragma once

#include "engine/evidence/readers/reader.h"

namespace ttlscope {

/// The file, in the folder of a cluster's node, that says why the node did not answer.
constexpr std::string_view kSilenceFile = "no-answer.txt";

/// Whether it is a folder of a server's files. The folder of an AOF is not, as it counts as one file.
bool isServerFolder(const std::filesystem::path& path);
/// Reads a server's files in it, and those of a cluster's nodes in the folders within it. It says which files it left
/// out. Throws InputError if it holds none, or one that is damaged.
void readFolder(const std::filesystem::path& folder, const CensusRequest& request, Evidence& facts);
/// The inputs that are of one server or one cluster.
struct ServerInputs {
    std::string name;
    std::vector<std::string> inputs;
};
/// Sorts folders by their servers, and opens a folder that holds those of several. Each server also gets all the inputs
/// that are no folders. Empty if there is no folder.
std::vector<ServerInputs> serversAmong(std::span<const std::string> inputs);
/// The name of the folder for the node at an address. Not every system allows a colon in one.
std::string folderNameOf(std::string address);

} // namespace ttlscope
