#include "app/commands/address.h"

#include "app/commands/inputs.h"
#include "app/terminal/output.h"
#include "app/terminal/progress_line.h"
#include "app/terminal/signals.h"
#include "engine/base/fail.h"
#include "engine/base/quantities.h"

#include <QFile>

#include <termios.h>
#include <unistd.h>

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

} // namespace

std::unique_ptr<QCoreApplication> startEvents() {
    static int count = 0;
    return QCoreApplication::instance() == nullptr ? std::make_unique<QCoreApplication>(count, nullptr) : nullptr;
}

bool isAddress(const std::string& input) {
    const bool hasLogin = input.find('@') != std::string::npos && input.find(':') != std::string::npos;
    std::error_code ignored;
    return input.find("://") != std::string::npos ||
           ((hasLogin || ServerAddress::isConnectionString(QString::fromStdString(input))) &&
            !std::filesystem::exists(input, ignored));
}

bool hasAddress(std::span<const std::string> inputs, const Arguments& arguments) {
    const bool found = std::ranges::any_of(inputs, isAddress);
    if (!found && (arguments.wait || arguments.sample || arguments.scansAll || arguments.takesSnapshot ||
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
    std::vector<ServerAddress> addresses;
    for (std::error_code ignored; const std::string& input : inputs) {
        if (isAddress(input)) {
            addresses.push_back(addressOf(input, arguments));
        } else if (input == "-" || std::filesystem::exists(input, ignored)) {
            files.push_back(input);
        } else { // it may be a password
            fail("input number {} is neither an address nor a file that exists", addresses.size() + files.size() + 1);
        }
    }
    if (addresses.size() > 1) {
        fail("expected one address. For all the nodes of a cluster, give one of them and --cluster");
    }
    GatherRequest request = gatherRequest(arguments);
    request.folder = folder;
    // They come first, as one may give the container's limit, which decides whether there is room to fork.
    files.insert(files.end(), arguments.configs.begin(), arguments.configs.end());
    Evidence facts = readFacts(files, request.census);
    const FoundSettings given = facts.node().configured;
    const auto application = startEvents();
    catchInterrupts();
    withPassword(addresses.front(), arguments, [&](const ServerAddress& address) {
        request.address = address;
        facts = gatherEvidence(request, facts);
    });
    request = {};
    facts.node().configured.add(given); // as with files, a configuration overrides what the server says
    if (goOnAfterInterrupt(!folder.empty())) {
        printNote("interrupted; going on with what was gathered");
    }
    return facts;
}

} // namespace ttlscope
