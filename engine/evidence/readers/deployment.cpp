#include "engine/base/text.h"
#include "engine/evidence/readers/directives.h"
#include "engine/evidence/readers/document.h"
#include "engine/evidence/readers/reader.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace ttlscope {
namespace {

bool holdsAny(std::string_view text, std::initializer_list<std::string_view> words) {
    return containsAny(lowered(text), words);
}

bool namesServer(std::string_view text) { return holdsAny(text, {"redis", "valkey", "keydb"}); }

/// Replicas expire nothing themselves, and the others are not the server.
bool namesAnotherProcess(std::string_view name) {
    const std::string lower = lowered(name);
    return holdsAny(lower, {"sentinel", "exporter"}) || lower == "metrics" || lower.ends_with("replica") ||
           lower.ends_with("slave") || lower.starts_with("replica.") || lower.starts_with("slave.");
}

/// Other programs have an hz and databases too.
bool isOnlyOurs(std::string_view directive) { return directive != "hz" && directive != "databases"; }

/// Kubernetes counts M and G in powers of 1000, and Mi and Gi in powers of 1024. Docker counts m and g in powers of
/// 1024.
std::optional<double> containerBytesIn(std::string_view text, bool ofDocker) {
    const std::string lower = lowered(trimmed(text));
    const std::size_t unit = std::min(lower.find_first_of("kmgtb"), lower.size());
    const auto amount = toNumber(trimmed(std::string_view(lower).substr(0, unit)));
    const std::size_t power = unit < lower.size() ? std::string_view("bkmgt").find(lower[unit]) : 0;
    const double step = ofDocker || lower.find('i', unit) != std::string::npos ? 1024 : 1000;
    return amount && *amount > 0 && *amount < 1e15 ? std::optional(*amount * std::pow(step, power)) : std::nullopt;
}

/// The memory limits behind resourcesPreset in Bitnami's charts.
std::optional<double> bytesOfPreset(std::string_view name) {
    constexpr auto kNames =
        std::to_array<std::string_view>({"nano", "micro", "small", "medium", "large", "xlarge", "2xlarge"});
    constexpr double kSmallest = 192 << 20;
    const auto* found = std::ranges::find(kNames, name);
    return found == kNames.end() ? std::nullopt
                                 : std::optional(std::ldexp(kSmallest, static_cast<int>(found - kNames.begin())));
}

/// Finds a server's settings wherever YAML or JSON may hold them: as keys, as pairs of a name and a value, as a
/// redis.conf in a string, or as flags.
class SettingsFinder {
public:
    explicit SettingsFinder(const TextFile& file) : file_(file) {}

    void find(FoundSettings& found) {
        DocumentNode documents = readDocuments(file_);
        promoteReplicas(documents, found);
        for (const DocumentNode& document : documents.children) {
            ofDocker_ = document.child("services") != nullptr;
            const DocumentNode* metadata = document.child("metadata");
            const DocumentNode* name = metadata == nullptr ? nullptr : metadata->child("name");
            if (name == nullptr || !namesAnotherProcess(name->text)) {
                visit(document, isOnlySettings(document) || (name != nullptr && namesServer(name->text)));
            }
        }
        // As on the server, a flag wins over the file.
        takeDirectives(directives_, found);
        FoundSettings flags;
        takeDirectives(flags_, flags);
        found.add(flags);
        found.containerBytes = containerBytes_;
    }

private:
    /// With Sentinel, Bitnami's charts start every node from the replica's values, and ignore the primary's.
    void promoteReplicas(DocumentNode& node, FoundSettings& found) const {
        const DocumentNode* sentinel = node.child("sentinel");
        const DocumentNode* enabled = sentinel != nullptr ? sentinel->child("enabled") : nullptr;
        const DocumentNode* architecture = node.child("architecture");
        if (enabled != nullptr && sameWord(enabled->text, "true") && node.child("replica") != nullptr &&
            (architecture == nullptr || architecture->text != "standalone")) {
            const std::string place = file_.place(enabled->line);
            if (std::erase_if(node.children, [](const DocumentNode& part) {
                    return part.name == "master" || part.name == "primary";
                }) > 0) {
                found.warn({place, "with Sentinel, this chart starts every node from the replica's values, so the "
                                   "primary's are left out"});
            }
            for (DocumentNode& part : node.children) {
                part.name = part.name == "replica" ? "master" : part.name;
            }
        }
        for (DocumentNode& part : node.children) {
            promoteReplicas(part, found);
        }
    }

    /// As redis-cli --json prints CONFIG GET.
    static bool isOnlySettings(const DocumentNode& document) {
        const std::size_t step = document.kind == DocumentNode::Kind::List ? 2 : 1;
        for (std::size_t i = 0; i < document.children.size(); i += step) {
            if (!concernsUs(step == 2 ? document.children[i].text : document.children[i].name)) {
                return false;
            }
        }
        return true;
    }

    void visit(const DocumentNode& node, bool ofServer) {
        ofServer =
            ofServer || namesServer(node.name) || std::ranges::any_of(node.children, [](const DocumentNode& child) {
                return ((child.name == "image" || child.name == "name") && namesServer(child.text)) ||
                       holdsAny(child.name, {"maxmemory"}) || child.text.starts_with("maxmemory");
            });
        if (const DocumentNode* name = node.child("name");
            namesAnotherProcess(node.name) || (name != nullptr && namesAnotherProcess(name->text))) {
            return;
        }
        if (node.kind == DocumentNode::Kind::Text) {
            readText(node, ofServer);
            return;
        }
        if (node.kind == DocumentNode::Kind::List) {
            readList(node, ofServer);
        } else {
            readContainer(node, ofServer);
            readPair(node, ofServer);
        }
        const std::optional<double> before = containerBytes_;
        for (const DocumentNode& child : node.children) {
            visit(child, ofServer);
        }
        containerBytes_ = node.name == "initContainers" ? before : containerBytes_;
    }

    void add(std::size_t line, std::string_view key, std::string_view value, bool ofServer) {
        const std::string name = directiveFor(key);
        if (!name.empty() && !value.empty() && (ofServer || isOnlyOurs(name) || namesServer(key))) {
            directives_.push_back({file_.place(line), name, std::string(value)});
        }
    }

    /// A pod of the server may have other containers, so one that has an image counts only if that is the server's.
    void readContainer(const DocumentNode& map, bool ofServer) {
        const DocumentNode* image = map.child("image");
        const bool isSidecar =
            image != nullptr && !image->text.empty() && (!namesServer(image->text) || namesAnotherProcess(image->text));
        const DocumentNode* limit = map.child("mem_limit");
        for (const DocumentNode* holder : {&map, map.child("deploy")}) {
            for (const std::string_view step : {"resources", "limits", "memory"}) {
                holder = holder != nullptr ? holder->child(step) : nullptr;
            }
            limit = holder != nullptr ? holder : limit;
        }
        // Helm values have no image beside the limit, and are about the server throughout.
        const bool isTheServer = image != nullptr ? ofServer || image->text.empty()
                                                  : map.name == "master" || map.name == "primary" || map.name.empty() ||
                                                        namesServer(map.name);
        if (!isTheServer || isSidecar || containerBytes_) {
            return;
        }
        // The charts ignore the preset once `resources` has anything.
        const DocumentNode* preset = map.child("resourcesPreset");
        const DocumentNode* resources = map.child("resources");
        if (limit != nullptr) {
            containerBytes_ = containerBytesIn(limit->text, ofDocker_);
        } else if (preset != nullptr && (resources == nullptr || resources->children.empty())) {
            containerBytes_ = bytesOfPreset(preset->text);
        }
    }

    void readPair(const DocumentNode& map, bool ofServer) {
        for (const auto& [nameKey, valueKey] : {std::pair{"name", "value"}, {"ParameterName", "ParameterValue"}}) {
            const DocumentNode* name = map.child(nameKey);
            if (const DocumentNode* value = map.child(valueKey); name != nullptr && value != nullptr) {
                add(value->line, name->text, value->text, ofServer || name->name == "ParameterName");
            }
        }
    }

    void readList(const DocumentNode& list, bool ofServer) {
        std::vector<std::string> words;
        for (std::size_t i = 0; i < list.children.size(); ++i) {
            const DocumentNode& item = list.children[i];
            const std::vector<std::string> own = looseWords(item.text);
            words.insert(words.end(), own.begin(), own.end());
            if (list.name.empty() && i % 2 == 0 && i + 1 < list.children.size() && concernsUs(item.text)) {
                add(item.line, item.text, list.children[i + 1].text, ofServer);
            }
        }
        readFlags(list.line, words, ofServer);
    }

    void readText(const DocumentNode& node, bool ofServer) {
        add(node.line, node.name, node.text, ofServer);
        if (holdsAny(node.name, {"pass", "secret", "description"})) {
            return;
        }
        const auto lines = split(node.text, '\n');
        std::vector<std::string> words;
        for (std::size_t i = 0; i < lines.size(); ++i) {
            const std::size_t line = node.line + (lines.size() > 1 && isBlock(node.line) ? i + 1 : 0);
            const std::string_view text = trimmed(lines[i].substr(0, lines[i].find(" #")));
            const std::vector<std::string> own = text.starts_with('#') ? std::vector<std::string>{} : looseWords(text);
            if (own.size() > 1 && concernsUs(own[0]) && (own.size() == 2 || own[1].starts_with("{{"))) {
                add(line, own[0], own[1],
                    ofServer || holdsAny(node.text, {"maxmemory"}) || holdsAny(node.name, {"configuration"}));
            } else if (const std::size_t equals = text.find('='); own.size() == 1 && equals != std::string_view::npos) {
                add(line, text.substr(0, equals), own[0].substr(own[0].find('=') + 1), ofServer);
            }
            words.insert(words.end(), own.begin(), own.end());
        }
        if (!node.name.empty()) { // or else its list has read them
            readFlags(node.line, words, ofServer);
        }
    }

    void readFlags(std::size_t line, const std::vector<std::string>& words, bool ofServer) {
        if (ofServer || std::ranges::any_of(words, [](const std::string& word) {
                return holdsAny(word,
                                {"redis-server", "valkey-server", "--maxmemory", "--active-expire", "--lazyfree"});
            })) {
            addFlags(file_.place(line), words, flags_);
        }
    }

    [[nodiscard]] bool isBlock(std::size_t line) const {
        return line < file_.lines.size() && file_.lines[line].find_first_of("|>") != std::string::npos;
    }

    const TextFile& file_;
    std::vector<Directive> directives_;
    std::vector<Directive> flags_;
    std::optional<double> containerBytes_;
    bool ofDocker_ = false;
};

void readDeployment(const TextFile& file, ServerNode& node) {
    SettingsFinder(file).find(node.configured);
    // As gcloud describes an instance of each of Memorystore's products.
    const std::string_view provider = mentions(file, {"engineconfigs"})   ? "memorystore-valkey"
                                      : !mentions(file, {"redisconfigs"}) ? ""
                                      : mentions(file, {"shardcount"})    ? "memorystore-cluster"
                                                                          : "memorystore";
    if (!provider.empty() && !node.configured.assignments.empty()) {
        node.configured.take(file.name, Assignment::of("provider", provider));
    }
}

void readParameterGroup(const TextFile& file, ServerNode& node) {
    readDeployment(file, node);
    if (!node.configured.assignments.empty()) {
        node.configured.take(file.name, Assignment::of("provider", "elasticache"));
    }
}

bool isAboutAServer(const TextFile& file) {
    return looksLikeDocument(file) && mentions(file, {"redis", "valkey", "maxmemory", "active-expire", "lazyfree",
                                                      "lfu-", "\"hz\"", "\"databases\"", " hz "});
}

} // namespace

FileReader parameterGroupReader() {
    return {"an ElastiCache parameter group",
            [](const TextFile& file) {
                return isAboutAServer(file) && mentions(file, {"parametername", "aws::elasticache"});
            },
            readParameterGroup};
}

FileReader manifestReader() {
    return {"a Kubernetes manifest",
            [](const TextFile& file) {
                return isAboutAServer(file) && std::ranges::any_of(file.lines, [](const std::string& line) {
                           return line.starts_with("apiVersion:") || trimmed(line).starts_with("\"apiVersion\"");
                       });
            },
            readDeployment};
}

FileReader composeReader() {
    return {"a compose file",
            [](const TextFile& file) {
                return isAboutAServer(file) && std::ranges::any_of(file.lines, [](const std::string& line) {
                           return line.starts_with("services:");
                       });
            },
            readDeployment};
}

FileReader settingsDocumentReader() {
    return {"Helm values or other settings in YAML or JSON", isAboutAServer, readDeployment};
}

} // namespace ttlscope
