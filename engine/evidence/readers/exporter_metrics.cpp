#include "engine/base/fail.h"
#include "engine/base/text.h"
#include "engine/evidence/readers/document.h"
#include "engine/evidence/readers/reader.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>

namespace ttlscope {
namespace {

struct Renaming {
    std::string_view metric;
    std::string_view field;
    double factor = 1;
};

/// The Prometheus exporter's names, after "redis_". A field that is not here keeps INFO's name.
constexpr auto kRenamings = std::to_array<Renaming>({
    {"memory_used_bytes", "used_memory"},
    {"memory_used_rss_bytes", "used_memory_rss"},
    {"memory_used_peak_bytes", "used_memory_peak"},
    {"memory_used_dataset_bytes", "used_memory_dataset"},
    {"memory_used_lua_bytes", "used_memory_lua"},
    {"memory_used_vm_total", "used_memory_vm_total"},
    {"memory_max_reservation_bytes", "maxmemory_reservation"},
    {"total_system_memory_bytes", "total_system_memory"},
    {"allocator_allocated_bytes", "allocator_allocated"},
    {"allocator_active_bytes", "allocator_active"},
    {"allocator_resident_bytes", "allocator_resident"},
    {"client_recent_max_input_buffer_bytes", "client_recent_max_input_buffer"},
    {"client_recent_max_output_buffer_bytes", "client_recent_max_output_buffer"},
    {"replication_backlog_bytes", "repl_backlog_size"},
    {"repl_backlog_is_active", "repl_backlog_active"},
    {"repl_backlog_history_bytes", "repl_backlog_histlen"},
    {"rdb_last_save_timestamp_seconds", "rdb_last_save_time"},
    {"rdb_last_cow_size_bytes", "rdb_last_cow_size"},
    {"aof_last_cow_size_bytes", "aof_last_cow_size"},
    {"latest_fork_seconds", "latest_fork_usec", 1e6},
    {"memory_used_overhead_bytes", "used_memory_overhead"},
    {"memory_used_startup_bytes", "used_memory_startup"},
    {"memory_used_scripts_bytes", "used_memory_scripts"},
    {"memory_max_bytes", "maxmemory"},
    {"mem_not_counted_for_eviction_bytes", "mem_not_counted_for_evict"},
    {"mem_replication_backlog_bytes", "mem_replication_backlog"},
    {"mem_total_replication_buffers_bytes", "mem_total_replication_buffers"},
    {"mem_aof_buffer_bytes", "mem_aof_buffer"},
    {"mem_cluster_links_bytes", "mem_cluster_links"},
    {"commands_processed_total", "total_commands_processed"},
    {"expired_keys_total", "expired_keys"},
    {"expired_subkeys_total", "expired_subkeys"},
    {"evicted_keys_total", "evicted_keys"},
    {"keyspace_hits_total", "keyspace_hits"},
    {"keyspace_misses_total", "keyspace_misses"},
    {"expired_stale_percentage", "expired_stale_perc"},
    {"expired_time_cap_reached_total", "expired_time_cap_reached_count"},
    {"expire_cycle_cpu_time_ms_total", "expire_cycle_cpu_milliseconds"},
    {"loading_dump_file", "loading"},
});

/// The exporter calls the fourth figure of a database db_keys_cached, whatever INFO calls it.
constexpr auto kDatabaseParts = std::to_array<Renaming>({{"db_keys", "keys"},
                                                         {"db_keys_expiring", "expires"},
                                                         {"db_avg_ttl_seconds", "avg_ttl", 1000},
                                                         {"db_keys_cached", "subexpiry"},
                                                         {"db_keys_with_expiring_items", "subexpiry"}});

struct MetricLine {
    std::string name;
    std::map<std::string, std::string> labels;
    double value = 0;
};

/// name{label="text",...} value. Nothing for a comment, or another program's metric.
std::optional<MetricLine> metricLine(std::string_view line) {
    line = trimmed(line);
    if (!line.starts_with("redis_") && !line.starts_with("valkey_")) {
        return std::nullopt;
    }
    line.remove_prefix(line.find('_') + 1);
    const std::size_t nameEnd = std::min(line.find_first_of("{ \t"), line.size());
    MetricLine metric{std::string(line.substr(0, nameEnd)), {}, 0};
    line.remove_prefix(nameEnd);
    while (line.starts_with('{') || line.starts_with(',')) {
        const std::size_t open = line.find("=\"");
        const std::size_t close = open == std::string_view::npos ? open : line.find('"', open + 2);
        if (close == std::string_view::npos) {
            break;
        }
        metric.labels[std::string(trimmed(line.substr(1, open - 1)))] = line.substr(open + 2, close - open - 2);
        line.remove_prefix(close + 1);
    }
    line = trimmed(line.substr(line.rfind('}') + 1));
    metric.value = toNumber(line.substr(0, line.find(' '))).value_or(std::nan(""));
    return metric;
}

class ExporterReader {
public:
    explicit ExporterReader(const TextFile& file) : file_(file), lines_(file.name) {}

    void read(ServerNode& node) {
        for (std::size_t index = 0; index < file_.lines.size(); ++index) {
            if (auto metric = metricLine(file_.lines[index])) {
                add(file_.place(index), *metric, node.configured);
            }
        }
        for (const auto& [name, compound] : compounds_) {
            lines_.add(compound.first, name, compound.second);
        }
        node.dumps = lines_.dumps();
    }

private:
    /// An older exporter knows only redis_version, which Valkey keeps at 7.2.4, and redis_mode, which it dropped
    /// in 8.0. A fourth figure for each database came with 9.0.
    void nameValkey(const std::string& place, MetricLine& info, FoundSettings& configured) const {
        if (info.labels.contains("redis_mode") && info.labels["redis_mode"].empty() &&
            info.labels["redis_version"] == "7.2.4" && info.labels["valkey_version"].empty()) {
            const std::string& version = info.labels["valkey_version"] =
                mentions(file_, {"db_keys_cached"}) ? "9.0" : "8.1";
            configured.warn({place, fmt::format("this exporter calls Valkey Redis 7.2.4, so its version is taken to be "
                                                "{}; INFO would tell",
                                                version)});
        }
    }

    /// Of a field that has several, such as db0.
    void addPart(const std::string& place, const std::string& field, std::string_view name, double value) {
        compounds_.try_emplace(field, place, "").first->second.second += fmt::format("{}={:.0f},", name, value);
    }

    void add(const std::string& place, MetricLine& metric, FoundSettings& configured) {
        const auto named = [&](const Renaming& renaming) { return renaming.metric == metric.name; };
        const auto* renamed = std::ranges::find_if(kRenamings, named);
        const auto* part = std::ranges::find_if(kDatabaseParts, named);
        if (std::isnan(metric.value) && (renamed != kRenamings.end() || part != kDatabaseParts.end())) {
            fail("{}: {} has no number; expected a name, any labels and a value", place, printable(metric.name));
        }
        const double figure = metric.value * (renamed == kRenamings.end() ? 1 : renamed->factor);
        const std::string value =
            fmt::format(figure == std::floor(figure) ? fmt::runtime("{:.0f}") : fmt::runtime("{}"), figure);
        if (metric.name == "memory_used_bytes" && std::exchange(seen_, true)) {
            fail("{}: this is a second server or a second scrape; expected one in each file", place);
        }
        if (metric.name == "instance_info") {
            nameValkey(place, metric, configured);
            for (const auto& [label, text] : metric.labels) {
                lines_.add(place, label, text);
            }
        } else if (part != kDatabaseParts.end()) {
            addPart(place, metric.labels["db"], part->field, metric.value * part->factor);
        } else if (metric.name == "commands_total" || metric.name == "commands_duration_seconds_total") {
            const bool isCount = metric.name == "commands_total";
            lines_.add(place, "# commandstats", "");
            addPart(place, "cmdstat_" + metric.labels["cmd"], isCount ? "calls" : "usec",
                    metric.value * (isCount ? 1 : 1e6));
        } else if (metric.name.ends_with("_status")) {
            lines_.add(place, metric.name, metric.value == 0 ? "err" : "ok");
        } else if (metric.name == "module_info") {
            lines_.add(place, "module", "name=" + metric.labels["name"]);
        } else if (metric.name == "slave_info") {
            lines_.add(place, "master_host", metric.labels["master_host"]);
            lines_.add(place, "master_port", metric.labels["master_port"]);
        } else if (metric.name == "master_link_up") {
            lines_.add(place, "master_link_status", metric.value == 0 ? "down" : "up");
        } else if (metric.name == "errors_total") {
            lines_.add(place, "errorstat_" + metric.labels["err"], "count=" + value);
        } else if (metric.name == "config_key_value") {
            configured.takeDirective(place, metric.labels["key"], metric.labels["value"]);
        } else if (!std::isnan(metric.value)) {
            lines_.add(place, renamed == kRenamings.end() ? metric.name : renamed->field, value);
        }
    }

    const TextFile& file_;
    InfoLines lines_;
    std::map<std::string, std::pair<std::string, std::string>> compounds_; ///< The place and the parts of each.
    bool seen_ = false;
};

bool isExporterOutput(const TextFile& file) {
    return std::ranges::any_of(file.lines, [](const std::string& line) {
        const auto metric = metricLine(line);
        return metric && !std::isnan(metric->value) &&
               (metric->name == "memory_used_bytes" || metric->name == "db_keys");
    });
}

} // namespace

FileReader exporterReader() {
    return {"the Prometheus exporter's metrics", isExporterOutput,
            [](const TextFile& file, ServerNode& node) { ExporterReader(file).read(node); }, FileReader::Gives::Info};
}

} // namespace ttlscope
