#include "engine/advice/remedies/backfill_script.h"

#include "engine/base/text.h"

namespace ttlscope {
namespace {

/// Names that fit both of these, and no others, are the family's.
struct NameTest {
    std::string glob;
    std::string luaPattern;
};

/// Globs that start differently fit no name in common.
bool mayOverlap(std::string_view glob, std::string_view other) {
    glob = glob.substr(0, glob.find_first_of("*?[\\"));
    other = other.substr(0, other.find_first_of("*?[\\"));
    return glob.starts_with(other) || other.starts_with(glob);
}

/// A family of the user's own is all that fits its glob. Any other needs a form, as its * may stand for anything.
std::optional<NameTest> nameTestOf(const Family& family, const Stakes& stakes) {
    const std::optional<NameForm> form = family.isGiven ? std::nullopt : family.forms.usual();
    if (!family.isGiven && (!form || form->pattern() != family.pattern)) {
        return std::nullopt;
    }
    const NameTest test = form ? NameTest{form->glob(), form->luaPattern()} : NameTest{family.pattern, "^"};
    const bool isShared = std::ranges::any_of(stakes.all(), [&](const Stake& other) {
        return other.family != &family && other.database == family.database &&
               (other.family->isGiven ? mayOverlap(other.pattern, test.glob)
                                      : form && other.family->forms.contains(*form));
    });
    return isShared || printable(test.glob) != test.glob ? std::nullopt : std::optional(test);
}

} // namespace

std::string shellWord(std::string_view text) {
    std::string word = "'";
    for (const char c : text) {
        word += c == '\'' ? R"('\'')" : std::string{c};
    }
    return word + "'";
}

/// The work is done in Lua, so that names need no quoting, and a key that gets a TTL meanwhile keeps it. A key's TTL
/// follows from its name, as Lua's random numbers are the same in every call before Redis 7. The address must be filled
/// in, so that a script which is pasted as it is cannot change some other server on the default port.
std::string backfillScript(const Stakes& stakes, const Stake& stake, const TtlShare& ttl) {
    if (stake.family == nullptr || stake.family->types.empty() || stake.isProtected()) {
        return "";
    }
    // Lists, sorted sets and streams are often queues. A framework's sets are the indexes of its other keys.
    const std::string_view type = stake.family->types.front().type;
    const bool soundsLikeWork = stake.known == nullptr && containsAny(lowered(stake.pattern), {"job", "task", "queue"});
    const bool mayExpire =
        !soundsLikeWork && (type == "string" || type == "hash" || (type == "set" && stake.known == nullptr));
    const std::optional<NameTest> test = mayExpire ? nameTestOf(*stake.family, stakes) : std::nullopt;
    if (!test) {
        return "";
    }
    const std::int64_t shortest = std::max<std::int64_t>(1, ttl.shortest / 1s);
    return fmt::format(
        R"sh(cli() {{ redis-cli -h YOUR_HOST -p YOUR_PORT -n {0} "$@"; }}  # add any other options
# As it is, this only counts the keys and shows a few. Run it with APPLY=1 to give them a TTL.
cursor=0 keys=0 shown=0 ended=0
while page=$(cli EVAL "local page, count, last = redis.call('SCAN', ARGV[1], 'MATCH', ARGV[2], 'COUNT', 200), 0, ''
  for _, key in ipairs(page[2]) do
    if key:find(ARGV[3]) and redis.call('TYPE', key).ok == '{1}' and redis.call('TTL', key) == -1 then
      local ttl = {2} + tonumber(redis.sha1hex(key):sub(1, 7), 16) % {3}
      if ARGV[4] == '1' then redis.call('EXPIRE', key, ttl) end
      count, last = count + 1, key
    end
  end
  return page[1] .. ' ' .. count .. ' ' .. last:gsub('%c', '?')" 0 "$cursor" {4} {5} "${{APPLY:-0}}"); do
  case $page in [0-9]*) ;; *) echo "$page"; break ;; esac
  cursor=${{page%% *}}; page=${{page#* }}; count=${{page%% *}}
  if [ "$count" -gt 0 ] && [ $((shown += 1)) -le 5 ]; then printf 'such as %s\n' "${{page#* }}"; fi
  keys=$((keys + count))
  if [ "$cursor" = 0 ]; then ended=1; break; else sleep 0.05; fi
done
if [ "$ended" = 0 ]; then echo "It stopped early, after $keys keys. It is safe to run it again."; false
elif [ "${{APPLY:-0}}" = 1 ]; then echo "$keys keys got a TTL"; else echo "$keys keys would get a TTL"; fi
)sh",
        stake.database, type, shortest, std::max<std::int64_t>(1, ttl.longest / 1s - shortest + 1),
        shellWord(test->glob), shellWord(test->luaPattern));
}

} // namespace ttlscope
