#pragma once

#include "engine/evidence/readers/evidence.h"

namespace ttlscope {

/// The server's settings, by all that its files say. One that no file gives is not `isGiven`.
Settings settingsOf(const ServerNode& node);

// Its three steps, of which a later one overrides an earlier one.

/// What a history, INFO and a snapshot show.
void addShownSettings(const ServerNode& node, FoundSettings& found);
void addConfiguredSettings(const ServerNode& node, FoundSettings& found);
/// A service's own defaults hold for what no file gives.
void addProviderDefaults(const ServerNode& node, FoundSettings& found);

} // namespace ttlscope
