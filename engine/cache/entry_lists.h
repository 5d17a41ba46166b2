#pragma once

#include "engine/cache/entry.h"

namespace ttlscope {

/// Doubly linked lists of entries. The lists of one EntryLists share links, so an entry is in one at most.
class EntryLists {
public:
    struct List {
        EntryId first = kNoEntry;
        EntryId last = kNoEntry;

        [[nodiscard]] bool empty() const { return first == kNoEntry; }
    };

    void append(List& list, EntryId id) {
        links_[id] = {list.last, kNoEntry};
        (list.empty() ? list.first : links_[list.last].next) = id;
        list.last = id;
    }

    void erase(List& list, EntryId id) {
        const Links links = links_.at(id);
        (links.previous == kNoEntry ? list.first : links_[links.previous].next) = links.next;
        (links.next == kNoEntry ? list.last : links_[links.next].previous) = links.previous;
    }

private:
    struct Links {
        EntryId previous = kNoEntry;
        EntryId next = kNoEntry;
    };

    Column<Links> links_;
};

} // namespace ttlscope
