#include "app/commands/address.h"

#include "app/commands/inputs.h"
#include "app/terminal/output.h"
#include "app/terminal/progress_line.h"
#include "app/terminal/signals.h"
#include "engine/base/fail.h"
#include "engine/base/quantities.h"
#include "engine/evidence/readers/cluster_nodes.h"
#include "engine/evidence/readers/info_series.h"
#include "engine/evidence/readers/server_folder.h"
#include "engine/remote/prometheus.h"

#include <QFile>

#include <termios.h>
#include <unistd.h>

#include <future>
#include <iostream>

namespace ttlscope {
namespace {

QString promptForPassword() {
    termios usual{};
    const bool terminal = tcgetattr(STDIN_FILENO, &usual) == 0;
    if (terminal) {
        termios quiet = usual;
        quiet.c_lflag &= ~static_cast<tcflag_t>(ECHO);
        tcsetattr(STDIN_FILENO, TCSANOW, &quiet);
        std::cerr << "Password: ";
    }
    std::string password;
    std::getline(std::cin, password);
    if (terminal) {
        tcsetattr(STDIN_FILENO, TCSANOW, &usual);
        std::cerr << '\n';
    }
    stopIfInterrupted();
    return QString::fromStdString(password).remove('\r');
}

GatherRequest gatherRequest(const Arguments& arguments) {
    GatherRequest request{.takesSnapshot = arguments.takesSnapshot,
                          .wholeCluster = arguments.wholeCluster,
                          .census = censusRequest(arguments)};
    if (arguments.wait) {
        request.wait =
            std::chrono::ceil<Millis>(within("--wait", [&] { return parseDuration(*arguments.wait, 0ms, 24h); }));
    }
    if (arguments.sample) {
        request.sampleKeys =
            within("--sample", [&] { return parseCount(*arguments.sample, 1, GatherRequest::kAllKeys); });
    } else if (arguments.scansAll) {
        request.sampleKeys = GatherRequest::kAllKeys;
    }
    const auto line = std::make_shared<ProgressLine>();
    request.goOn = [line](const std::string& step, std::optional<double> done) {
        if (line->due()) {
            line->show(done, step);
        }
        return !interrupted();
    };
    request.warn = [line](const std::string& warning) {
        line->clear();
        printWarnings({warning});
    };
    return request;
}

/// `facts` has the files that were given with it. One of them may give the container's limit, which decides whether
/// there is room to fork.
Evidence gatherWith(GatherRequest request, const ServerAddress& address, Evidence facts) {
    const FoundSettings given = facts.node().records > 0 ? FoundSettings() : facts.node().configured;
    request.address = address;
    facts = gatherEvidence(request, std::move(facts));
    facts.node().configured.add(given); // as with files, a configuration overrides what the server says
    facts.name = printable(address.name().toStdString());
    return facts;
}

/// They are asked at the same time. A folder goes with the address whose records it holds, or else is a server of its
/// own.
Evidence gatherFromSeveral(std::vector<ServerAddress> addresses, std::vector<std::string> files,
                           const Arguments& arguments) {
    constexpr std::size_t kAtOnce = 16;
    refuseOneServersFiles(files);
    std::vector<ServerInputs> folders = serversAmong(files);
    std::erase_if(files, [](const std::string& file) { return isServerFolder(file); });
    const QString password = arguments.askPassword ? promptForPassword() : "";
    GatherRequest request = gatherRequest(arguments);
    request.census.goOn = {};
    request.goOn = [](const std::string& /*step*/, std::optional<double> /*done*/) { return !interrupted(); };
    request.warn = [](const std::string& warning) { printWarnings({warning}); };
    std::vector<std::future<Evidence>> answers;
    for (ServerAddress& address : addresses) {
        const std::string name = printable(address.name().toStdString());
        const auto own = std::ranges::find(folders, name, &ServerInputs::name);
        // A history alone would be split into its instances, so the files come second unless they are the server's own.
        Evidence facts = readFacts(own != folders.end() ? own->inputs : arguments.configs, request.census);
        std::vector<std::string> later = own != folders.end() ? std::vector<std::string>() : files;
        std::erase_if(folders, [&](const ServerInputs& one) { return one.name == name; });
        address.password = arguments.askPassword ? password : address.password;
        if (answers.size() >= kAtOnce) {
            answers[answers.size() - kAtOnce].wait();
        }
        answers.push_back(std::async(std::launch::async, [&request, &address, name, facts, later] {
            try {
                return readFacts(later, request.census, gatherWith(request, address, facts));
            } catch (const ServerTrouble& trouble) {
                const std::string why = trouble.what();
                return Evidence{
                    .silentNodes = {{name, why.starts_with(name + ", ") ? why.substr(name.size() + 2) : why}},
                    .name = name};
            }
        }));
    }
    std::vector<Evidence> servers;
    std::ranges::transform(answers, std::back_inserter(servers), [](auto& answer) { return answer.get(); });
    for (const ServerInputs& folder : folders) {
        servers.push_back(readFacts(folder.inputs, request.census, {.name = folder.name}));
    }
    Evidence all = together(std::move(servers));
    if (!all.node().showsKeys()) {
        throw ServerTrouble(fmt::format("no server answered. {}, {}", all.name, all.silentNodes.front().why));
    }
    return all;
}

/// A history must reach up to the server's other evidence, which may be of the past.
void addPrometheus(const std::string& url, const Arguments& arguments, Evidence& facts) {
    ProgressLine line;
    HistoryRequest request{
        .url = url, .instance = arguments.instance.value_or(""), .caFile = QFile::decodeName(arguments.caFile.c_str())};
    if (arguments.since) {
        request.length = std::chrono::ceil<Seconds>(
            within("--since", [&] { return parseDuration(*arguments.since, 2s, 24h * 366); }));
    }
    if (const double date = facts.latestDump() != nullptr ? dateOf(*facts.latestDump()) : 0; date > 0 && date < 7e9) {
        request.end = Seconds(std::llround(date));
    }
    request.goOn = [&](double done) {
        if (line.due()) {
            line.show(done, "asking Prometheus");
        }
        return !interrupted();
    };
    addHistory(fetchHistory(request), {}, facts);
}

} // namespace

std::unique_ptr<QCoreApplication> startEvents() {
    static int count = 0;
    return QCoreApplication::instance() == nullptr ? std::make_unique<QCoreApplication>(count, nullptr) : nullptr;
}

bool isAddress(const std::string& input) {
    const bool hasLogin = contains(input, '@') && contains(input, ':');
    std::error_code ignored;
    return contains(input, "://") || ((hasLogin || ServerAddress::isConnectionString(QString::fromStdString(input))) &&
                                      !std::filesystem::exists(input, ignored));
}

bool hasAddress(std::span<const std::string> inputs, const Arguments& arguments) {
    const bool found = std::ranges::any_of(inputs, isAddress);
    if (arguments.since && std::ranges::none_of(inputs, isPrometheusUrl)) {
        fail("--since is for a Prometheus, such as http://prometheus:9090");
    }
    if (std::ranges::count_if(inputs, isAddress) == std::ranges::count_if(inputs, isPrometheusUrl) &&
        (arguments.wait || arguments.sample || arguments.scansAll || arguments.takesSnapshot ||
         arguments.wholeCluster)) {
        fail("--wait, --scan, --sample, --snapshot and --cluster are for an address, such as redis://localhost:6379");
    }
    return found;
}

ServerAddress addressOf(const std::string& url, const Arguments& arguments) {
    ServerAddress address = ServerAddress::parse(QString::fromStdString(url));
    address.user = arguments.user.empty() ? address.user : QString::fromStdString(arguments.user);
    address.caFile = QFile::decodeName(arguments.caFile.c_str());
    address.certificateFile = QFile::decodeName(arguments.certificateFile.c_str());
    address.keyFile = QFile::decodeName(arguments.keyFile.c_str());
    address.serverName = QString::fromStdString(arguments.serverName);
    address.checksCertificate = !arguments.isInsecure;
    if (arguments.askPassword && address.user.isEmpty() && address.hasLoneWord) {
        address.user = std::exchange(address.password, {}); // the password is yet to come
    }
    if (arguments.isInsecure && address.tls) {
        printWarnings({"--insecure: the certificate is not checked, so anyone between here and the server can read "
                       "the password"});
    }
    return address;
}

void withPassword(ServerAddress address, const Arguments& arguments,
                  const std::function<void(const ServerAddress&)>& attempt) {
    for (bool ask = arguments.askPassword;; ask = true) {
        address.password = ask ? promptForPassword() : address.password;
        try {
            attempt(address);
            return;
        } catch (const ServerTrouble& trouble) {
            if (!trouble.wantsPassword || !address.password.isEmpty() || ask) {
                throw;
            }
            if (isatty(STDIN_FILENO) != 1) {
                throw ServerTrouble(std::string(trouble.what()) + "; set TTLSCOPE_PASSWORD, or use --askpass");
            }
        }
    }
}

Evidence evidenceFrom(std::span<const std::string> inputs, const Arguments& arguments, const std::string& folder) {
    if (!hasAddress(inputs, arguments)) {
        return readFacts(inputs, censusRequest(arguments));
    }
    std::vector<std::string> files;
    std::vector<std::string> histories;
    std::vector<ServerAddress> addresses;
    for (std::error_code ignored; const std::string& input : inputs) {
        if (isPrometheusUrl(input)) {
            histories.push_back(input);
        } else if (isAddress(input)) {
            addresses.push_back(addressOf(input, arguments));
        } else if (input == "-" || std::filesystem::exists(input, ignored)) {
            files.push_back(input);
        } else { // it may be a password
            fail("input number {} is neither an address nor a file that exists",
                 addresses.size() + histories.size() + files.size() + 1);
        }
    }
    files.insert(files.end(), arguments.configs.begin(), arguments.configs.end());
    const auto application = startEvents();
    Evidence facts;
    if (addresses.size() > 1 || (!addresses.empty() && serversAmong(files).size() > 1)) {
        catchInterrupts();
        facts = gatherFromSeveral(addresses, files, arguments);
    } else {
        GatherRequest request = gatherRequest(arguments);
        request.folder = folder;
        // A history alone would be split into its instances, so it waits for the server.
        std::vector<std::string> later;
        std::erase_if(files, [&](const std::string& file) {
            const bool waits =
                !addresses.empty() && std::filesystem::is_regular_file(file) && kindOfFile(file) == FileKind::Info;
            later.insert(later.end(), waits ? 1 : 0, file);
            return waits;
        });
        facts = readFacts(files, request.census);
        catchInterrupts();
        if (!addresses.empty()) {
            withPassword(addresses.front(), arguments,
                         [&](const ServerAddress& address) { facts = gatherWith(request, address, facts); });
        }
        facts = later.empty() ? std::move(facts) : readFacts(later, request.census, std::move(facts));
    }
    for (const std::string& url : histories) {
        addPrometheus(url, arguments, facts);
    }
    if (goOnAfterInterrupt(!folder.empty())) {
        printNote("interrupted; going on with what was gathered");
    }
    return facts;
}

} // namespace ttlscope
