#include "engine/expiry/deadline_heap.h"

namespace ttlscope {

void DeadlineHeaps::push(Heap& heap, Item item) {
    heap.push_back(item);
    settle(heap, heap.size() - 1, item);
}

void DeadlineHeaps::erase(Heap& heap, EntryId id) {
    const Item last = heap.back();
    heap.pop_back();
    if (last.id != id) {
        settle(heap, places_.at(id), last);
    }
}

void DeadlineHeaps::settle(Heap& heap, std::size_t hole, Item item) {
    const auto fillFrom = [&](std::size_t from) {
        heap[hole] = heap[from];
        places_[heap[hole].id] = static_cast<std::uint32_t>(hole);
        hole = from;
    };
    while (hole > 0 && item.deadline < heap[(hole - 1) / 2].deadline) {
        fillFrom((hole - 1) / 2);
    }
    for (std::size_t child = 2 * hole + 1; child < heap.size(); child = 2 * hole + 1) {
        child += child + 1 < heap.size() && heap[child + 1].deadline < heap[child].deadline ? 1U : 0U;
        if (heap[child].deadline >= item.deadline) {
            break;
        }
        fillFrom(child);
    }
    heap[hole] = item;
    places_[item.id] = static_cast<std::uint32_t>(hole);
}

} // namespace ttlscope
