#include "engine/evidence/readers/server_folder.h"

#include "engine/base/fail.h"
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
    for (const std::filesystem::path& file : entriesOf(folder)) {
        if (file.filename() == kSilenceFile) {
            node.silence = printable(trimmed(TextFile::read(file).text()).substr(0, 300));
        } else if (isServerFolder(file)) {
            continue;
        } else if (isServersFile(file)) {
            node.files.push_back(readUserFile(file, request));
        } else {
            others.push_back(printable(file.filename().native()));
        }
    }
    return node;
}

} // namespace

bool isServerFolder(const std::filesystem::path& path) {
    std::error_code ignored;
    return std::filesystem::is_directory(path, ignored) &&
           std::ranges::none_of(entriesOf(path), [](const auto& file) { return file.extension() == ".manifest"; });
}

void readFolder(const std::filesystem::path& folder, const CensusRequest& request, Evidence& facts) {
    constexpr std::size_t kMostNamed = 5;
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
        const std::vector<std::string_view> named(
            others.begin(), others.begin() + static_cast<std::ptrdiff_t>(std::min(others.size(), kMostNamed)));
        facts.files.push_back(
            {joined(named) + (others.size() > kMostNamed ? " and more" : ""), "something other than a server's files",
             others.size() == 1 ? "it is left out" : "they are left out", EvidenceFile::About::LeftOut});
    }
}

std::string folderNameOf(std::string address) {
    std::ranges::replace_if(
        address, [](char c) { return std::isalnum(static_cast<unsigned char>(c)) == 0 && c != '.' && c != '-'; }, '_');
    return address.starts_with('.') ? "_" + address : address;
}

} // namespace ttlscope
