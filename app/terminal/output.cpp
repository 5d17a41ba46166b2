#include "app/terminal/output.h"

#include "engine/base/text.h"

#include <algorithm>
#include <cstdio>
#include <system_error>
#include <utility>

namespace ttlscope {
namespace {

void checkOut(bool succeeded) {
    if (!succeeded && errno != EPIPE) {
        throw std::system_error(errno, std::generic_category(), "cannot write to standard output");
    }
}

} // namespace

bool readerHasGone() { return std::ferror(stdout) != 0; }

void printOut(std::string_view text) {
    checkOut(readerHasGone() || std::fwrite(text.data(), 1, text.size(), stdout) == text.size());
}

void flushOut() { checkOut(readerHasGone() || std::fflush(stdout) == 0); }

void printNote(std::string_view text) {
    static_cast<void>(std::fputs(("ttlscope: " + printable(text) + "\n").c_str(), stderr));
}

void printWarnings(const std::vector<std::string>& warnings) {
    for (const std::string& warning : warnings) {
        printNote("warning: " + warning);
    }
}

Output::Output(const std::optional<std::string>& name) : standard_(name == "-") {
    if (name && !standard_) {
        file_.emplace(*name);
    }
}

void Output::write(std::string_view text) {
    if (file_) {
        file_->write(text);
    } else if (standard_) {
        printOut(text);
    }
}

void Output::commit() {
    if (file_ && !std::exchange(isCommitted_, true)) {
        file_->commit();
    }
}

} // namespace ttlscope
