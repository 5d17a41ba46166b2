#include "engine/remote/gathering.h"

#include "engine/base/fail.h"
#include "engine/base/text.h"
#include "engine/evidence/readers/cluster_nodes.h"
#include "engine/evidence/readers/server_folder.h"
#include "engine/evidence/snapshot/key_estimate.h"
#include "engine/evidence/snapshot/sample_file.h"
#include "engine/evidence/watch/server_answers.h"
#include "engine/remote/key_walk.h"
#include "engine/remote/snapshot_stream.h"

#include <QElapsedTimer>
#include <QHostAddress>

namespace ttlscope {
namespace {

/// Each step has connections of its own, as a server may close one that is idle. The keys come last, so that our own
/// commands and a fork do not show in the rates between the two dumps.
class Gathering {
public:
    Gathering(const GatherRequest& request, std::optional<double> containerBytes)
        : request_(request), containerBytes_(containerBytes) {}

    std::vector<NodeFiles> run() {
        try {
            findNodes();
            report("reading INFO and the settings");
            forAllNodes([&](Node& node, Session& session) { meet(node, session); });
            if (request_.takesSnapshot) {
                refuseHarmfulSnapshots();
                for (const Node& node : nodes_) {
                    for (const std::string& warning :
                         node.info ? snapshotWarnings(*node.info) : std::vector<std::string>()) {
                        warn(node, warning);
                    }
                }
            }
            waitAndReadAgain();
            followFailovers();
            if (request_.takesSnapshot && !isStopped_) {
                refuseHarmfulSnapshots(); // the server may have filled meanwhile
            }
            for (Node& node : nodes_) {
                readKeys(node);
            }
        } catch (const WaitStopped&) {
            if (std::ranges::none_of(nodes_, [](const Node& node) { return node.info.has_value(); })) {
                throw;
            }
        }
        std::vector<NodeFiles> all;
        for (Node& node : nodes_) {
            if (!node.info && node.gathered.silence.empty()) {
                silence(node, "ttlscope was stopped before it had answered");
            }
            all.push_back(std::move(node.gathered));
        }
        return all;
    }

private:
    struct Node {
        ServerAddress address{};
        NodeFiles gathered{.name = printable(address.name().toStdString())};
        std::optional<InfoDump> info{}; ///< The latest.
        std::vector<Reply> settings{};
        std::optional<bool> hasSentinel{};
        int dumps = 0;
        std::int64_t slots = 0;
        bool wasPrimary = false;  ///< At its first dump.
        bool isSucceeded = false; ///< It has become a replica, and its new primary is among the nodes.
    };

    bool report(const std::string& step, std::optional<double> done = {}) {
        std::tie(step_, done_) = std::tie(step, done);
        return goOn();
    }
    bool goOn() {
        isStopped_ = isStopped_ || (request_.goOn && !request_.goOn(step_, done_));
        return !isStopped_;
    }
    void warn(const Node& node, const std::string& warning) const {
        if (request_.warn) {
            request_.warn(node.gathered.name + ": " + warning);
        }
    }
    std::unique_ptr<Session> connect(const Node& node) {
        return std::make_unique<Session>(node.address,
                                         isLastCall_ ? std::min<Millis>(request_.patience, 1s) : request_.patience,
                                         [this] { return isLastCall_ || goOn(); });
    }

    /// Only a cluster can do without a node, and only while another is left.
    void attempt(Node& node, const std::function<void()>& action) {
        const auto giveUp = [&](const std::string& why, bool wantsPassword) {
            if (std::ranges::count_if(nodes_, [](const Node& one) { return one.gathered.silence.empty(); }) == 1) {
                throw ServerTrouble(fmt::format("{}, while {}: {}", node.gathered.name, step_, why), wantsPassword);
            }
            silence(node, why);
        };
        try {
            action();
        } catch (const ServerTrouble& trouble) {
            giveUp(trouble.what(), trouble.wantsPassword);
        } catch (const InputError& error) {
            giveUp(node.address.withoutLogin(error.what()).toStdString(), false);
        }
    }
    void silence(Node& node, const std::string& why) {
        node.gathered.silence = why;
        warn(node, why + "; the totals will be partial");
        save(node, kSilenceFile, why + "\n");
    }
    void forAllNodes(const std::function<void(Node&, Session&)>& step) {
        std::vector<std::pair<Node*, std::unique_ptr<Session>>> open;
        for (Node& node : nodes_) {
            if (node.gathered.silence.empty()) {
                open.emplace_back(&node, connect(node));
            }
        }
        for (auto& each : open) {
            attempt(*each.first, [&] { step(*each.first, *each.second); });
        }
    }

    /// Empty if nothing is to be saved. Only their owner may read the files, as a snapshot holds all the data.
    [[nodiscard]] std::filesystem::path pathFor(const Node& node, std::string_view file) const {
        if (request_.folder.empty()) {
            return {};
        }
        if (std::filesystem::create_directories(request_.folder)) {
            std::filesystem::permissions(request_.folder, std::filesystem::perms::owner_all);
        }
        const auto folder = nodes_.size() > 1 ? request_.folder / folderNameOf(node.gathered.name) : request_.folder;
        std::filesystem::create_directories(folder);
        return folder / file;
    }
    void save(const Node& node, std::string_view name, std::string_view text) const {
        if (const auto path = pathFor(node, name); !path.empty()) {
            AtomicFile file(path, AtomicFile::Readers::Owner);
            file.write(text);
            file.commit();
        }
    }

    static InfoDump dumpIn(const TextFile& text) {
        const auto dumps = InfoDump::looksLike(text) ? InfoDump::read(text) : std::vector<InfoDump>();
        const auto isField = [](std::string_view line) {
            return trimmed(line).empty() || line.starts_with('#') || contains(line, ':');
        };
        if (dumps.size() != 1 || !std::ranges::all_of(text.lines, isField)) {
            throw ServerTrouble("its answer to INFO is not a Redis server's");
        }
        return dumps.front();
    }

    void findNodes() {
        Node& given = nodes_.emplace_back(Node{request_.address});
        report("connecting");
        const auto session = connect(given);
        InfoDump first;
        attempt(given, [&] { first = dumpIn(TextFile::of("INFO", session->ask({"INFO"}, Reply::Type::Bulk).text)); });
        within(given.gathered.name, [&] { first.refuseSentinel(request_.address.tls); });
        if (!request_.wholeCluster) {
            return;
        }
        if (!first.isInCluster()) {
            warn(given, "this server is not in a cluster, so --cluster changes nothing");
            return;
        }
        std::vector<ClusterPrimary> primaries;
        attempt(given, [&] { primaries = primariesIn(session->ask({"CLUSTER", "NODES"}, Reply::Type::Bulk).text); });
        std::ranges::sort(primaries, {}, [](const ClusterPrimary& one) { return std::tie(one.host, one.port); });
        nodes_.clear();
        for (const ClusterPrimary& primary : primaries) {
            Node& node = nodes_.emplace_back(Node{addressOf(primary)});
            node.address = primary.isAsked ? request_.address : node.address;
            node.slots = primary.slots;
        }
    }

    /// A certificate is made out to a name. A node that is listed only by its IP must have the name that was given.
    [[nodiscard]] ServerAddress addressOf(const ClusterPrimary& primary) const {
        ServerAddress address = request_.address;
        const bool byName = address.tls && !primary.hostName.empty();
        const QString host = QString::fromStdString(byName ? primary.hostName : primary.host);
        if (address.tls && address.serverName.isEmpty() && !QHostAddress(host).isNull() &&
            QHostAddress(address.host).isNull()) {
            address.serverName = address.host;
        }
        address.socketPath.clear();
        address.host = host;
        address.port = primary.port;
        return address;
    }

    /// Before 7.0, CONFIG GET takes one pattern.
    void readSettings(Node& node, Session& session) {
        std::vector<Session::Command> commands;
        for (const std::string& pattern : settingPatterns()) {
            commands.push_back({"CONFIG", "GET", pattern});
        }
        // A server that refuses one would log each of the others as well.
        node.settings = session.askAll(std::span(commands).first(1));
        if (node.settings.front().type != Reply::Type::Error) {
            node.settings = session.askAll(commands);
        }
    }

    void readInfo(Node& node, Session& session) {
        const std::string text = session.ask({"INFO", "ALL"}, Reply::Type::Bulk).text +
                                 (node.slots > 0 ? fmt::format("{}:{}\r\n", kSlotsField, node.slots) : "");
        const TextFile file = TextFile::of(node.gathered.name, text);
        const InfoDump dump = dumpIn(file);
        if (dump.text("loading") == "1") {
            throw ServerTrouble("it is still loading its data");
        }
        node.info = dump;
        node.gathered.files.emplace_back(file);
        save(node, fmt::format("info-{}.txt", ++node.dumps), text);
        if (const std::string settings = settingsText(node.settings); node.dumps == 1 && !settings.empty()) {
            node.gathered.files.emplace_back(TextFile::of(node.gathered.name + " CONFIG GET", settings));
            save(node, "settings.conf", settings);
        } else if (node.dumps == 1) {
            warn(node,
                 "CONFIG GET is not allowed here, so the settings that INFO does not show are taken at their defaults");
        }
    }

    void meet(Node& node, Session& session) {
        readSettings(node, session);
        readInfo(node, session);
        node.wasPrimary = !node.info->isReplica();
        if (request_.takesSnapshot && node.wasPrimary && node.info->number("pubsub_channels") > 0) {
            const Session::Command listeners{"PUBSUB", "NUMSUB", "__sentinel__:hello"};
            const Reply reply = session.askAll({&listeners, 1}).front();
            node.hasSentinel = reply.items.size() == 2 ? std::optional(reply.items[1].number > 0) : std::nullopt;
        }
    }

    /// No node forks unless all can do so safely.
    void refuseHarmfulSnapshots() const {
        for (const Node& node : nodes_) {
            const std::string why = node.info && !node.isSucceeded
                                        ? whyNoSnapshot({*node.info, node.settings, containerBytes_, node.hasSentinel})
                                        : "";
            if (!why.empty()) {
                throw ServerTrouble(node.gathered.name + ": " + why);
            }
        }
    }

    /// A primary that has become a replica names its successor, which is then read in its place.
    void followFailovers() {
        for (std::size_t i = 0, known = nodes_.size(); i < known && known > 1 && !isStopped_; ++i) {
            const std::optional<InfoDump> info = nodes_[i].info;
            if (!info || !nodes_[i].wasPrimary || !info->isReplica()) {
                continue;
            }
            nodes_[i].isSucceeded = true;
            Node& next = nodes_.emplace_back(Node{addressOf(
                {info->text("master_host"), "", static_cast<std::uint16_t>(info->numberOr("master_port", 0))})});
            warn(nodes_[i], "it failed over during the wait, so " + next.gathered.name + " is read in its place");
            report("reading INFO and the settings");
            attempt(next, [&] { meet(next, *connect(next)); });
        }
    }

    /// A wait that is stopped still ends with a dump, as the time so far is worth as much as a shorter wait.
    void waitAndReadAgain() {
        if (request_.wait == 0ms) {
            return;
        }
        QElapsedTimer waited;
        waited.start();
        const auto done = [&] {
            return static_cast<double>(waited.elapsed()) / static_cast<double>(request_.wait.count());
        };
        waitForEvents([&] { return !report("measuring rates", done()) || done() >= 1; }, [] { return true; });
        isLastCall_ = isStopped_;
        report("reading INFO again");
        forAllNodes([&](Node& node, Session& session) { readInfo(node, session); });
        isLastCall_ = false;
    }

    void readKeys(Node& node) {
        if (!node.info || node.isSucceeded || !node.gathered.silence.empty() ||
            !(request_.takesSnapshot || request_.sampleKeys > 0) ||
            !report(request_.takesSnapshot ? "taking a snapshot" : "reading keys")) {
            return;
        }
        const auto session = connect(node);
        attempt(node, [&, info = *node.info] {
            request_.takesSnapshot ? readSnapshot(node, *session, info) : readSample(node, *session, info);
        });
    }

    void readSample(Node& node, Session& session, const InfoDump& info) {
        KeyCount count = walkKeys(session, info, static_cast<double>(request_.sampleKeys), request_.census,
                                  [&](double done) { return report(step_, done); });
        if (!count.met.empty() || !count.lookedUp.empty() || !isStopped_) {
            count.server.name = node.gathered.name;
            node.gathered.files.emplace_back(censusOf(count, request_.census));
            save(node, "sample.txt", sampleText(count));
        }
    }

    void readSnapshot(Node& node, Session& session, const InfoDump& info) {
        constexpr int kPatienceForFork = 4;
        CensusRequest counting = request_.census;
        counting.goOn = [&, all = info.total(&InfoDump::DatabaseLine::keys)](std::optional<double> done, double keys) {
            return report(step_, done.value_or(std::fmin(keys / all, 1))) ? true : throw WaitStopped();
        };
        const auto path = pathFor(node, "dump.rdb");
        const auto copy = path.empty() ? nullptr : std::make_unique<AtomicFile>(path, AtomicFile::Readers::Owner);
        Census census = streamSnapshot(session, info, counting, kPatienceForFork * request_.patience, copy.get());
        census.files.front().name = node.gathered.name;
        node.gathered.files.emplace_back(std::move(census));
        if (copy) {
            copy->commit();
        }
    }

    const GatherRequest& request_;
    std::optional<double> containerBytes_;
    std::vector<Node> nodes_;
    std::string step_;
    std::optional<double> done_;
    bool isStopped_ = false;
    bool isLastCall_ = false;
};

} // namespace

Evidence gatherEvidence(const GatherRequest& request, Evidence facts) {
    // Files of two captures in one folder would pass for one.
    if (std::error_code error;
        std::filesystem::exists(request.folder, error) &&
        !(std::filesystem::is_directory(request.folder, error) && std::filesystem::is_empty(request.folder, error))) {
        fail("{}: it exists already; expected a new or an empty folder", displayName(request.folder));
    }
    const std::vector<NodeFiles> nodes = Gathering(request, facts.node().configured.containerBytes).run();
    reopenNodes(facts);
    for (const NodeFiles& node : nodes) {
        readInto(node, facts);
    }
    sortIntoNodes(facts);
    if (facts.node().instance.empty() && !nodes.empty()) {
        facts.node().instance = nodes.front().name;
    }
    return facts;
}

} // namespace ttlscope
