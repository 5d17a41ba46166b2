#pragma once

#include <optional>
#include <string>
#include <vector>

namespace ttlscope {

/// What a lesson shows at one moment. All of it is read from the simulated server at once, so its parts agree.
struct Scene {
    enum class Tone { Plain, Live, Dead, Slow, Fast, Good, Bad };

    struct Reading {
        std::string caption;
        std::string figure;
        Tone tone = Tone::Plain;
    };

    struct Key {
        enum class State { Live, Dead, Stale, Spared, Gone };

        std::string name{};
        State state = State::Gone;
        std::string note{};
        std::optional<std::size_t> family{}; ///< Given if the key takes its family's colour.
        bool framed = false;
        std::string remark{}; ///< What has just happened to it.
    };
    /// The keys of one server.
    struct Board {
        std::string title{};
        std::vector<Key> keys{};
        std::string caption{};
    };

    struct Diagram {
        struct Bar {
            double from;
            double to;
            double height;
            Tone tone;
            std::string label{};
        };
        struct Line {
            std::string name;
            Tone tone;
            std::vector<std::pair<double, double>> points{};
        };
        /// A named value on an axis.
        struct Mark {
            double at;
            std::string label;
            Tone tone = Tone::Plain;
        };

        std::string title{};
        std::string across{};
        double left = 0;
        double right = 1;
        double top = 1;
        std::vector<Mark> xTicks{};
        std::vector<Mark> yTicks{};
        std::vector<Mark> guides{}; ///< Level lines.
        std::optional<Mark> cursor{};
        std::vector<Bar> bars{};
        std::vector<Line> lines{};
    };

    /// What a way of deleting keeps besides the keys.
    struct Structure {
        enum class Shape { None, Clocks, Requests, Table, Deadlines };
        struct Item {
            double secondsLeft = 0;
            Tone tone = Tone::Live;
            bool framed = false;
            std::string text{};
        };

        Shape shape = Shape::None;
        std::string caption{};
        std::vector<Item> items{};
        std::string remark{};
    };
    /// One of several servers that stand side by side.
    struct Column {
        struct Gauge {
            Reading reading;
            double share; ///< Of the longest that it may be.
        };

        std::string title{};
        std::string subtitle{};
        std::vector<Key> keys{};
        Structure structure{};
        std::vector<Gauge> gauges{};
        std::string footer{};
        Tone footerTone = Tone::Plain;
    };

    std::vector<Reading> readings{};
    std::vector<Column> columns{};
    std::vector<Board> boards{};
    std::optional<Diagram> diagram{};
    std::vector<std::string> log{}; ///< Commands with their replies, or trials with their results.
    std::string outcome{};          ///< What has just happened, and why.
};

} // namespace ttlscope
