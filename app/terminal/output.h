#pragma once

#include "engine/base/files/atomic_file.h"

#include <optional>
#include <vector>

namespace ttlscope {

/// Standard output. Once its reader has gone, text is dropped; any other fault throws.
void printOut(std::string_view text);
void flushOut();
bool readerHasGone();

/// A line on standard error, after "ttlscope: ".
void printNote(std::string_view text);
void printWarnings(const std::vector<std::string>& warnings);

/// What an option such as --csv names: a file that appears on commit(), standard output, or nothing.
class Output {
public:
    /// Throws InputError if the file cannot be written, so that a long run does not find out at its end.
    explicit Output(const std::optional<std::string>& name);

    explicit operator bool() const { return standard_ || file_.has_value(); }
    [[nodiscard]] bool isStandard() const { return standard_; }
    [[nodiscard]] bool isFile() const { return file_.has_value(); }

    void write(std::string_view text);
    void commit();
    /// No file appears, and one that had its name stays as it was.
    void drop() { file_.reset(); }

private:
    bool standard_;
    bool isCommitted_ = false;
    std::optional<AtomicFile> file_;
};

} // namespace ttlscope
