#pragma once

#include "engine/advice/trials/goal.h"

#include <optional>
#include <string>
#include <vector>

namespace ttlscope {

class Desktop;

/// The command line as text. Each command checks the values that it uses.
struct Arguments {
    /// Null when there is nothing more to do, as after --help.
    int (*command)(const Arguments&) = nullptr;
    Desktop* desktop = nullptr; ///< It is there for any command line that needs it.

    std::vector<std::string> scenario; ///< One name, or several files of one server.
    std::optional<std::string> at;
    std::optional<std::string> zone;
    std::optional<std::string> instance;
    std::optional<std::string> since;
    bool showsNames = false;
    std::vector<std::string> families;
    std::vector<std::string> settings;
    std::vector<std::string> configs;
    std::optional<std::string> seed;
    std::optional<std::string> duration;
    std::string interval = "1s";
    std::optional<std::string> trace;
    std::optional<std::string> columns;
    bool fillOnMiss = false;

    std::optional<std::string> csv;
    std::optional<std::string> chart;
    std::optional<std::string> charts;
    std::string title;
    bool json = false;

    std::optional<std::string> failOn;
    bool explains = false;
    std::vector<std::string> ignored;
    bool appends = false;
    std::optional<std::string> prometheus;

    std::vector<std::string> lanes;
    std::vector<std::string> each;
    bool tryRemedies = false;
    Goal::Texts limits;
    std::optional<std::string> conf;
    std::optional<std::string> output;
    std::vector<std::string> files;

    std::string url;
    std::string user;
    bool askPassword = false;
    std::string caFile;
    std::string certificateFile;
    std::string keyFile;
    std::string serverName;
    bool isInsecure = false;
    std::optional<std::string> savedScenario;
    std::optional<std::string> wait;
    std::optional<std::string> sample;
    bool scansAll = false;
    bool takesSnapshot = false;
    bool wholeCluster = false;
};

} // namespace ttlscope
