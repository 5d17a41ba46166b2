#include "engine/evidence/readers/server_folder.h"

#include "engine/base/fail.h"
#include "engine/base/lists.h"
#include "engine/base/text.h"
#include "engine/evidence/readers/cluster_nodes.h"
#include "engine/evidence/readers/opening.h"

namespace ttlscope {
namespace {

/// In the order of their names, without hidden ones.
std::vector<std::filesystem::path> entriesOf(const std::filesystem::path& folder) {
    std::error_code error;
    std::vector<std::filesystem::path> all;
    for (const auto& entry : std::filesystem::directory_iterator(folder, error)) {
        if (!entry.path().filename().native().starts_with('.')) {
            all.push_back(entry.path());
        }
    }
    if (error) {
        fail("{}: {}", displayName(folder), error.message());
    }
    std::ranges::sort(all);
    return all;
}

/// People keep notes, reports and scenarios beside a server's files.
bool isServersFile(const std::filesystem::path& file) {
    std::error_code ignored;
    if (!std::filesystem::is_regular_file(file, ignored)) {
        return std::filesystem::is_directory(file, ignored);
    }
    try {
        const FileKind kind = kindOfFile(file);
        return kind == FileKind::Info || kind == FileKind::Snapshot ||
               (kind == FileKind::Settings && readerFor(TextFile::read(file)) != nullptr);
    } catch (const InputError&) { // as for a picture
        return false;
    }
}

std::string nodeNameOf(const std::filesystem::path& folder) {
    std::string name = (folder / "").lexically_normal().parent_path().filename().native();
    if (const std::size_t mark = name.rfind('_');
        mark != std::string::npos && toInteger(name.substr(mark + 1)) > 1000) {
        name[mark] = ':';
    }
    return printable(name);
}

NodeFiles filesIn(const std::filesystem::path& folder, const CensusRequest& request, std::vector<std::string>& others) {
    NodeFiles node{.name = nodeNameOf(folder)};
    std::vector<std::filesystem::path> records;
    for (const std::filesystem::path& file : entriesOf(folder)) {
        if (isRecordFile(file)) {
            records.push_back(file);
        } else if (file.filename() == kSilenceFile) {
            node.silence = printable(trimmed(TextFile::read(file).text()).substr(0, 300));
        } else if (isServerFolder(file)) {
            continue;
        } else if (isServersFile(file)) {
            node.files.push_back(readUserFile(file, request));
        } else {
            others.push_back(printable(file.filename().native()));
        }
    }
    if (!records.empty()) {
        node.records.emplace(records);
    }
    return node;
}

/// Which server a folder is of, by a look at its records or its first INFO.
struct FolderIdentity {
    std::string folder;
    std::string recorded = serverRecordedIn(folder);
    std::optional<InfoDump> dump{};
    bool holdsACluster = false;

    explicit FolderIdentity(std::string path) : folder(std::move(path)) {
        for (const std::filesystem::path& file : entriesOf(folder)) {
            try {
                if (isRecordFile(file)) {
                    dump = ServerRecord::read(file, ServerRecord::Part::Whole).dumps.back();
                } else if (isServerFolder(file)) {
                    holdsACluster = true;
                } else if (lowered(file.filename().native()).find("info") != std::string::npos) {
                    const std::vector<InfoDump> all = InfoDump::read(TextFile::read(file));
                    dump = all.empty() ? dump : all.back();
                }
            } catch (const InputError&) {
                continue; // reading the folder will report it
            }
            if (dump) {
                holdsACluster = false;
                return;
            }
        }
    }

    [[nodiscard]] bool belongsWith(const FolderIdentity& other) const {
        if (!dump || !other.dump) {
            return holdsACluster == other.holdsACluster || (!dump && !holdsACluster) ||
                   (!other.dump && !other.holdsACluster);
        }
        const bool areRelated = (dump->isInCluster() && other.dump->isInCluster()) ||
                                ((dump->isReplica() || other.dump->isReplica()) &&
                                 dump->text("master_replid") == other.dump->text("master_replid"));
        return areRelated || (!recorded.empty() && !other.recorded.empty() ? recorded == other.recorded
                                                                           : areOfOneNode(*dump, *other.dump));
    }
};

} // namespace

bool isServerFolder(const std::filesystem::path& path) {
    std::error_code ignored;
    return std::filesystem::is_directory(path, ignored) &&
           std::ranges::none_of(entriesOf(path), [](const auto& file) { return file.extension() == ".manifest"; });
}

void readFolder(const std::filesystem::path& folder, const CensusRequest& request, Evidence& facts) {
    constexpr std::size_t kMostFilesNamed = 5;
    std::vector<std::string> others;
    const std::size_t before = facts.files.size();
    readInto(filesIn(folder, request, others), facts);
    // Beside a server's own files, a folder is more likely to hold an older capture than another node.
    const bool hasNodes = !facts.node().showsKeys() || facts.files.size() == before;
    for (const std::filesystem::path& inner : entriesOf(folder)) {
        if (isServerFolder(inner) && hasNodes) {
            readInto(filesIn(inner, request, others), facts);
        } else if (isServerFolder(inner)) {
            others.push_back(printable(inner.filename().native()) + "/");
        }
    }
    if (facts.files.size() == before) {
        fail("{}: this folder holds no INFO, snapshot, history or configuration of a server", displayName(folder));
    }
    if (!others.empty()) {
        facts.files.push_back(
            {joined(firstFew(others, kMostFilesNamed)) + (others.size() > kMostFilesNamed ? " and more" : ""),
             "something other than a server's files", others.size() == 1 ? "it is left out" : "they are left out",
             EvidenceFile::About::LeftOut});
    }
}

std::vector<ServerInputs> serversAmong(std::span<const std::string> inputs) {
    std::vector<FolderIdentity> folders;
    std::vector<std::string> loose;
    for (const std::string& input : inputs) {
        if (!isServerFolder(input)) {
            loose.push_back(input);
            continue;
        }
        const FolderIdentity whole(input);
        std::vector<FolderIdentity> inner;
        for (const std::filesystem::path& one :
             whole.holdsACluster ? entriesOf(input) : std::vector<std::filesystem::path>()) {
            if (isServerFolder(one)) {
                inner.emplace_back(one);
            }
        }
        const bool holdsServers =
            std::ranges::any_of(inner, [&](const FolderIdentity& one) { return !one.belongsWith(inner.front()); });
        std::ranges::copy(holdsServers ? inner : std::vector{whole}, std::back_inserter(folders));
    }
    std::vector<ServerInputs> servers;
    std::vector<const FolderIdentity*> firsts;
    for (const FolderIdentity& folder : folders) {
        const auto place = static_cast<std::size_t>(
            std::ranges::find_if(firsts, [&](const auto* one) { return one->belongsWith(folder); }) - firsts.begin());
        if (place == firsts.size()) {
            firsts.push_back(&folder);
            servers.push_back(
                {folder.recorded.empty() ? nodeNameOf(std::filesystem::absolute(folder.folder)) : folder.recorded,
                 loose});
        }
        servers[place].inputs.push_back(folder.folder);
    }
    return servers;
}

std::string folderNameOf(std::string address) {
    std::ranges::replace_if(
        address, [](char c) { return std::isalnum(static_cast<unsigned char>(c)) == 0 && c != '.' && c != '-'; }, '_');
    return address.starts_with('.') ? "_" + address : address;
}

} // namespace ttlscope
