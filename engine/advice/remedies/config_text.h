#pragma once

#include "engine/cache/releases/settings.h"

namespace ttlscope {

// Settings in the form that the real system takes them. `server` says which system, version and provider that is, and
// what it does not let a user set is left out.

/// "In redis.conf", or the like.
std::string configPlace(const Settings& server);
/// A line for each: for redis.conf, for Redisson's YAML, or to be entered in a managed service.
std::string configLines(const Settings& server, std::span<const Assignment> settings);
/// What applies them to a running server; empty for Redisson, which has no such thing.
std::string configCommands(const Settings& server, std::span<const Assignment> settings);

/// What sets directives that are no settings of ours, such as activedefrag. Empty if the provider does not offer them
/// all.
std::string directiveCommands(const Settings& server, std::span<const Assignment> directives);

} // namespace ttlscope
