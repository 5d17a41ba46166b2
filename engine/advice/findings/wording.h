#pragma once

#include "engine/advice/findings/finding.h"

// The one place where findings and remedies become words. The terminal, JSON, the window and reports all use it.

namespace ttlscope {

std::string_view nameOf(Severity severity);
std::string_view nameOf(Basis basis);
std::string_view nameOf(Loses loses);
std::string_view nameOf(Area area);

/// Without a full stop.
inline std::string titleOf(const Finding& finding) {
    return (finding.isWhatIf ? "What-if: " : "") + finding.title.words();
}
/// With how it is known, in brackets.
std::string titleWithBasisOf(const Finding& finding);
inline std::string evidenceOf(const Finding& finding) { return finding.evidence.words(); }
/// What to do, with the gain and the price of each remedy. Empty if there is nothing to say.
std::string remedyOf(const Finding& finding);
/// The same, with a paragraph for each remedy, in their order, and then one for anything else that there is to say.
std::vector<std::string> remediesOf(const Finding& finding);
/// The lines that its remedies ask the user to run, apart from changes of settings.
std::string scriptOf(const Finding& finding);
/// "lowers the worst pause from 20 ms to 5 ms. It raises cycle CPU from ...". Empty for a remedy that was not played.
std::string effectOf(const Remedy& remedy);
/// "It loses nothing.", or a sentence on what it can lose. It stands beside the remedy in every output.
std::string priceOf(const Remedy& remedy);
/// The same in a few words, for where there is no room for a sentence.
std::string_view priceTagOf(Loses loses);
/// "hz 100, active-expire-effort 3".
std::string inWords(std::span<const Assignment> settings);

} // namespace ttlscope
