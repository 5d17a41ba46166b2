#include "app/parser.h"

#include "app/commands/address.h"
#include "app/commands/commands.h"
#include "app/completion.h"
#include "app/terminal/output.h"
#include "engine/base/fail.h"
#include "engine/base/text.h"

#include <ttlscope/run.h>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

namespace ttlscope {
namespace {

class Parser {
public:
    Parser() {
        program_.set_version_flag("--version", "ttlscope " + version());
        program_.require_subcommand(0, 1);
        program_.get_formatter()->column_width(28);
        program_.footer("Without a command, it opens the window. To try it without a server: ttlscope check "
                        "example\nSee ttlscope COMMAND --help, or man ttlscope.");
        arguments_.command = windowCommand;
        addScenario(&program_);

        addCheck(command("check", "Say where a server's memory is, what is wrong, and what to change", checkCommand));
        addCapture(command("capture", "Save a running server's INFO, settings and keys in a folder", captureCommand));
        command("presets", "List the built-in scenarios", presetsCommand);

        CLI::App* run = command("run", "Simulate a scenario or a server, and print a summary", runCommand);
        addScenario(run);
        addOutputs(run);
        run->add_flag("--remedies", arguments_.tryRemedies, "Try the findings' remedies even if the run takes long");

        CLI::App* compare = command("compare", "Simulate the same requests under several settings", compareCommand);
        addScenario(compare);
        repeatable(compare, "--lane", arguments_.lanes, "A=1,B=2", "The settings of one run, called a lane");
        repeatable(compare, "--each", arguments_.each, "SETTING",
                   "One lane for each strategy, release or maxmemory-policy");
        addOutputs(compare);

        CLI::App* tune = command("tune", "Find the settings that meet your limits with the least CPU", tuneCommand);
        addScenario(tune);
        addLimits(tune);
        value(tune, "--conf", arguments_.conf, "FILE|-", "Write the settings as lines for redis.conf");
        addOutputs(tune);
        tune->footer("With no limit given, it uses --max-residue 10% --max-pause 10ms --max-cpu 5%.\nThe exit status "
                     "is 1 if the limits cannot be met.\nWith --min-hit-ratio, --chart draws the hit ratio against "
                     "memory.\nCtrl-C stops the search and prints the best so far.");

        CLI::App* shell =
            command("shell", "Run Redis commands on a simulated server; ADVANCE <ms> moves its clock", shellCommand);
        addSettings(shell);

        CLI::App* import =
            command("import", "Turn a server's snapshot, INFO and configuration into a scenario", importCommand);
        import->add_option("FILE", arguments_.files, "A server's address, files or folder; - is standard input")
            ->required()
            ->type_name("");

        addSnapshotOptions(import);

        addInspect(command("inspect", "List a snapshot's families of keys, with their memory, TTLs and dead keys",
                           inspectCommand));
        addReport(
            command("report", "Write the findings, the forecast and what to change as HTML or PDF", reportCommand));
        addWatch(command("watch", "Record a running server's INFO over time, without changing anything", watchCommand));
    }

    Arguments parse(int argc, char** argv) {
        const std::vector<std::string> words(argv + std::min(argc, 1), argv + argc);
        if (!words.empty() && words.front() == "__complete") {
            printOut(completionsOf(program_, std::span(words).subspan(1)));
            arguments_.command = nullptr;
            return arguments_;
        }
        try {
            program_.parse(argc, argv);
            refuseStrayLogins(words);
        } catch (const CLI::Success& request) {
            std::ostringstream text;
            program_.exit(request, text);
            printOut(text.str());
            arguments_.command = nullptr;
        } catch (const CLI::ParseError& error) {
            const auto chosen = program_.get_subcommands();
            const std::string name = chosen.empty() ? "" : chosen.front()->get_name() + " ";
            // A stray word may be a password, or an address that holds one.
            const bool secret = ((name == "watch " || std::ranges::any_of(words, isAddress)) &&
                                 error.get_exit_code() == static_cast<int>(CLI::ExitCodes::ExtrasError)) ||
                                isAddress(error.what());
            fail("{}; see ttlscope {}--help",
                 secret ? "there is an argument too many, or an unknown option" : printable(error.what()), name);
        }
        return arguments_;
    }

private:
    /// Any other option's value may be printed, in a message or as a file's name.
    void refuseStrayLogins(const std::vector<std::string>& words) const {
        const auto hasLogin = [](const std::string& word) {
            const std::string text = lowered(word);
            const std::size_t scheme =
                std::min({text.find("redis"), text.find("valkey"), text.find("unix"), text.find("http")});
            return text.find('@', text.find("://", scheme)) != std::string::npos || contains(text, "password=");
        };
        if (std::ranges::count_if(words, hasLogin) > std::ranges::count_if(arguments_.scenario, hasLogin) +
                                                         std::ranges::count_if(arguments_.files, hasLogin) +
                                                         (hasLogin(arguments_.url) ? 1 : 0)) {
            fail("an address with a login was given as the value of an option; give it in place of the server's files");
        }
    }

    CLI::App* command(const std::string& name, const std::string& help, int (*run)(const Arguments&)) {
        return program_.add_subcommand(name, help)->group("Commands")->footer("")->callback([this, run] {
            arguments_.command = run;
        });
    }

    template <class Target>
    static CLI::Option* value(CLI::App* to, const std::string& name, Target& target, const std::string& type,
                              const std::string& help) {
        return to->add_option_function<std::string>(
                     name, [&target](const std::string& text) { target = text; }, help)
            ->type_name(type)
            ->take_last();
    }

    static void repeatable(CLI::App* to, const std::string& name, std::vector<std::string>& target,
                           const std::string& type, const std::string& help) {
        const auto take = [&target](const CLI::results_t& texts) {
            target.insert(target.end(), texts.begin(), texts.end());
            return true;
        };
        to->add_option(name, take, help + " (repeatable)")->type_name(type)->take_all();
    }

    void addSettings(CLI::App* to) {
        repeatable(to, "--set", arguments_.settings, "NAME=VALUE",
                   "Change a setting or the application, as in hz=100 or 'ttl[session:*]=2h'");
        repeatable(to, "--config", arguments_.configs, "FILE", "Take settings from a server's configuration");
        value(to, "--seed", arguments_.seed, "N", "The random seed");
    }

    void addScenario(CLI::App* to) {
        to->add_option("SCENARIO", arguments_.scenario,
                       "A preset, a scenario file, example, or a server's address, files or folder")
            ->type_name("");
        addSnapshotOptions(to);
        addSettings(to);
        value(to, "--duration", arguments_.duration, "DURATION", "How long to run, such as 90s or 2h");
        value(to, "--trace", arguments_.trace, "FILE|-", "Replay a trace, which may be packed");
        value(to, "--columns", arguments_.columns, "ROLE=COLUMN,...",
              "The trace's columns to read: key, time, op, size, key-size, ttl, db, count");
        to->add_flag("--fill-on-miss", arguments_.fillOnMiss, "Follow each GET of the trace that misses with a SET");
    }

    void addLimits(CLI::App* to) {
        for (std::size_t i = 0; i < kLimits.size(); ++i) {
            value(to, "--" + std::string(kLimits[i].option), arguments_.limits[i],
                  kLimits[i].isPercent ? "PERCENT" : "DURATION", std::string(kLimits[i].help));
        }
    }

    void addCheck(CLI::App* check) {
        check
            ->add_option("INPUT", arguments_.scenario,
                         "Addresses or folders of servers, a server's files, a Prometheus's URL, or example")
            ->required()
            ->type_name("");
        addSnapshotOptions(check);
        addSettings(check);
        check->add_flag("--json", arguments_.json, "Print the result as JSON");
        check->add_flag("--explain", arguments_.explains, "Print every finding, with its evidence and its scripts");
        value(check, "--fail-on", arguments_.failOn, "warning|critical",
              "Exit with 3 if a finding is at least this severe");
        repeatable(check, "--ignore", arguments_.ignored, "ID[:PATTERN]",
                   "Accept a known finding, so that it does not count for --fail-on");
        value(check, "--prometheus", arguments_.prometheus, "FILE|-",
              "Write the memory account and the findings as Prometheus metrics");
        check->footer("From a running server: ttlscope check redis://localhost:6379");
    }

    void addReport(CLI::App* report) {
        addScenario(report);
        value(report, "--output,-o", arguments_.output, "FILE", "Where to write it, as .html or .pdf")->required();
        value(report, "--title", arguments_.title, "TEXT", "The report's title");
        addLimits(report);
        report->footer("With limits, the report recommends the settings that tune finds.\nWithout limits, it "
                       "recommends the best remedy for the worst finding.");
    }

    void addSnapshotOptions(CLI::App* to) {
        value(to, "--at", arguments_.at, "TIME", "When the snapshot was taken: Unix time, or as 2026-12-21T06:00:00Z");
        value(to, "--zone", arguments_.zone, "ZONE",
              "The time zone of a history whose times have none, such as Europe/Berlin");
        value(to, "--instance", arguments_.instance, "NAME", "The one server to take from a history of several");
        value(to, "--since", arguments_.since, "DURATION", "How much history to ask a Prometheus for (14d)");
        repeatable(to, "--family", arguments_.families, "PATTERN", "Count the keys that match this glob as one family");
        to->add_flag("--names", arguments_.showsNames, "Show large keys' whole names, which may be personal data");
        const std::string group = "With an address";
        value(to, "--wait", arguments_.wait, "DURATION", "The time between the two INFO dumps (8s)")->group(group);
        CLI::Option* scan =
            to->add_flag("--scan", arguments_.scansAll, "Read every key with SCAN, without a fork")->group(group);
        CLI::Option* sample = value(to, "--sample", arguments_.sample, "KEYS",
                                    "Stop the scan after this many keys, and estimate the rest")
                                  ->group(group)
                                  ->excludes(scan);
        to->add_flag("--snapshot", arguments_.takesSnapshot,
                     "Count dead keys too, from a snapshot, for which the server forks")
            ->group(group)
            ->excludes(scan)
            ->excludes(sample);
        to->add_flag("--cluster", arguments_.wholeCluster, "Ask every primary of the server's cluster")->group(group);
        addLogin(to, group);
    }

    void addLogin(CLI::App* to, const std::string& group) {
        value(to, "--user", arguments_.user, "NAME", "The ACL user")->group(group);
        to->add_flag("--askpass", arguments_.askPassword, "Prompt for the password")->group(group);
        value(to, "--cacert", arguments_.caFile, "FILE", "Trust this certificate authority instead of the system's")
            ->group(group);
        value(to, "--cert", arguments_.certificateFile, "FILE", "A client certificate")->group(group);
        value(to, "--key", arguments_.keyFile, "FILE", "The client certificate's private key")->group(group);
        value(to, "--server-name", arguments_.serverName, "NAME",
              "The name that the certificate must have, as through a tunnel")
            ->group(group);
        to->add_flag("--insecure", arguments_.isInsecure, "Do not check the certificate")->group(group);
    }

    void addCapture(CLI::App* capture) {
        capture->add_option("ADDRESS", arguments_.url, "The server's address, such as redis://localhost:6379")
            ->required()
            ->type_name("");
        value(capture, "--output,-o", arguments_.output, "FOLDER", "A new or an empty folder, or one of records")
            ->required();
        capture->add_flag("--append", arguments_.appends,
                          "Add one small, dated record to the folder, which is then a history");
        addSnapshotOptions(capture);
        capture->footer("The folder holds no password. Any command takes it in place of a server's files.");
    }

    void addInspect(CLI::App* inspect) {
        inspect
            ->add_option("SNAPSHOT", arguments_.files,
                         "RDB or AOF files, which may be packed, or an address; - is standard input")
            ->required()
            ->type_name("");
        addSnapshotOptions(inspect);
        inspect->add_flag("--json", arguments_.json, "Print the result as JSON");
        value(inspect, "--csv", arguments_.csv, "FILE|-", "Write a row for each family");
        value(inspect, "--chart", arguments_.chart, "FILE",
              "Draw the families and the coming deadlines as .png, .svg or .pdf");
        inspect->footer("From a running server: ttlscope inspect redis://localhost:6379 --scan");
    }

    void addOutputs(CLI::App* to) {
        value(to, "--interval", arguments_.interval, "DURATION", "The time between CSV rows (1s)");
        value(to, "--csv", arguments_.csv, "FILE|-", "Write the run as CSV");
        value(to, "--chart", arguments_.chart, "FILE", "Write the charts as .png, .svg or .pdf");
        value(to, "--charts", arguments_.charts, "NAME,...",
              "Which: keys, residue, cycles, memory, hits, lag, work, delay, mode, latency, fields, families, leaving");
        value(to, "--title", arguments_.title, "TEXT", "The title over the charts");
        if (to->get_name() != "watch") {
            to->add_flag("--json", arguments_.json, "Print the summary as JSON");
        }
    }

    void addWatch(CLI::App* watch) {
        watch
            ->add_option("URL", arguments_.url,
                         "redis://[[user:]password@]host:port, rediss://, valkey://, valkeys:// or unix:///path")
            ->required()
            ->type_name("");
        value(watch, "--duration", arguments_.duration, "DURATION", "How long to watch; without it, until Ctrl-C");
        addOutputs(watch);
        value(watch, "--scenario", arguments_.savedScenario, "FILE|-",
              "Write a scenario of the server, with the rates measured");
        addLogin(watch, "Logging in");
        watch->footer("The password may also come from TTLSCOPE_PASSWORD, REDISCLI_AUTH or VALKEYCLI_AUTH.");
    }

    CLI::App program_{
        "ttlscope shows where a Redis or Valkey server's memory is, what will happen next, and what to change.",
        "ttlscope"};
    Arguments arguments_;
};

} // namespace

Arguments parseArguments(int argc, char** argv) { return Parser().parse(argc, argv); }

} // namespace ttlscope
