#pragma once

#include "engine/base/files/text_file.h"
#include "engine/evidence/history/metric_history.h"

#include <functional>
#include <nlohmann/json.hpp>

// The JSON of monitoring systems, which is far larger than readDocuments() allows.

namespace ttlscope {

using JsonValue = nlohmann::json;

/// Calls `take` with each object of each answer in a file, the inner ones first. Those for which it returns true are
/// dropped from the outer ones.
void forEachObject(const TextFile& file, const std::function<bool(const JsonValue&)>& take);

/// Null if there is none.
const JsonValue& memberOf(const JsonValue& object, const char* name);
std::string textOf(const JsonValue& json);
/// Throws InputError unless they are a time and a number.
MetricHistory::Point pointOf(const JsonValue& time, const JsonValue& value);

} // namespace ttlscope
