#include "engine/base/fail.h"
#include "engine/base/text.h"
#include "engine/evidence/readers/directives.h"
#include "engine/evidence/readers/document.h"
#include "engine/evidence/readers/reader.h"

#include <algorithm>
#include <map>

namespace ttlscope {
namespace {

/// `name = value`, or an empty name for a closing brace.
struct Attribute {
    std::size_t line;
    std::string name;
    std::string value;
};

/// HCL's words, strings and punctuation on one line, without its comment.
std::vector<std::string_view> tokensOf(std::string_view line) {
    std::vector<std::string_view> tokens;
    while (!(line = trimmed(line)).empty() && !line.starts_with('#') && !line.starts_with("//")) {
        const std::size_t end = line.front() == '"'
                                    ? std::min(line.find('"', 1), line.size() - 1) + 1
                                    : std::clamp<std::size_t>(line.find_first_of(" \t={},:\""), 1, line.size());
        tokens.push_back(line.substr(0, end));
        line.remove_prefix(end);
    }
    return tokens;
}

std::string withoutQuotes(std::string_view token) {
    return std::string(token.size() > 1 && token.front() == '"' ? token.substr(1, token.size() - 2) : token);
}

/// A variable's default comes as an attribute with the name by which the file refers to it.
std::vector<Attribute> attributesOf(const TextFile& file) {
    std::vector<Attribute> attributes;
    std::string variable;
    bool inComment = false;
    for (std::size_t line = 0; line < file.lines.size(); ++line) {
        inComment = inComment || trimmed(file.lines[line]).starts_with("/*");
        const auto tokens = tokensOf(inComment ? std::string_view() : file.lines[line]);
        inComment = inComment && !contains(file.lines[line], "*/");
        for (std::size_t i = 0; i < tokens.size(); ++i) {
            if (tokens[i] == "}") {
                attributes.push_back({line, "", ""});
            } else if (i == 1 && tokens[0] == "variable") {
                variable = "var." + withoutQuotes(tokens[i]);
            } else if (i >= 2 && (tokens[i - 1] == "=" || tokens[i - 1] == ":") && tokens[i] != "{") {
                attributes.push_back({line, tokens[i - 2] == "default" ? variable : withoutQuotes(tokens[i - 2]),
                                      withoutQuotes(tokens[i])});
            }
        }
    }
    return attributes;
}

void readTerraform(const TextFile& file, ServerNode& node) {
    const std::vector<Attribute> attributes = attributesOf(file);
    std::vector<Directive> directives;
    const auto add = [&](const std::string& key, const Attribute& given) {
        const std::string name = directiveFor(key);
        if (name.empty()) {
            return;
        }
        const std::string reference =
            given.value.starts_with("${") ? given.value.substr(2, given.value.size() - 3) : given.value;
        std::string value = given.value;
        if (contains(reference, '.') && !toNumber(reference)) {
            const auto declared =
                std::ranges::find_if(attributes, [&](const Attribute& one) { return one.name == reference; });
            value =
                declared == attributes.end() ? "${" + reference + "}" : "${" + reference + ":-" + declared->value + "}";
        }
        directives.push_back({file.place(given.line), name, value});
    };
    std::map<std::string, Attribute> block;
    for (const Attribute& attribute : attributes) {
        if (attribute.name.empty() && block.contains("name") && block.contains("value")) {
            add(block.at("name").value, block.at("value"));
        }
        if (attribute.name.empty()) {
            block.clear();
        } else if (!attribute.name.starts_with("var.")) {
            block.insert_or_assign(attribute.name, attribute);
            add(attribute.name, attribute);
        }
    }
    // Memorystore's limit is the instance's size, unless maxmemory-gb lowers it.
    if (const auto size = std::ranges::find(attributes, "memory_size_gb", &Attribute::name);
        size != attributes.end() && toNumber(size->value)) {
        node.configured.takeDirective(file.place(size->line), "maxmemory-gb", size->value);
    }
    FoundSettings given;
    takeDirectives(directives, given);
    node.configured.add(given);
    for (const auto& [mark, provider] : {std::pair{"elasticache", "elasticache"},
                                         {"google_redis", "memorystore"},
                                         {"google-modules/memorystore", "memorystore"},
                                         {"google_redis_cluster", "memorystore-cluster"},
                                         {"google//modules/redis-cluster", "memorystore-cluster"},
                                         {"google_memorystore_instance", "memorystore-valkey"},
                                         {"google//modules/valkey", "memorystore-valkey"},
                                         {"azurerm_redis", "azure"}}) {
        if ((!directives.empty() || !node.configured.assignments.empty()) && mentions(file, {mark})) {
            node.configured.take(file.name, Assignment::of("provider", provider));
        }
    }
}

bool isTerraform(const TextFile& file) {
    return std::ranges::any_of(file.lines, [](const std::string& line) {
        return line.starts_with("resource \"") || line.starts_with("module \"") ||
               trimmed(line).starts_with("parameter {");
    });
}

} // namespace

FileReader terraformReader() { return {"Terraform", isTerraform, readTerraform}; }

} // namespace ttlscope
