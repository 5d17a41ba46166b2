#pragma once

#include "engine/base/units.h"

#include <string>
#include <string_view>

/// Numbers with units, as files and users write them. A parser throws InputError, saying what it expected.
namespace ttlscope {

std::int64_t parseCount(std::string_view text, std::int64_t least, std::int64_t most);
std::uint64_t parseSeed(std::string_view text);
double parseNumber(std::string_view text, double least, double most);
double parsePercent(std::string_view text, double least, double most);
bool parseFlag(std::string_view text);
Duration parseDuration(std::string_view text, Duration least, Duration most);

/// Redis's units: 1k is 1000 bytes and 1kb is 1024.
Bytes parseBytes(std::string_view text, Bytes least, Bytes most);

/// These write text that the parsers above read back as the same value.
std::string exactNumber(double value);
std::string exactDuration(Duration duration);
std::string exactBytes(Bytes bytes);

double threeDigits(double value);

/// These round for people to read. A NaN, which stands for "no value", gives "-".
std::string roundedNumber(double value);
std::string roundedCount(double count);
std::string roundedKeys(double count); ///< "1 key", "1,200 keys".
std::string roundedPercent(double percent);
std::string roundedBytes(double bytes);
std::string roundedSeconds(double seconds);
/// "+12 MB", "-3" or "0".
std::string withSign(double value, std::string (*rounded)(double) = roundedBytes);
/// In five letters at most, such as "0.4s", "12s" or "3h".
std::string briefSeconds(double seconds);
inline std::string roundedMillis(double millis) { return roundedSeconds(millis / 1000); }

} // namespace ttlscope
