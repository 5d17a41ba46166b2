#include "engine/evidence/readers/document.h"

#include "engine/base/fail.h"
#include "engine/base/limits.h"
#include "engine/base/text.h"

#include <algorithm>
#include <nlohmann/json.hpp>
#include <sstream>
#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/yaml.h>

namespace ttlscope {
namespace {

/// YAML's aliases can make a small file a huge tree.
constexpr int kMostNodes = 200'000;

bool isContent(const std::string& line) {
    const std::string_view text = trimmed(line);
    return !text.empty() && !text.starts_with('#') && !text.starts_with("//");
}

bool opensWithBracket(const TextFile& file) {
    const auto first = std::ranges::find_if(file.lines, isContent);
    const std::string_view text = first == file.lines.end() ? "" : trimmed(*first);
    return text.starts_with('{') || text.starts_with("/*") || text == "[" || text.starts_with("[\"") ||
           text.starts_with("[{");
}

/// Python writes bytes as b'text'.
std::string withoutBytesMark(const std::string& text) {
    return text.size() >= 3 && text.starts_with("b'") && text.ends_with('\'') ? text.substr(2, text.size() - 3) : text;
}

class TreeBuilder {
public:
    explicit TreeBuilder(const TextFile& file) : file_(file) {}

    DocumentNode fromYaml(const YAML::Node& yaml, int depth) {
        count(depth);
        using enum DocumentNode::Kind;
        DocumentNode node{.kind = yaml.IsMap()        ? Map
                                  : yaml.IsSequence() ? List
                                                      : Text,
                          .text = withoutBytesMark(yaml.Scalar()),
                          .line = static_cast<std::size_t>(std::max(0, yaml.Mark().line))};
        for (const auto& item : yaml) {
            node.children.push_back(fromYaml(yaml.IsMap() ? item.second : YAML::Node(item), depth + 1));
            node.children.back().name = yaml.IsMap() ? withoutBytesMark(item.first.Scalar()) : "";
        }
        return node;
    }

    /// The parser keeps no lines, so each name is looked for from where the last one stood.
    DocumentNode fromJson(const nlohmann::ordered_json& json, int depth) {
        count(depth);
        using enum DocumentNode::Kind;
        DocumentNode node{.kind = json.is_object() ? Map : json.is_array() ? List : Text, .line = line_};
        if (node.kind == Text) {
            node.text = json.is_string() ? json.get<std::string>() : json.is_null() ? "" : json.dump();
            return node;
        }
        for (const auto& [name, value] : json.items()) {
            if (node.kind == Map && file_.lines.size() > 2) {
                goTo('"' + name + '"');
            }
            node.children.push_back(fromJson(value, depth + 1));
            node.children.back().name = node.kind == Map ? name : "";
        }
        return node;
    }

    void count(int depth) {
        if (depth > limits::kNesting || ++nodes_ > kMostNodes) {
            fail("{}: it is nested deeper than the limit of {}, or has more than {} entries", file_.name,
                 limits::kNesting, kMostNodes);
        }
    }

private:
    void goTo(const std::string& text) {
        constexpr std::size_t kMostLinesAhead = 100;
        for (std::size_t line = line_; line < std::min(file_.lines.size(), line_ + kMostLinesAhead); ++line) {
            if (std::string_view(file_.lines[line]).substr(0, 1000).find(text) != std::string_view::npos) {
                line_ = line;
                return;
            }
        }
    }

    const TextFile& file_;
    int nodes_ = 0;
    std::size_t line_ = 0;
};

/// At a stray comma between documents, yaml-cpp finds empty documents without end. This throws there instead.
class StandstillGuard final : public YAML::EventHandler {
public:
    void check(const std::string& text) {
        std::istringstream stream(text);
        for (YAML::Parser parser(stream); parser.HandleNextDocument(*this);) {
        }
    }

    void OnDocumentStart(const YAML::Mark& mark) override {
        if (std::exchange(start_, mark.pos) == mark.pos) {
            throw YAML::ParserException(mark, "no document starts here");
        }
    }
    void OnDocumentEnd() override {}
    void OnNull(const YAML::Mark&, YAML::anchor_t) override {}
    void OnAlias(const YAML::Mark&, YAML::anchor_t) override {}
    void OnScalar(const YAML::Mark&, const std::string&, YAML::anchor_t, const std::string&) override {}
    void OnSequenceStart(const YAML::Mark&, const std::string&, YAML::anchor_t, YAML::EmitterStyle::value) override {}
    void OnSequenceEnd() override {}
    void OnMapStart(const YAML::Mark&, const std::string&, YAML::anchor_t, YAML::EmitterStyle::value) override {}
    void OnMapEnd() override {}

private:
    int start_ = -1;
};

DocumentNode jsonDocument(const TextFile& file, std::string text) {
    // Our names and values are ASCII, and other strings may be in any code page.
    std::ranges::replace_if(text, [](char c) { return static_cast<unsigned char>(c) >= 0x80; }, '?');
    TreeBuilder builder(file);
    const auto limitDepth = [&](int depth, nlohmann::json::parse_event_t, const nlohmann::ordered_json&) {
        if (depth > limits::kNesting) {
            builder.count(depth);
        }
        return true;
    };
    try {
        return builder.fromJson(nlohmann::ordered_json::parse(text, limitDepth, true, true), 0);
    } catch (const nlohmann::json::parse_error& error) {
        const std::string_view before = std::string_view(text).substr(0, std::min(error.byte, text.size()) - 1);
        fail("{}: this is not valid JSON", file.place(static_cast<std::size_t>(std::ranges::count(before, '\n'))));
    } catch (const nlohmann::json::exception&) {
        fail("{}: it holds a number too large for JSON", file.name);
    }
}

} // namespace

const DocumentNode* DocumentNode::child(std::string_view wanted) const {
    const auto found =
        std::ranges::find_if(children, [&](const DocumentNode& node) { return sameWord(node.name, wanted); });
    return found == children.end() ? nullptr : &*found;
}

void DocumentNode::walk(const std::function<bool(const DocumentNode&)>& visit) const {
    for (const DocumentNode& node : children) {
        if (visit(node)) {
            node.walk(visit);
        }
    }
}

DocumentNode readDocuments(const TextFile& file) {
    const std::string text = file.text();
    if (text.size() > limits::kYamlBytes) {
        fail("{}: it is larger than the limit of {} KB for YAML or JSON", file.name, limits::kYamlBytes >> 10);
    }
    DocumentNode all{.kind = DocumentNode::Kind::List};
    const bool isPython =
        text.find('\'') < text.find('"') && text.find('\'') < text.find(':') && trimmed(text).starts_with('{');
    if (opensWithBracket(file) && !isPython && !trimmed(text).starts_with("{{")) {
        all.children.push_back(jsonDocument(file, text));
        return all;
    }
    try {
        StandstillGuard().check(text);
        TreeBuilder builder(file);
        for (const YAML::Node& document : YAML::LoadAll(text)) {
            all.children.push_back(builder.fromYaml(document, 0));
        }
    } catch (const YAML::Exception& error) {
        fail("{}: this is not valid YAML; {}", file.place(static_cast<std::size_t>(std::max(0, error.mark.line))),
             mentions(file, {"{{", "{%"}) ? "if it is a template, render it first"
                                          : "check its indentation and quotes");
    }
    return all;
}

bool looksLikeDocument(const TextFile& file) {
    std::size_t indent = std::string::npos;
    int balance = 0;
    for (const std::string& line : file.lines) {
        if (isContent(line) && line.find_first_not_of(' ') <= indent) {
            indent = line.find_first_not_of(' ');
            const std::string_view word =
                std::string_view(line).substr(indent, line.find_first_of(" \t", indent) - indent);
            balance += word.ends_with(':') || word == "-" || word == "---" || word.starts_with("{{") ? 1 : -1;
        }
    }
    return balance > 0 || opensWithBracket(file);
}

bool mentions(const TextFile& file, std::initializer_list<std::string_view> words) {
    return std::ranges::any_of(
        file.lines, [&](const std::string& line) { return isContent(line) && containsAny(lowered(line), words); });
}

} // namespace ttlscope
